using HarvestNode.Field.Reading;
using HarvestNode.Node.Journals;
using HarvestNode.Node.Plans;
using HarvestNode.Weather;
using MathNet.Numerics.Statistics;

namespace HarvestNode.Field.Fitting;

/// <summary>
/// The fit for a battery, or for a gauge that reads only the store. Add what the plan says was spent to each reading, and the sum stays
/// level through a night and rises by the harvest through a day. Its slope at night is the draw that the plan left out.
/// The forecast says when it is night.
/// </summary>
internal sealed class NightFit
{
    /// <summary>A forecast credits each step at its end, so the light may come this much sooner than it says.</summary>
    private const double DawnSeconds = Harvest.HourSeconds;

    /// <summary>Fewer readings cannot tell a night's slope from their noise.</summary>
    private const int FewestReadings = 6;

    /// <summary>How far the plan's costs are trusted where the nights say nothing of them.</summary>
    private const double CostShare = 0.1;

    private const string MoreNights = "With this store and gauge only nights show the draw. Log more of them.";
    private const string NoNight = "With this store and gauge the fit needs nights, and for those a forecast and a set clock.";
    private const string NoUsableDay = "The gauge reads only the store. It needs a day between two nights that does not fill the store.";

    private readonly BoardFigures board;
    private readonly List<List<Night>> spells;

    public NightFit(JournalRun run, BoardFigures board)
    {
        this.board = board;
        spells = [.. Unbroken(run).Select(readings => Nights(readings).ToList())];
        Night[] all = [.. spells.SelectMany(nights => nights)];
        double weight = all.Sum(night => night.SlopeWeight);
        double extraWatts = -all.Sum(night => night.SlopeWeight * night.SlopeWatts) / weight;
        IdleWatts = weight > 0
            ? FittedFigure.Of(PlannedIdleWatts, PlannedIdleWatts + extraWatts, MoreNights, 1 / Math.Sqrt(weight))
            : FittedFigure.Unknown(PlannedIdleWatts, NoNight);
    }

    /// <summary>It takes up any error in the cost of the night's wakes and bursts too.</summary>
    public FittedFigure IdleWatts { get; }

    private double PlannedIdleWatts => StoreSteps.IdleWattsOf(board);

    /// <summary>The harvest from the middle of each night to that of the next, where the store had room for it.</summary>
    /// <param name="sizeShare">The standard error of the store's size, as a share of it.</param>
    public FittedFigure HarvestScale(double sizeShare)
    {
        (Night From, Night To)[] days = [.. spells.SelectMany(nights => nights.Zip(nights.Skip(1))).Where(day => !day.Second.FollowsSpill)];
        if (days.Length == 0)
        {
            return FittedFigure.Unknown(1, IdleWatts.Fitted is null ? NoNight : NoUsableDay);
        }

        double Total(Func<Night, double> of) => days.Sum(day => of(day.To) - of(day.From));
        double extraWatts = (IdleWatts.Factor - 1) * PlannedIdleWatts;
        double Harvested(Night night) => night.StoreJoules + night.SpentJoules + extraWatts * night.Seconds;

        // A night's level counts twice, with opposite signs, unless it is the first or the last in a row of days.
        Night[] ends = [.. days.SelectMany(day => new[] { day.From, day.To }).GroupBy(night => night).Where(same => same.Count() == 1)
            .Select(same => same.Key)];

        // Where the plan's costs stand, they are as good as the nights show them to be, or else as good as plans usually are.
        double unusedWatts = (IdleWatts.Fitted - PlannedIdleWatts ?? 0) - extraWatts;
        double nightsJoules = double.Hypot(IdleWatts.Sigma ?? double.PositiveInfinity, unusedWatts) * Total(night => night.Seconds);
        return HarvestFit.Of(
            [.. days.Select(day => (Harvested(day.To) - Harvested(day.From), day.To.ForecastJoules - day.From.ForecastJoules))],
            Math.Sqrt(ends.Sum(night => night.LevelVariance)),
            sizeShare * Total(night => night.StoreJoules),
            IdleWatts.Usable is null ? Math.Min(nightsJoules, CostShare * Total(night => night.SpentJoules)) : nightsJoules);
    }

