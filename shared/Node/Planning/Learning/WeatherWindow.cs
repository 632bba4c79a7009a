using HarvestNode.Core;
using HarvestNode.Core.Numerics;
using HarvestNode.Node.Messages;
using HarvestNode.Node.Plans;

namespace HarvestNode.Node.Planning.Learning;

/// <summary>
/// Poses the coming day for the solver: the energy that staying alive leaves, and each receiver's data for that time. The harvest is the
/// forecast's, scaled by how it has turned out so far, or without one that of the last days.
/// </summary>
internal sealed class WeatherWindow(Plan plan, SetPoints setPoints, HarvestHistory history, Problem problem, int epochs)
{
    private readonly double[] bits = new double[plan.Channel.ReceiverCount];
    private readonly double[] hourlyJoules = new double[HarvestHistory.Hours];

    private bool IsExact => plan.Solver == SolverKind.Exact;

    /// <summary>Ideal codes would spend a whole epoch's harvest in an instant, so they are credited with it at the epoch's end.</summary>
    private bool WaitsForEnergy => IsExact && !setPoints.HasModes;

    /// <summary>Returns the window's length.</summary>
    /// <param name="spareJoules">What lies above the floor now.</param>
    public double Pose(Situation now, double spareJoules, double floorJoules, double idleWatts)
    {
        bool hasStore = IsExact && plan.Limits.StorageJoules < NodeLimits.Unlimited;
        double roomJoules = hasStore ? plan.Limits.StorageJoules - floorJoules : NodeLimits.Unlimited;
        ReadDay(now);
        problem.Arrivals.Clear();
        problem.Arrivals.Joules[0] = spareJoules;
        double seconds = AddHarvest(idleWatts, mostJoules: roomJoules / 2);
        AddData(now, seconds);
        if (!IsExact)
        {
            SpreadData();
        }

        // The store has room for one epoch's harvest on top, since that really comes in bit by bit.
        problem.Limits.StorageJoules = hasStore ? 1.5 * roomJoules : NodeLimits.Unlimited;
        problem.DeadlineSeconds = IsExact ? seconds : NodeLimits.Unlimited;
        return seconds;
    }

    // An epoch's harvest is credited at once. So that this hides no spill, an epoch ends early when it has brought the most joules.
    // The exact solver's epochs start twice as long, which leaves it some to cut. Returns the time that the epochs cover.
    private double AddHarvest(double idleWatts, double mostJoules)
    {
        double longestSeconds = (IsExact ? 2 : 1) * NodeTime.DaySeconds / epochs, seconds = 0;
        for (int epoch = WaitsForEnergy ? 1 : 0; epoch < epochs && seconds < NodeTime.DaySeconds; epoch++)
        {
            double length = Real.Min(longestSeconds, NodeTime.DaySeconds - seconds);
            double watts = Real.Max(0, MeanWatts(seconds, length) - idleWatts);
            length = mostJoules < watts * length ? mostJoules / watts : length;
            problem.Arrivals.Add(seconds + (WaitsForEnergy ? length : 0), watts * length, bits);
            seconds += length;
        }

        return seconds;
    }

    private void ReadDay(Situation now)
    {
        Forecast forecast = now.Forecast;
        bool hasForecast = forecast.HasEnergy && now.TimeIsKnown;
        for (int hour = 0, first = HarvestHistory.HourOf(now.NowSeconds); hour < hourlyJoules.Length; hour++)
        {
            hourlyJoules[hour] = hasForecast ? 0 : history.MeanJoules * history.ShareOf(first + hour);
        }

        // Counting a mean day on both sides keeps the ratio sensible at the start.
        double forecastJoules = now.ForecastJoules + history.MeanJoules;
        double scale = 0 < forecastJoules ? (now.HarvestedJoules + history.MeanJoules) / forecastJoules : 1;
        forecast.Seek(now.NowSeconds);
        while (hasForecast && forecast.HasRow && forecast.TimeSeconds - now.NowSeconds < NodeTime.DaySeconds)
        {
            hourlyJoules[(int)((forecast.TimeSeconds - now.NowSeconds) / NodeTime.HourSeconds)] += scale * forecast.EnergyJoules;
            forecast.Next();
        }
    }

    private double MeanWatts(double fromSeconds, double seconds)
    {
        int first = (int)(fromSeconds / NodeTime.HourSeconds), count = 0;
        double joules = 0;
        for (int hour = first; hour < hourlyJoules.Length && hour * NodeTime.HourSeconds < fromSeconds + seconds; hour++, count++)
        {
            joules += hourlyJoules[hour];
        }

        return count == 0 ? 0 : joules / (count * NodeTime.HourSeconds);
    }

    // DuOpt serves the stronger receiver first, and only the start of its schedule is used. So it gets the data no sooner than the
    // energy to send it, which keeps the two receivers level.
    private void SpreadData()
    {
        Arrivals arrivals = problem.Arrivals;
        double[] first = arrivals.BitColumns[0], second = arrivals.BitColumns[1];
        double firstBits = first[0], secondBits = second[0], shareLeft = 1;
        double joules = (firstBits * setPoints.JoulesPerByte(0) + secondBits * setPoints.JoulesPerByte(1)) / 8;
        for (int row = 0; row < arrivals.Count; row++)
        {
            double share = arrivals.Joules[row] < shareLeft * joules ? arrivals.Joules[row] / joules : shareLeft;
            first[row] = share * firstBits;
            second[row] = share * secondBits;
            shareLeft -= share;
        }
    }

    // All of it is there from the start, so that the solver sets its pace by the energy and not by the last arrival.
    private void AddData(Situation now, double seconds)
    {
        double[][] columns = problem.Arrivals.BitColumns;
        for (int receiver = 0; receiver < bits.Length && !plan.HasMessages; receiver++)
        {
            columns[receiver][0] = 8.0 * now.Payloads.QueuedBytes(receiver) + now.Forecast.MeanBps(receiver) * seconds;
        }

        for (int stream = 0; stream < plan.Streams.Length; stream++)
        {
            MessageStream planned = plan.Streams[stream];
            double comingBytes = (planned.Bytes + Piece.FirstHeaderBytes) * seconds / planned.PeriodSeconds;
            columns[planned.Receiver][0] += 8 * (now.Messages![stream].UnsentBytes + comingBytes);
        }
    }
}
