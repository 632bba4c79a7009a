using HarvestNode.Field.Reading;
using HarvestNode.Node.Journals;
using HarvestNode.Node.Plans;

namespace HarvestNode.Field.Fitting;

/// <summary>
/// Cuts a run into the steps over which the store's energy must balance: those without a power loss, a self-test or a spill.
/// </summary>
internal sealed class StoreSteps(BoardFigures board, double farads, IReadOnlyList<LoggedStream> streams)
{
    /// <summary>Beyond this many lost records, a self-test or a change of the clock may hide among them.</summary>
    private const int MostLostRecords = 8;

    /// <summary>The share of the harvest that clouds may add or take between two samples, before the fit scales it.</summary>
    private const double CloudShare = 0.2;

    /// <summary>The clamp may close this far below the plan's full voltage.</summary>
    public const double ClampShare = 0.97;

    /// <summary>A real meter's offset gives a trace of harvest at night too. This share of the idle draw is let pass.</summary>
    private const double HarmlessShare = 0.05;

    /// <summary>A step is left out if a harvest that is this many standard errors higher would have filled the store.</summary>
    private const double SpillSigmas = 3;

    private static readonly StoreStep Nothing = new(new(0, 0), new(0, 0));

    private double IdleWatts => IdleWattsOf(board);

    /// <summary>What a plan expects between wakes. A log cannot part the two.</summary>
    public static double IdleWattsOf(BoardFigures board) => board.DeepSleepWatts + board.LeakageWatts;

    public List<StoreStep> Of(JournalRun run)
    {
        List<StoreStep> steps = [];
        StoreStep carried = Nothing;
        foreach ((Wake from, Wake to) in run.Pairs)
        {
            (StoreStep sleep, StoreStep wake) = Split(from, to, carried);
            bool hasOwnReading = wake.From != wake.To;
            bool isUndisturbed = IsUndisturbed(from, to);
            if (isUndisturbed && !MayHaveSpilled(sleep, HarmlessShare * IdleWatts * sleep.IdleSeconds))
            {
                steps.Add(sleep);
            }

            if (isUndisturbed && hasOwnReading && !MayHaveSpilled(wake, wake.RadioJoules / 2))
            {
                steps.Add(wake);
            }

            // A wake without a burst has one reading, at its start, so its cost shows in the next step.
            carried = hasOwnReading ? wake with { WakeJoules = 0, SampleJoules = 0 } : wake;
        }

        // Sampling errors of the harvest follow the sun's curve and do not average out, so a step that they dominate can only mislead.
        return steps.FindAll(step => step.HarvestSigmaJoules < step.PlannedJoules(IdleWatts) / 2);
    }

    /// <summary>What the plan says was spent from one record's end to the next one's first reading, and from there to its end.</summary>
    public (double SleepJoules, double WakeJoules) PlannedJoules(Wake from, Wake to)
    {
        (StoreStep sleep, StoreStep wake) = Split(from, to, Nothing);
        return (sleep.PlannedJoules(IdleWatts), wake.PlannedJoules(IdleWatts));
    }

    // A gauge that lags is not read after a burst.
    private static double LastVolts(Wake wake) => wake.VoltsAfter > 0 ? wake.VoltsAfter : wake.VoltsBefore;

    private bool IsUndisturbed(Wake from, Wake to)
    {
        bool isOrdinary = to.Follows(from) && !to.Has(NodeEvents.SelfTest) && to.Faults == from.Faults;
        bool isRecorded = to.Sequence - from.Sequence <= 1 + MostLostRecords && KnowsSamples(from) && KnowsSamples(to);
        bool hasReadings = from.VoltsAfter > 0 && to.VoltsBefore > 0;
        return isOrdinary && isRecorded && hasReadings;
    }

    private bool KnowsSamples(Wake wake) => wake.Streams.Count > 0 || streams.All(stream => stream.SampleJoules == 0);

    private double SampleJoules(Wake wake) => streams.Select((stream, at) => stream.SampleJoules * wake.Counts(at).Taken).Sum();

