using System.Collections.Concurrent;
using System.Globalization;
using System.Text.RegularExpressions;
using HarvestNode.Simulation.Policies;
using HarvestNode.Simulation.Results;

namespace HarvestNode.Simulation.Sizing;

/// <summary>
/// Simulates every combination of some values, each with the same seeds. A run depends only on its point and seed,
/// and runs are summed in that order, so neither threads, shards nor a stop and a resumption change a digit.
/// </summary>
public sealed partial class Sweep
{
    private const int MostRuns = 1_000_000;
    private const string SeedKey = "simulation.seed";

    private readonly Scenario scenario;
    private readonly RunOptions options;

    public Sweep(Scenario scenario, RunOptions options, Axis[] axes, int seeds)
    {
        (this.scenario, this.options, Axes, Seeds) = (scenario, options, axes, seeds);
        if (axes.GroupBy(axis => axis.Key).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw new InputException("--vary", $"{twice.Key} is varied twice");
        }

        double runs = PointCount(axes) * seeds;
        if (runs > MostRuns)
        {
            throw new InputException("--vary", $"the sweep has {runs:G3} runs, and the limit is {MostRuns:N0}");
        }

        Count = (int)PointCount(axes);
    }

    public Axis[] Axes { get; }

    public int Seeds { get; }

    public int Count { get; }

    /// <inheritdoc cref="SweepIdentity.Fingerprint"/>
    public string Fingerprint => field ??= SweepIdentity.Fingerprint(scenario, options, Axes, Seeds);

    /// <summary>A digest of everything that a run depends on.</summary>
    public string Inputs => field ??= SweepIdentity.Inputs(Fingerprint, scenario, options);

    public static double PointCount(Axis[] axes) => axes.Aggregate(1.0, (count, axis) => count * axis.Values.Count);

    /// <summary>The values at a point, counted from 0. The last axis changes fastest.</summary>
    public string[] ValuesAt(int point)
    {
        string[] values = new string[Axes.Length];
        for (int axis = Axes.Length - 1; axis >= 0; axis--)
        {
            (point, int at) = Math.DivRem(point, Axes[axis].Values.Count);
            values[axis] = Axes[axis].Values[at];
        }

        return values;
    }

    /// <summary>The points of the shard "i/n", or all. Neighbours cost about the same, so they are dealt out in turn.</summary>
    public int[] PointsOf(string? shard)
    {
        static int Number(string text) => int.TryParse(text, CultureInfo.InvariantCulture, out int number) ? number : 0;
        int[] numbers = Array.ConvertAll((shard ?? "1/1").Split('/'), Number);
        if (numbers is not [int index, int shards] || index < 1 || index > shards)
        {
            throw new InputException("--shard", $"\"{shard}\" is not i/n with i from 1 to n, as in 1/4");
        }

        return [.. Enumerable.Range(0, Count).Where(point => point % shards == index - 1)];
    }

    /// <summary>Does the runs of these points that the progress lacks, and calls back from any thread as each ends.</summary>
    public SweepResult Run(int[] points, int threads, SweepProgress progress, Action ranOne)
    {
        // A bad value at the last point must not cost the hours before it.
        Array.ForEach(points, Check);
        (int Point, int Seed)[] runs =
            [.. from point in points from seed in Enumerable.Range(0, Seeds) where progress.Find(point, seed) is null select (point, seed)];
        var failures = new InputException?[runs.Length];

        // Runs differ in length, so threads take them one at a time.
        Parallel.ForEach(
            Partitioner.Create(Enumerable.Range(0, runs.Length), EnumerablePartitionerOptions.NoBuffering),
            new ParallelOptions { MaxDegreeOfParallelism = threads },
            (run, loop) =>
            {
                try
                {
                    progress.Add(RunOne(runs[run].Point, runs[run].Seed));
                    ranOne();
                }
                catch (InputException error)
                {
                    // Every earlier run still ends, so the same fault is the first with any number of threads.
                    failures[run] = AtPoint(runs[run].Point, error);
                    loop.Break();
                }
            });
        return failures.FirstOrDefault(failure => failure is not null) is { } first ? throw first : Finished(points, progress);
    }

