using System;
using HarvestNode.Core.Numerics;
using HarvestNode.Node.Bytes;
using HarvestNode.Node.Plans;

namespace HarvestNode.Node.Planning.Learning;

/// <summary>
/// Learns the daily harvest: its mean and variance over the last days, and how it is spread over the hours. A forecast gives it its
/// first day. Hours are those of node time, so it need not know when noon is. See docs/reference/planner.md.
/// </summary>
internal sealed class HarvestHistory
{
    public const int Hours = 24;

    /// <summary>How many days the totals remember, and how many the shape does.</summary>
    private const double RememberedDays = 10;
    private const double ShapeDays = 4;

    /// <summary>The darkest mean rises by one part in this many each day, a tenth in a year, so that a freak winter is forgotten.</summary>
    private const double DarkestDays = 3650;

    /// <summary>Until days have been compared, they are taken to differ by this share of the first.</summary>
    private const double FirstSpread = 0.5;

    private const int YearDays = 365;
    private const int ShapeBytes = 3;

    // By hour of the day, in no particular unit. All zero when the shape is not known.
    private readonly double[] shape = new double[Hours];

    private double shapeTotal;
    private int days;
    private int darkestDay;
    private bool isGuess;
    private double dayEndSeconds;
    private double dayJoules;

    // The last wake.
    private double seconds;
    private double harvestedJoules;

    public double MeanJoules { get; private set; }

    public double Variance { get; private set; }

    /// <summary>The least that the mean has been, which is what to expect of the next winter.</summary>
    public double DarkestJoules { get; private set; }

    /// <summary>Whether the next winter is nearer than the last, taking the darkest days for a winter.</summary>
    public bool WinterIsComing => YearDays / 2 <= (days - darkestDay) % YearDays;

    /// <summary>The length of the night.</summary>
    public double DarkSeconds { get; private set; }

    /// <summary>Whether the last wake ended a day, or was the first.</summary>
    public bool HasNewDay { get; private set; }

    public static int HourOf(double seconds) => (int)((long)(Real.Max(0, seconds) / NodeTime.HourSeconds) % Hours);

    /// <summary>
    /// The least variance of a day so far ahead, over the square of the mean. Calm days do not show that no fog will come, and far beyond
    /// the days that it remembers the node knows no more than at first.
    /// </summary>
    public static double LeastRelativeVariance(double daysAhead) => FirstSpread * FirstSpread * daysAhead / (daysAhead + RememberedDays);

    /// <summary>The share of a day's harvest that falls in an hour. While the shape is not known, every hour may be dark.</summary>
    public double ShareOf(int hour) => 0 < shapeTotal ? shape[hour % Hours] / shapeTotal : 0;

    /// <summary>The mean power in the hour of this time, on a day that brings this much.</summary>
    public double WattsAt(double seconds, double dayJoules) => dayJoules * ShareOf(HourOf(seconds)) / NodeTime.HourSeconds;

    /// <summary>How long the present power would take to bring what is still to come before dusk. An hour, if that is not known.</summary>
    public double LightLeftSeconds(double nowSeconds)
    {
        int first = HourOf(nowSeconds);
        double later = 0;
        for (int hour = first + 1; hour < first + Hours && !IsDark(hour); hour++)
        {
            later += shape[hour % Hours];
        }

        return NodeTime.HourSeconds * (0 < shape[first] ? HourLeft(nowSeconds) + later / shape[first] : 1);
    }

    /// <summary>The most by which an even demand gets ahead of the harvest in the next 24 hours. Both are a day's.</summary>
    public double DeepestDeficit(double nowSeconds, double demandJoules, double harvestJoules)
    {
        double[] weights = shape;
        int hour = HourOf(nowSeconds);
        double hourJoules = demandJoules / Hours, joulesPerWeight = 0 < shapeTotal ? harvestJoules / shapeTotal : 0;

        // The loop counts all of the present hour, so the part that is over comes off first.
        double deficit = (HourLeft(nowSeconds) - 1) * (hourJoules - joulesPerWeight * weights[hour]), deepest = 0;
        for (int end = hour + Hours; hour < end; hour++)
        {
            deficit += hourJoules - joulesPerWeight * weights[hour % Hours];
            deepest = deepest < deficit ? deficit : deepest;
        }

        return deepest;
    }

    public void Remember(ByteWriter notes)
    {
        foreach (double weight in shape)
        {
            notes.ShortDouble(weight, ShapeBytes);
        }

        notes.Int32(days);
        notes.Int32(darkestDay);
        notes.Flag(isGuess);
        notes.Finite(dayEndSeconds);
        notes.Finite(dayJoules);
        notes.Finite(seconds);
        notes.Finite(harvestedJoules);
        notes.Finite(MeanJoules);
        notes.Finite(Variance);
        notes.Finite(DarkestJoules);
    }

