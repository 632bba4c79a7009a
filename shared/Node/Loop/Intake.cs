using HarvestNode.Core.Numerics;
using HarvestNode.Node.Journals;
using HarvestNode.Node.Loop.Hangs;
using HarvestNode.Node.Payloads;
using HarvestNode.Node.Planning;
using HarvestNode.Node.Plans;
using HarvestNode.Node.State;

namespace HarvestNode.Node.Loop;

/// <summary>Takes in what has come due: the forecast's energy, and bulk data from the test pattern or a source.</summary>
/// <param name="source">Null for the test pattern, and for messages.</param>
/// <param name="traffic">Replaces the forecast's bits as the test pattern's arrivals.</param>
/// <param name="queues">Null for messages.</param>
internal sealed class Intake(
    Plan plan, IPayloadSource? source, SourceGuard guard, ITraffic? traffic, BulkQueues? queues, NodeState state, Situation situation)
    : ISourceCaller
{
    /// <summary>A run that begins in the middle of its forecast counts the rows from this long before its first boot.</summary>
    private const double LookBackSeconds = NodeTime.HourSeconds;

    /// <summary>The state keeps three totals of the forecast: the energy, and then each receiver's bits.</summary>
    private const int Energy = 0;
    private const int FirstBits = 1;

    /// <summary>Never before the forecast's start: the queue would be full of old samples by the time that the node may send.</summary>
    public double NextSampleSeconds => source == null ? double.MaxValue : Real.Max(0, state.NextSampleSeconds);

    public void BeginRun(double nowSeconds)
    {
        SkipTo(nowSeconds - LookBackSeconds);
        state.NextSampleSeconds = nowSeconds;
    }

    /// <summary>Goes on from this time without counting the rows in between, as when a time file moves the clock.</summary>
    public void SkipTo(double seconds)
    {
        situation.Forecast.Seek(seconds);
        for (int column = 0; column < state.ForecastSeen.Length; column++)
        {
            state.ForecastSeen[column] = Total(column);
        }

        state.NextSampleSeconds = Real.Min(state.NextSampleSeconds, seconds + plan.SampleSeconds);
    }

    /// <summary>Counts the forecast's rows up to now, and returns the energy of the new ones.</summary>
    public double CountForecast()
    {
        situation.Forecast.Seek(situation.NowSeconds);
        double[] seen = state.ForecastSeen, counted = state.ForecastCounted;
        double joulesBefore = counted[Energy];
        for (int column = 0; column < seen.Length; column++)
        {
            double total = Real.Max(seen[column], Total(column));
            counted[column] += total - seen[column];
            seen[column] = total;
        }

        bool sendsPattern = source == null && queues != null;
        for (int receiver = 0; sendsPattern && receiver < BulkQueues.Count; receiver++)
        {
            queues!.OfferPattern(receiver, traffic == null ? counted[FirstBits + receiver] : traffic.OfferedBits(receiver));
        }

        situation.ForecastJoules = counted[Energy];
        state.Record.SetMicro(JournalField.ForecastMicrojoules, counted[Energy]);
        return counted[Energy] - joulesBefore;
    }

    /// <summary>Calls the source when its time has come. Periods that the node slept or was off through are not made up.</summary>
    public void Sample()
    {
        double nowSeconds = situation.NowSeconds;
        if (source != null && NextSampleSeconds <= nowSeconds)
        {
            state.NextSampleSeconds = ((long)(nowSeconds / plan.SampleSeconds + 1e-9) + 1) * plan.SampleSeconds;
            guard.TryCall(this, Activity.Source, nowSeconds);
        }
    }

    public void CallSource(Activity call, double seconds) => source!.Sample(seconds, queues!);

    private double Total(int column) =>
        column == Energy ? situation.Forecast.JoulesBefore : situation.Forecast.BitsBefore(column - FirstBits);
}