    /// <summary>The result for those of the points whose runs have all ended. It may be asked for while the others go on.</summary>
    public SweepResult Finished(int[] points, SweepProgress progress)
    {
        RunOutcome[] RunsOf(int point) => [.. Enumerable.Range(0, Seeds).Select(seed => progress.Find(point, seed)).OfType<RunOutcome>()];
        RunOutcome[][] finished = [.. points.Select(RunsOf).Where(runs => runs.Length == Seeds)];
        return new SweepResult(
            SweepResult.FormatVersion,
            Fingerprint,
            Axes,
            Seeds,
            [.. finished.Select(Summarise)],
            SweepResult.Shortlist(finished.SelectMany(runs => runs).SelectMany(run => run.Warnings)),
            Inputs);
    }

    private (Scenario Scenario, RunOptions Options) Prepare(int point)
    {
        Dictionary<string, string> changes = Axes.Select(axis => axis.Key).Zip(ValuesAt(point)).ToDictionary();
        Policy policy = changes.Remove(Axis.PolicyKey, out string? name) ? PolicyNamed(name) : options.Policy;
        Scenario edited = ScenarioEdit.With(scenario, changes.Select(change => (change.Key, change.Value)));
        int seed = changes.ContainsKey(SeedKey) ? edited.Truth.Seed : options.Seed ?? edited.Truth.Seed;
        return (edited, options with { Policy = policy, Seed = seed, ChecksFit = true });
    }

    private void Check(int point)
    {
        try
        {
            (Scenario edited, RunOptions own) = Prepare(point);
            Simulator.Check(edited, own);
        }
        catch (InputException error)
        {
            throw AtPoint(point, error);
        }
    }

    private RunOutcome RunOne(int point, int seedIndex)
    {
        (Scenario edited, RunOptions first) = Prepare(point);
        RunResult run = Simulator.Run(edited, first with { Seed = (first.Seed + seedIndex) & int.MaxValue });
        return RunOutcome.Of(point + 1, seedIndex + 1, run);
    }

    private static Policy PolicyNamed(string name) => PolicyNames.Find(name) ?? throw new InputException(
        Axis.PolicyKey, $"unknown value. {Spelling.Suggest(name, [.. PolicyNames.All.Select(PolicyNames.Name)])}");

    private SweepPoint Summarise(RunOutcome[] runs) => new(
        runs[0].Point,
        ValuesAt(runs[0].Point - 1),
        SeedMean.Of(runs.Select(run => (double?)run.DeliveredShare), most: 1)!,
        SeedMean.Of(runs.Select(run => run.MeanDelayS)),
        SeedMean.Of(runs.Select(run => run.P95DelayS)),
        SeedMean.Of(runs.Select(run => (double?)run.BrownOuts))!,
        SeedMean.Of(runs.Select(run => (double?)run.SpilledJ))!,
        runs.Max(run => run.BrownOuts))
    {
        FitsBoard = runs.All(run => run.FitsBoard),
        OfferedWorth = SeedMean.Of(runs.Select(run => run.OfferedWorth)),
        DeliveredWorth = SeedMean.Of(runs.Select(run => run.DeliveredWorth)),
        Streams = [.. runs[0].Streams.Select((_, stream) => StreamMeans.Of([.. runs.Select(run => run.Streams[stream])]))],
    };

    // The edited JSON is all on one line, whose number would only mislead.
    private InputException AtPoint(int point, InputException error) => new(
        Axes.Length > 0 ? "with " + string.Join(", ", Axes.Zip(ValuesAt(point), (axis, value) => $"{axis.Key}={value}")) : "sweep",
        FirstLine().Replace(error.Message, ": "));

    [GeneratedRegex(": line 1[,:] ")]
    private static partial Regex FirstLine();
}
