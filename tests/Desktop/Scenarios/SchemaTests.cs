using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using HarvestNode.Files;
using HarvestNode.Scenarios;
using HarvestNode.Tests.Reference;
using HarvestNode.Tests.Simulation;
using HarvestNode.Tests.Support;
using NJsonSchema;

namespace HarvestNode.Tests.Scenarios;

/// <summary>Holds the schema against the reader, by asking the reader about every key, word, range and default in it.</summary>
public class SchemaTests
{
    private const string Nonsense = "qqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqq";
    private const string TwoReceivers = """ "channel": { "bandwidth_hz": 1, "noise_w_per_hz": 1, "path_loss_db": [0, 0] }, """;
    private const string OnlyForAnotherRadio = "applies only with";
    private const string OnlyForMessages = "this key is for a stream of whole messages";

    // Between them, these have every object of the format. A stated default is that of the first sample that takes its key.
    private static readonly JsonNode[] Samples = [.. new[]
    {
        """ "node": { "modes": [{ "name": "m", "draw_w": 1, "rate_bps": [1, 1], "max_loss_db": [1, 1] }] } """,
        """ "streams": [{}], "arrivals": [{ "time_s": 0, "bits": [1], "path_loss_db": [1, 1] }] """,
        """ "streams": [{ "bytes": 1, "period_s": 1, "fields": [{ "name": "a", "type": "u8" }] }] """,
        """ "radio": { "kind": "single-chip" }, "pins": {}, "board": {}, "harvester": { "log": {}, "sky": {} }, "simulation": {} """,
        """ "radio": { "kind": "single-chip", "protocol": "lorawan", "region": "us915" } """,
        """
        "channel": { "bandwidth_hz": 1, "noise_w_per_hz": 1e-20, "path_loss_db": [0] },
        "radio": { "kind": "single-chip", "protocol": "lorawan", "region": "us915" },
        "streams": [{ "name": "s", "bytes": 1, "period_s": 1 }], "simulation": { "downlinks": [{ "time_s": 0, "stream": "s", "worth": 1 }] }
        """,
        """ "board": { "preset": "heltec-v3" }, "store": { "mah": 1, "curve_v": [3, 4.2] } """,
        """ "store": { "farads": 1 } """,
        """ "harvester": { "site": { "latitude_deg": 0, "longitude_deg": 0 }, "horizon_deg": [0] } """,
        """ "harvester": { "snow": { "spells": [{ "from": "01-01", "to": "01-02" }] } } """,
        """ "radio": { "kind": "superposition" }, "traffic": { "bits_per_day": [1, 1] } """,
    }.Select(members =>
        JsonNode.Parse($"{{ {(members.StartsWith("\"channel", StringComparison.Ordinal) ? "" : TwoReceivers)}{members} }}")!)];

    private static readonly SchemaRule[] Rules = [.. SchemaRule.Root.All()];

    [Fact]
    public void EachObjectHasTheKeysThatTheReaderKnows() => Assert.All(Rules.Where(rule => rule.Members.Length > 0), rule =>
        Assert.Equal(rule.Members.Select(member => member.Key).Order(), Expected([.. rule.Path, Nonsense], 1)));

    [Fact]
    public void EachChoiceHasTheWordsThatTheReaderKnows() => Assert.All(Rules.Where(rule => rule.Words.Length > 0), rule =>
        Assert.Equal(rule.Words.Order(), Expected(rule.Path, Nonsense)));

    [Theory]
    [InlineData("minimum", -1)]
    [InlineData("maximum", 1)]
    public void EachRangeIsTheReaders(string end, int outwards) => Assert.All(Rules.Where(rule => rule.Json[end] is not null), rule =>
    {
        double edge = (double)rule.Json[end]!;
        bool isWhole = rule.Json["type"]!.ToJsonString().Contains("integer", StringComparison.Ordinal);
        double smallStep = 1e-3 * (edge == 0 ? 1 : Math.Abs(edge));

        Assert.All(Messages(rule.Path, edge + outwards * (isWhole ? 1 : smallStep)), Assert.NotNull);
        Assert.DoesNotContain(Messages(rule.Path, edge), message => message?.Contains("must be from", StringComparison.Ordinal) == true);
    });

    [Fact]
    public void EachDefaultIsTheReaders() => Assert.All(Rules.Where(rule => rule.Json["default"] is not null), rule =>
    {
        JsonNode stated = rule.Json["default"]!;
        JsonNode sample = Samples.First(sample => StateOf(With(sample, rule.Path, stated)) is not null);

        string? leftOut = StateOf(With(sample, rule.Path, value: null));

        Assert.Equal(leftOut, StateOf(With(sample, rule.Path, stated)));
        Assert.NotEqual(leftOut, StateOf(With(sample, rule.Path, OtherThan(stated, rule))));
    });

    // A number in a description is checked by nothing, so it belongs under "default".
    [Fact]
    public void NoDescriptionGivesADefaultAsANumber() =>
        Assert.All(Rules, rule => Assert.DoesNotMatch(@"[Dd]efault[^.]* [0-9]", rule.Description));

    [Fact]
    public async Task TheExamplesTheStarterAndTheReferenceCasesAreValid()
    {
        using var scratch = new Scratch();
        Assert.Equal(0, Cli.Run("init", scratch.PathOf("starter.json")).ExitCode);
        JsonSchema schema = await JsonSchema.FromFileAsync(scratch.PathOf("scenario.schema.json"));
        string[] files = [scratch.PathOf("starter.json"), .. Directory.GetFiles(Repository.Example(""), "*.json"), Sensors.Stored];
        ReferenceCase[] cases = [.. ReferenceCase.Load("deadline"), .. ReferenceCase.Load("fading-streams")];
        string[] texts = [.. files.Select(File.ReadAllText), .. cases.Select(one => one.Json)];
        Assert.All(texts, text => Assert.Empty(schema.Validate(text)));
        Assert.NotEmpty(schema.Validate(texts[0].Replace("storage_j", "store_j", StringComparison.Ordinal)));
        Assert.Equal("A sensor with an alarm, readings and pictures", Scenario.Load(files[0]).Name);
        Cli.Run("init", files[0]).AssertBadInput("is taken");
    }

    private static IEnumerable<string> Expected(string[] path, JsonNode value) =>
        Messages(path, value).Where(message => !message!.Contains(OnlyForMessages, StringComparison.Ordinal))
            .Where(message => !message!.Contains(OnlyForAnotherRadio, StringComparison.Ordinal))
            .SelectMany(message => message!.Split("Expected one of: ")[1].TrimEnd('.').Split(", ")).Distinct().Order();

    // What the reader says to this value at this place, for each sample that has the place. Null means that it accepts it.
    private static string?[] Messages(string[] path, JsonNode value)
    {
        JsonNode[] changed = [.. Samples.Select(sample => With(sample, path, value)).OfType<JsonNode>()];
        Assert.NotEmpty(changed);
        return [.. changed.Select(sample => Record.Exception(() => Read(sample)) switch
        {
            null => null,
            var error => Assert.IsType<InputException>(error).Message,
        })];
    }

    // A copy of the sample with this value at this place, or with none. Null when the sample has no such place.
    private static JsonNode? With(JsonNode sample, string[] path, JsonNode? value)
    {
        JsonNode copy = sample.DeepClone();
        switch (path[..^1].Aggregate((JsonNode?)copy, (node, key) => key == SchemaRule.Item ? node?[0] : node?[key]))
        {
            case null:
                return null;
            case JsonArray list:
                list[0] = value?.DeepClone();
                return copy;
            case JsonObject members when value is null:
                members.Remove(path[^1]);
                return copy;
            case var members:
                members[path[^1]] = value?.DeepClone();
                return copy;
        }
    }

    // Null when the reader refuses the sample.
    private static string? StateOf(JsonNode? sample)
    {
        try
        {
            return sample is null ? null : ObjectState.Of(Read(sample));
        }
        catch (InputException)
        {
            return null;
        }
    }

    private static JsonNode OtherThan(JsonNode value, SchemaRule rule) => value.GetValueKind() switch
    {
        JsonValueKind.String => rule.Words.First(word => word != (string?)value),
        JsonValueKind.Number when (double)value == (double?)rule.Json["maximum"] => rule.Json["minimum"]!,
        JsonValueKind.Number => Math.Min((double)value + 1, (double?)rule.Json["maximum"] ?? double.MaxValue),
        _ => !(bool)value,
    };

    private static Scenario Read(JsonNode sample) =>
        Scenario.ReadAny(JsonPlace.Parse("sample", Encoding.UTF8.GetBytes(sample.ToJsonString())));
}
