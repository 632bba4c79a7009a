using System.Text.Json;

namespace HarvestNode.Simulation.Sizing;

/// <summary>A whole sweep or one shard of it. Its JSON is both what <c>--json</c> prints and what <c>--merge</c> reads.</summary>
/// <param name="Version">Of this format.</param>
/// <param name="Fingerprint">Equal for the shards of one sweep.</param>
/// <param name="Axes">What was varied.</param>
/// <param name="Seeds">The number of runs at each point.</param>
/// <param name="Points">In order.</param>
/// <param name="Warnings">From the runs, each once.</param>
/// <param name="Inputs">Like the fingerprint, but it misses nothing. Older shards lack it.</param>
public sealed record SweepResult(
    int Version, string Fingerprint, Axis[] Axes, int Seeds, SweepPoint[] Points, string[] Warnings, string? Inputs = null)
{
    public const int FormatVersion = 2;

    private const int MostWarnings = 10;
    private const int MostOfAKind = 3;

    private static readonly JsonSerializerOptions Stored = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public bool IsWhole => Points.Length == Sweep.PointCount(Axes);

    /// <summary>The streams of a point that has them all. Every point does, unless the sweep takes them away.</summary>
    internal StreamMeans[] Streams() => Points.MaxBy(point => point.Streams.Length)?.Streams ?? [];

    /// <summary>Joins the shards of a sweep, which must all be there, and each once.</summary>
    public static SweepResult Merge(Sweep sweep, IEnumerable<string> paths)
    {
        SortedDictionary<int, SweepPoint> points = [];
        List<string> warnings = [];
        foreach (string path in paths)
        {
            SweepResult shard = Load(path, sweep);
            warnings.AddRange(shard.Warnings.OfType<string>());
            foreach (SweepPoint? point in shard.Points)
            {
                if (point is null || !BelongsTo(sweep, point))
                {
                    throw new InputException(path, "holds a point that this sweep does not have");
                }

                if (!points.TryAdd(point.Point, point))
                {
                    throw new InputException(path, $"point {point.Point} has been given already");
                }
            }
        }

        return points.Count == sweep.Count
            ? new(FormatVersion, sweep.Fingerprint, sweep.Axes, sweep.Seeds, [.. points.Values], Shortlist(warnings), sweep.Inputs)
            : throw new InputException("--merge", $"a shard is missing: the files hold {points.Count} of the {sweep.Count} points");
    }

    /// <summary>A few warnings, of which those that differ only in their figures do not crowd out the others.</summary>
    internal static string[] Shortlist(IEnumerable<string> warnings)
    {
        static string Kind(string warning) => string.Concat(warning.Where(char.IsLetter));
        IEnumerable<string> sorted = warnings.Distinct().Order(StringComparer.Ordinal);
        IEnumerable<string> fewOfEach = sorted.GroupBy(Kind).SelectMany(kind => kind.Take(MostOfAKind));
        return [.. fewOfEach.Order(StringComparer.Ordinal).Take(MostWarnings)];
    }

    // The JSON reader lets a null through inside a list.
    private static bool BelongsTo(Sweep sweep, SweepPoint point) =>
        point.Point >= 1 && point.Point <= sweep.Count
        && point.Values.SequenceEqual(sweep.ValuesAt(point.Point - 1))
        && point.Streams.All(stream => stream is not null);

    private static void RequireSame(JsonPlace? digest, string expected)
    {
        if (digest is not null && digest.Text() != expected)
        {
            throw digest.Fault("is from another sweep. Give --merge the scenario, weather and options that the shards had");
        }
    }

    private static SweepResult Load(string path, Sweep sweep)
    {
        JsonPlace root = JsonPlace.Load(path);
        root.Required("version").RequireVersion(FormatVersion, "sweeps");
        RequireSame(root.Required("fingerprint"), sweep.Fingerprint);
        RequireSame(root.Optional("inputs"), sweep.Inputs);

        try
        {
            return root.Element.Deserialize<SweepResult>(Stored)!;
        }
        catch (JsonException error)
        {
            throw new InputException(path, error.Path ?? "$", "is not as `sweep --json` writes it");
        }
    }
}