    /// <summary>The step up to a wake's first reading, and the one from there to its last.</summary>
    /// <param name="carried">What the wake before spent after its last reading, and harvested after the harvest was totalled.</param>
    private (StoreStep Sleep, StoreStep Wake) Split(Wake from, Wake to, StoreStep carried)
    {
        double awakeSeconds = to.AwakeSeconds - from.AwakeSeconds, lightSeconds = to.LightSleepSeconds - from.LightSleepSeconds;
        double radioJoules = to.RadioJoules - from.RadioJoules, awakeJoules = awakeSeconds * board.AwakeWatts;

        // A record that follows light sleep, or lost records, may cover several wakes. Its first reading is then among the bursts.
        bool isOneWake = to.Sequence == from.Sequence + 1 && lightSeconds <= board.BootSeconds && to.Boots > from.Boots;
        double busySeconds = awakeSeconds + to.AirSeconds - from.AirSeconds + (to.Bursts - from.Bursts) * board.BurstSeconds;
        StoreReading start = new(from.Seconds, LastVolts(from)), end = new(to.Seconds, LastVolts(to));
        StoreReading first = isOneWake && radioJoules > 0 ? new(to.Seconds - busySeconds, to.VoltsBefore) : end;

        // The node starts counting its time awake only once it has loaded its state.
        double uncountedJoules = Math.Max(0, (to.Sequence - from.Sequence) * board.WakeSeconds - awakeSeconds) * board.AwakeWatts;

        // A short wake counts as a boot, and writes no record. Its sample comes before this record's first reading.
        long shortWakes = streams.Count == 0 ? 0 : Math.Max(0, to.Boots - from.Boots - (to.Sequence - from.Sequence));
        double earlyShare = isOneWake ? shortWakes / (shortWakes + 1.0) : 1;
        uncountedJoules += shortWakes * BoardFigures.ShortWakeShare * board.WakeSeconds * board.AwakeWatts;
        double harvestJoules = Math.Max(0, to.HarvestedJoules - from.HarvestedJoules - carried.HarvestJoules);
        double sampleJoules = Math.Max(0, SampleJoules(to) - SampleJoules(from));
        StoreStep sleep = Step(start, first, harvestJoules, Math.Abs(to.HarvestWatts - from.HarvestWatts)) with
        {
            RadioJoules = isOneWake ? 0 : radioJoules,
            WakeJoules = (to.Boots - from.Boots) * board.BootJoules + uncountedJoules + carried.WakeJoules + (isOneWake ? 0 : awakeJoules),
            LightSleepJoules = lightSeconds * (board.LightSleepWatts - board.DeepSleepWatts),
            SampleJoules = carried.SampleJoules + earlyShare * sampleJoules,
        };
        StoreStep wake = Step(first, end, to.HarvestWatts * (end.Seconds - first.Seconds), changeWatts: 0) with
        {
            RadioJoules = isOneWake ? radioJoules : 0,
            WakeJoules = isOneWake ? awakeJoules : 0,
            SampleJoules = (1 - earlyShare) * sampleJoules,
        };
        return (sleep, wake);
    }

    private StoreStep Step(StoreReading from, StoreReading to, double harvestJoules, double changeWatts)
    {
        // The leak is a resistor, and the plan gives its power with the store half full.
        double seconds = to.Seconds - from.Seconds, leakShare = IdleWatts > 0 ? board.LeakageWatts / IdleWatts : 0;
        double squareShare = (Square(from.Volts) + Square(to.Volts)) / (Square(board.FullVolts) + Square(board.BrownOutVolts));
        return new StoreStep(from, to)
        {
            HarvestJoules = harvestJoules,

            // The power may have changed at any time in the step, and a uniform error has a twelfth of its range squared as variance.
            HarvestSigmaJoules = Math.Sqrt(Square(CloudShare * harvestJoules) + Square(changeWatts * seconds) / 12),
            IdleSeconds = seconds * (1 - leakShare + leakShare * squareShare),
        };
    }

    /// <param name="safeJoules">A harvest that does not matter, or that a burst made room for as it came.</param>
    private bool MayHaveSpilled(StoreStep step, double safeJoules)
    {
        double mostJoules = step.HarvestJoules + SpillSigmas * step.HarvestSigmaJoules;
        double peakSquare = Math.Max(Square(step.From.Volts) + 2 * mostJoules / farads, Square(step.To.Volts));
        return mostJoules > safeJoules && peakSquare > Square(ClampShare * board.FullVolts);
    }

    private static double Square(double value) => value * value;
}