    /// <summary>Each row of dark readings together, and each other reading alone.</summary>
    private static IEnumerable<List<Reading>> Stretches(List<Reading> readings)
    {
        int first = 0;
        while (first < readings.Count)
        {
            int count = Math.Max(1, readings.Skip(first).TakeWhile(reading => reading.IsDark).Count());
            yield return readings.GetRange(first, count);
            first += count;
        }
    }

    /// <summary>The spells in which the node kept its power and its clock.</summary>
    private IEnumerable<List<Reading>> Unbroken(JournalRun run)
    {
        var steps = new StoreSteps(board, board.CapacitanceFarads, run.Streams);
        List<Reading> readings = [];
        double spentJoules = 0;
        foreach ((Wake from, Wake to) in run.Pairs)
        {
            if (to.Follows(from) && !to.Has(NodeEvents.TimeUnknown))
            {
                // A record's store was read before its wake spent anything.
                (double sleepJoules, double wakeJoules) = steps.PlannedJoules(from, to);
                readings.Add(new Reading(to, spentJoules + sleepJoules, IsDark: to.ForecastJoules == from.ForecastJoules));
                spentJoules += sleepJoules + wakeJoules;
            }
            else
            {
                yield return readings;
                readings = [];
            }
        }

        yield return readings;
    }

    private IEnumerable<Night> Nights(List<Reading> readings)
    {
        double nearlyFullJoules = StoreSteps.ClampShare * board.CapacityJoules;
        bool hasSpilled = false;
        foreach (List<Reading> stretch in Stretches(readings))
        {
            double endSeconds = stretch[^1].Wake.Seconds;
            Reading[] dark = [.. stretch.Where(reading => reading.Wake.Seconds + DawnSeconds <= endSeconds)];

            // The node's own estimate of its store is far steadier than a reading.
            hasSpilled |= stretch.Any(reading => reading.Wake.PlannedStoreJoules > nearlyFullJoules);

            // A forecast that expects nothing for a whole day may only be too cold, or may be no forecast at all.
            bool isNight = endSeconds - stretch[0].Wake.Seconds < Harvest.DaySeconds && stretch[0].Wake.ForecastJoules > 0;
            if (isNight && dark.Length >= FewestReadings)
            {
                yield return new Night(dark, hasSpilled);
                hasSpilled = false;
            }
        }
    }

    /// <param name="SpentJoules">What the plan says was spent before it, since the log's start.</param>
    /// <param name="IsDark">Whether the forecast has had no harvest since the record before.</param>
    private readonly record struct Reading(Wake Wake, double SpentJoules, bool IsDark);

    /// <summary>The means of a night's readings, and the straight line through their sums with the spending.</summary>
    private sealed class Night
    {
        /// <summary>The journal holds microjoules, so even a perfect gauge scatters by this variance.</summary>
        private const double LeastVariance = 1e-12;

        public Night(Reading[] readings, bool followsSpill)
        {
            double[] seconds = [.. readings.Select(reading => reading.Wake.Seconds)];
            double[] sums = [.. readings.Select(reading => reading.Wake.StoreJoules + reading.SpentJoules)];
            (double intercept, SlopeWatts) = MathNet.Numerics.Fit.Line(seconds, sums);
            double variance = LeastVariance
                + seconds.Zip(sums, (time, sum) => Math.Pow(sum - intercept - SlopeWatts * time, 2)).Sum() / (readings.Length - 2);
            SlopeWeight = readings.Length * seconds.PopulationVariance() / variance;
            LevelVariance = variance / readings.Length;
            Seconds = seconds.Average();
            StoreJoules = readings.Average(reading => reading.Wake.StoreJoules);
            SpentJoules = readings.Average(reading => reading.SpentJoules);
            ForecastJoules = readings[0].Wake.ForecastJoules;
            FollowsSpill = followsSpill;
        }

        public double Seconds { get; }

        public double StoreJoules { get; }

        public double LevelVariance { get; }

        public double SpentJoules { get; }

        public double ForecastJoules { get; }

        public double SlopeWatts { get; }

        /// <summary>One over the slope's variance.</summary>
        public double SlopeWeight { get; }

        /// <summary>Whether the store may have been full since the night before.</summary>
        public bool FollowsSpill { get; }
    }
}