    public void Recall(ByteReader notes)
    {
        for (int hour = 0; hour < Hours; hour++)
        {
            shape[hour] = notes.ShortDouble(ShapeBytes);
        }

        days = notes.Int32();
        darkestDay = notes.Int32();
        isGuess = notes.Flag();
        dayEndSeconds = notes.Double();
        dayJoules = notes.Double();
        seconds = notes.Double();
        harvestedJoules = notes.Double();
        MeanJoules = notes.Double();
        Variance = notes.Double();
        DarkestJoules = notes.Double();
    }

    /// <param name="now">The state at a wake.</param>
    /// <param name="guessJoules">The daily harvest to start from when no forecast tells of any.</param>
    public void Observe(Situation now, double guessJoules)
    {
        HasNewDay = days == 0;
        if (days == 0)
        {
            Begin(now, guessJoules);
        }
        else
        {
            AddSinceLastWake(now);
        }

        // After time has been lost, the hours of node time are other hours of the day.
        if (now.Interrupted && !now.TimeIsKnown)
        {
            Array.Clear(shape, 0, Hours);
        }

        seconds = now.NowSeconds;
        harvestedJoules = now.HarvestedJoules;
        SumUpShape();
    }

    private static double HourLeft(double seconds)
    {
        double hours = Real.Max(0, seconds) / NodeTime.HourSeconds;
        return (long)hours + 1 - hours;
    }

    // It brings less than half of an even share of the day.
    private bool IsDark(int hour) => 2 * Hours * shape[hour % Hours] <= shapeTotal;

    private void Begin(Situation now, double guessJoules)
    {
        Forecast forecast = now.Forecast;
        double joules = 0;
        dayEndSeconds = now.NowSeconds + NodeTime.DaySeconds;
        for (forecast.Seek(now.NowSeconds); forecast.HasRow && forecast.TimeSeconds <= dayEndSeconds; forecast.Next())
        {
            // A row holds what has fallen by its time.
            shape[HourOf(forecast.TimeSeconds - 1)] += forecast.EnergyJoules / NodeTime.HourSeconds;
            joules += forecast.EnergyJoules;
        }

        days = darkestDay = 1;
        isGuess = joules <= 0;
        StartFrom(isGuess ? guessJoules : joules);
    }

    private void AddSinceLastWake(Situation now)
    {
        double span = now.NowSeconds - seconds;
        if (span < 0 || RememberedDays * NodeTime.DaySeconds < span)
        {
            // The clock has been set. The days that are known stay.
            dayEndSeconds = now.NowSeconds + NodeTime.DaySeconds;
            dayJoules = 0;
        }
        else if (0 < span)
        {
            // A node that was off for long has seen nothing, but its store has filled from empty meanwhile.
            bool wasOff = 2 * NodeTime.LongestSleepSeconds < span;
            double joules = wasOff ? now.StoreJoules : now.HarvestedJoules - harvestedJoules;
            Add(now.NowSeconds, joules / span, shapesTheDay: !wasOff);
        }
    }

    private void SumUpShape()
    {
        shapeTotal = 0;
        foreach (double weight in shape)
        {
            shapeTotal += weight;
        }

        DarkSeconds = 0;
        for (int hour = 0; hour < Hours; hour++)
        {
            DarkSeconds += IsDark(hour) ? NodeTime.HourSeconds : 0;
        }
    }

    private void StartFrom(double joules)
    {
        DarkestJoules = MeanJoules = joules;
        Variance = FirstSpread * joules * FirstSpread * joules;
    }

    private void Add(double untilSeconds, double watts, bool shapesTheDay)
    {
        for (double from = seconds, to; from < untilSeconds; from = to)
        {
            double hourEndSeconds = ((long)(Real.Max(0, from) / NodeTime.HourSeconds) + 1) * NodeTime.HourSeconds;
            to = Real.Min(Real.Min(untilSeconds, dayEndSeconds), hourEndSeconds);
            int hour = HourOf(from);
            shape[hour] += shapesTheDay ? (watts - shape[hour]) * (to - from) / (ShapeDays * NodeTime.HourSeconds) : 0;
            dayJoules += watts * (to - from);
            if (dayEndSeconds <= to)
            {
                EndDay();
            }
        }
    }

    private void EndDay()
    {
        // A guess only serves until there is a real day.
        if (isGuess && 0 < dayJoules)
        {
            isGuess = false;
            StartFrom(dayJoules);
        }

        // An exponentially weighted mean and variance. Until there are enough days, all of them weigh the same.
        days++;
        double weight = 1 / Real.Min(days, RememberedDays), surprise = dayJoules - MeanJoules;
        MeanJoules += weight * surprise;
        Variance = (1 - weight) * (Variance + weight * surprise * surprise);
        if (days <= RememberedDays || MeanJoules < DarkestJoules)
        {
            DarkestJoules = MeanJoules;
            darkestDay = days;
        }
        else
        {
            DarkestJoules *= 1 + 1 / DarkestDays;
        }

        dayEndSeconds += NodeTime.DaySeconds;
        dayJoules = 0;
        HasNewDay = true;
    }
}
