using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using HarvestNode.Simulation.Policies;
using HarvestNode.Simulation.Results;
using HarvestNode.Simulation.Sizing;

namespace HarvestNode.Simulation.Tuning;

/// <summary>A scenario with the floors and holds that serve the threshold policy best.</summary>
/// <param name="Json">The whole scenario.</param>
/// <param name="Streams">The floors and holds that it has.</param>
/// <param name="Before">The run with the scenario's own floors and holds.</param>
/// <param name="After">The run with the tuned ones. It is never worse.</param>
/// <param name="Runs">How many settings were tried.</param>
public sealed record TunedThresholds(string Json, StreamThreshold[] Streams, RunResult Before, RunResult After, int Runs);

/// <summary>
/// Tunes the threshold policy in hindsight: it runs the node again and again on the same weather and messages. From an expert's guess
/// it moves one setting at a time for as long as that delivers more worth, in ever smaller steps.
/// </summary>
public sealed class ThresholdTuner
{
    /// <summary>The steps of a floor, in shares of the store.</summary>
    private static readonly decimal[] FloorSteps = [0.32m, 0.16m, 0.08m, 0.04m, 0.02m];

    /// <summary>The holds are tried once, at this step, when the floors are roughly right.</summary>
    private const decimal StepWithHolds = 0.08m;

    /// <summary>Waiting can pay if a stream's next message comes, on average, within so many lifetimes.</summary>
    private const double MostLifetimesToCompany = 4;

    /// <summary>With many streams the search ends before its smallest steps, so that a year stays quick to tune.</summary>
    private const int MostRuns = 80;

    /// <summary>The holds that are tried, in shares of the lifetime, or of a day if that is shorter.</summary>
    private static readonly double[] HoldShares = [0, 0.25, 1];

    private static readonly JsonSerializerOptions Layout =
        new() { WriteIndented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private readonly Scenario scenario;
    private readonly RunOptions options;
    private readonly Dictionary<string, RunResult> tried = [];
    private Setting[] best;

    private ThresholdTuner(Scenario scenario, RunOptions options)
    {
        this.scenario = scenario;
        this.options = options with { Policy = Policy.Threshold, Trace = false, Console = null };
        best = [.. Streams.Select(stream => new Setting((decimal)stream.FloorShare, stream.HoldSeconds))];
    }

    private IEnumerable<MessageStream> Streams => scenario.Messages.Select(stream => stream.Planned);

    public static TunedThresholds Tune(Scenario scenario, RunOptions options) => scenario.HasMessages
        ? new ThresholdTuner(scenario, options).Search()
        : throw scenario.Root.Fault("only streams of whole messages have floors and holds to tune. Add \"streams\" with \"bytes\"");

    private static bool ExpectsCompany(MessageStream stream) => stream.PeriodSeconds < MostLifetimesToCompany * stream.LifetimeSeconds;

    private static string KeyOf(Setting[] settings) => string.Join(';', settings);

    private TunedThresholds Search()
    {
        // The first run is of the user's own file and on this thread, so that an error in the input names its true line.
        Setting[] given = best;
        tried[KeyOf(given)] = Simulator.Run(scenario, options);
        TryBetter(Guess());
        foreach (decimal step in FloorSteps.TakeWhile(_ => tried.Count < MostRuns))
        {
            foreach ((int stream, MessageStream planned) in Streams.Index())
            {
                while (TryBetter(WithFloor(stream, -step), WithFloor(stream, step)))
                {
                    // The step that has just paid may pay again.
                }

                if (step == StepWithHolds && ExpectsCompany(planned))
                {
                    TryBetter([.. HoldShares.Select(share => WithHold(stream, share * planned.LongestWaitSeconds))]);
                }
            }
        }

        string json = JsonOf(best).ToJsonString(Layout) + "\n";
        StreamThreshold[] streams =
            [.. Streams.Zip(best, (stream, setting) => new StreamThreshold(stream.Name, (double)setting.Floor, setting.HoldSeconds))];
        return new TunedThresholds(json, streams, tried[KeyOf(given)], tried[KeyOf(best)], tried.Count);
    }

    // The best stream goes at once. Each lesser one has a higher floor, and waits if another message can come within its lifetime.
    private Setting[] Guess()
    {
        double WorthPerByte(MessageStream stream) => stream.Worth / stream.Bytes;
        double ShareOfBetter(MessageStream stream) =>
            Streams.Count(other => WorthPerByte(other) > WorthPerByte(stream)) / (double)scenario.Messages.Count;
        decimal Floor(MessageStream stream) => Math.Round((decimal)Math.Pow(ShareOfBetter(stream), 2), decimals: 2);
        return [.. Streams.Select(stream => new Setting(Floor(stream), ExpectsCompany(stream) ? stream.LongestWaitSeconds : 0))];
    }

    private Setting[] WithHold(int stream, double seconds) => With(stream, best[stream] with { HoldSeconds = seconds });

    private Setting[] WithFloor(int stream, decimal step) =>
        With(stream, best[stream] with { Floor = Math.Clamp(best[stream].Floor + step, 0, 1) });

    private Setting[] With(int stream, Setting setting) => [.. best.Select((old, index) => index == stream ? setting : old)];

    private bool TryBetter(params Setting[][] candidates)
    {
        Setting[][] untried = [.. candidates.Where(settings => !tried.ContainsKey(KeyOf(settings))).DistinctBy(KeyOf)];
        foreach ((Setting[] settings, RunResult run) in untried.Zip(RunAll(untried)))
        {
            tried[KeyOf(settings)] = run;
        }

        Setting[] before = best;
        best = candidates.Prepend(best).MaxBy(settings => tried[KeyOf(settings)].DeliveredWorth)!;
        return best != before;
    }

    private RunResult[] RunAll(Setting[][] candidates) => [.. candidates.AsParallel().AsOrdered().Select(Run)];

    private RunResult Run(Setting[] settings) => Simulator.Run(ScenarioEdit.Read(scenario, JsonOf(settings)), options);

    private JsonNode JsonOf(Setting[] settings)
    {
        JsonNode root = ScenarioEdit.JsonOf(scenario);
        foreach ((JsonNode? stream, Setting setting) in root["streams"]!.AsArray().Zip(settings))
        {
            (stream!["floor"], stream["hold_s"]) = ((double)setting.Floor, setting.HoldSeconds);
        }

        return root;
    }

    private readonly record struct Setting(decimal Floor, double HoldSeconds)
    {
        public override string ToString() => $"{(double)Floor:R} {HoldSeconds:R}";
    }
}
