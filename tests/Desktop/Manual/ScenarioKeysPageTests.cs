using System.Text;
using System.Text.RegularExpressions;
using HarvestNode.Scenarios;
using HarvestNode.Scenarios.Boards;
using HarvestNode.Tests.Scenarios;
using HarvestNode.Tests.Simulation;

namespace HarvestNode.Tests.Manual;

/// <summary>
/// Writes the page of scenario keys from the schema, which <see cref="SchemaTests"/> holds against the reader. A key's line has the first
/// sentence of its description, and any that starts with "By default". Neighbours whose lines would be the same share one.
/// </summary>
public sealed partial class ScenarioKeysPageTests
{
    private const string Introduction = """
        <!-- Generated from host-sim/Scenarios/scenario.schema.json by ScenarioKeysPageTests. Edit the schema, and not this page. -->

        # Scenario keys

        A scenario is the JSON file that describes a node, its link and its data. `harvestnode init node.json` writes one to start from.
        It also writes the JSON Schema from which this page is generated. With that, your editor completes the keys, and shows their ranges
        and finer points.

        Only `channel` is always required. A name ends in its unit, and a default follows it in brackets. A limit that you leave out does
        not apply. Comments are allowed, and unknown keys are errors. A command that cannot honour a key says so.

        """;

    // An object's heading is followed by this much of its description.
    private const int SentencesOfASection = 2;

    // A longer choice is left to its description.
    private const int MostWordsListed = 10;

    private static readonly (string Key, Func<BoardSettings, double> Of)[] PresetFigures =
    [
        ("node.storage_j", board => board.StorageJoules),
        ("full_v", board => board.FullVolts),
        ("restart_v", board => board.RestartVolts),
        ("brown_out_v", board => board.BrownOutVolts),
        ("leakage_ohm", board => board.LeakageOhms),
        ("awake_w", board => board.AwakeWatts),
        ("wake_s", board => board.WakeSeconds),
        ("boot_w", board => board.BootWatts),
        ("boot_s", board => board.BootSeconds),
        ("light_sleep_w", board => board.LightSleepWatts),
        ("deep_sleep_w", board => board.DeepSleepWatts),
        ("solve_s_per_work", board => board.SecondsPerWork),
        ("gauge_noise_v", board => board.GaugeNoiseVolts),
        ("divider_ratio", board => board.DividerRatio),
    ];

    [Fact]
    public void ThePageIsTheSchemas()
    {
        var page = new StringBuilder(Introduction);

        AppendKeys(page, SchemaRule.Root);
        AppendPresets(page);

        GeneratedPage.AssertHolds("scenario-keys.md", page.ToString());
    }

    private static void AppendKeys(StringBuilder page, SchemaRule holder)
    {
        page.AppendLine();
        IEnumerable<SchemaRule> plainKeys = holder.Members.Where(member => ObjectOf(member) is null);
        foreach (var alike in plainKeys.GroupBy(key => (Default: DefaultOf(key, holder), Meaning: MeaningOf(key)), key => $"`{key.Key}`"))
        {
            page.Append("- ").AppendJoin(", ", alike).Append(alike.Key.Default).Append(": ").AppendLine(alike.Key.Meaning);
        }

        foreach (SchemaRule section in holder.Members)
        {
            if (ObjectOf(section) is { } inner)
            {
                page.AppendLine().AppendLine(HeadingOf(section)).AppendLine();
                page.AppendLine(string.Join(' ', SentencesOf(section).Take(SentencesOfASection)));
                AppendKeys(page, inner);
            }
        }
    }

    private static void AppendPresets(StringBuilder page)
    {
        string[] names = ["reference", .. StockBoards.All.Keys];
        BoardSettings[] boards =
            [.. names.Select(name => Examples.Read($$"""{ {{Examples.PaperChannel}}, "board": { "preset": "{{name}}" } }""").Board)];

        page.AppendLine().AppendLine("## What a board's preset sets").AppendLine();
        page.AppendLine("A `board.preset` other than `bench` has these defaults. [Boards](boards.md) describes the hardware.").AppendLine();
        AppendRow("Key", names.Select(name => $"`{name}`"));
        AppendRow("---", names.Select(_ => "---:"));
        foreach ((string key, Func<BoardSettings, double> figure) in PresetFigures)
        {
            AppendRow($"`{key}`", boards.Select(board => Rounded(figure(board))));
        }

        void AppendRow(string first, IEnumerable<string> rest) => page.Append("| ").AppendJoin(" | ", rest.Prepend(first)).AppendLine(" |");

        static string Rounded(double figure) => figure >= 1000 ? $"{figure:0}" : $"{figure:0.######}";
    }

    // The object that a key holds, alone or in a list. Null for a plain value.
    private static SchemaRule? ObjectOf(SchemaRule key) => (key.Items ?? key) is { Members.Length: > 0 } inner ? inner : null;

    private static string HeadingOf(SchemaRule section)
    {
        string level = section.Path.Length == 1 ? "##" : "###";
        return $"{level} `{section}`{(section.Items is null ? "" : " (list)")}";
    }

    private static string DefaultOf(SchemaRule key, SchemaRule holder)
    {
        if (holder.Json["required"]?.AsArray().Any(name => (string?)name == key.Key) == true)
        {
            return " (required)";
        }

        return key.Json["default"] is { } value ? $" ({value})" : "";
    }

    private static string MeaningOf(SchemaRule key)
    {
        string[] sentences = SentencesOf(key);
        string opening = sentences[0];
        bool namesItsWords = key.Words.All(word => opening.Contains($"`{word}`", StringComparison.Ordinal));
        if (!namesItsWords && key.Words.Length <= MostWordsListed)
        {
            string[] words = [.. key.Words.Select(word => $"`{word}`")];
            opening = $"{opening.TrimEnd('.')}: {string.Join(", ", words[..^1])} or {words[^1]}.";
        }

        return string.Join(' ', sentences.Where(sentence => sentence.StartsWith("By default", StringComparison.Ordinal)).Prepend(opening));
    }

    private static string[] SentencesOf(SchemaRule key) => SentenceEnd().Split(key.Description);

    [GeneratedRegex(@"(?<=\.) ")]
    private static partial Regex SentenceEnd();
}
