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
/// <param name="outbox">Null for messages.</param>
internal sealed class Intake(
    Plan plan, IPayloadSource? source, SourceGuard guard, ITraffic? traffic, Outbox? outbox, NodeState state, Situation situation)
    : ISourceCaller
{
    /// <summary>A run that begins in the middle of its forecast counts the rows from this long before its first boot.</summary>
    private const double LookBackSeconds = NodeTime.HourSeconds;

    private readonly Forecast forecast = situation.Forecast;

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
        forecast.Seek(seconds);
        for (int column = 0; column < state.ForecastSeen.Length; column++)
        {
            state.ForecastSeen[column] = Total(column);
        }

        state.NextSampleSeconds = Real.Min(state.NextSampleSeconds, seconds + plan.SampleSeconds);
    }

    /// <summary>Counts the forecast's rows up to now, and returns the energy of the new ones.</summary>
    public double CountForecast()
    {
        forecast.Seek(situation.NowSeconds);
        double[] seen = state.ForecastSeen, counted = state.ForecastCounted;
        double joulesBefore = counted[0];
        for (int column = 0; column < seen.Length; column++)
        {
            double total = Real.Max(seen[column], Total(column));
            counted[column] += total - seen[column];
            seen[column] = total;
        }

        for (int receiver = 0; source == null && outbox != null && receiver < 2; receiver++)
        {
            outbox.OfferPattern(receiver, traffic == null ? counted[1 + receiver] : traffic.OfferedBits(receiver));
        }

        situation.ForecastJoules = counted[0];
        state.Record.SetMicro(JournalField.ForecastMicrojoules, counted[0]);
        return counted[0] - joulesBefore;
    }

    /// <summary>Calls the source when its time has come. Periods that the node slept or was off through are not made up.</summary>
    public void Sample()
    {
        double nowSeconds = situation.NowSeconds;
        if (source != null && NextSampleSeconds <= nowSeconds)
        {
            state.NextSampleSeconds = ((long)(nowSeconds / plan.SampleSeconds + 1e-9) + 1) * plan.SampleSeconds;
            guard.TryCall(this, Culprit.Source, nowSeconds);
        }
    }

    public void CallSource(Culprit call, double seconds) => source!.Sample(seconds, outbox!);

    private double Total(int column) => column == 0 ? forecast.JoulesBefore : forecast.BitsBefore(column - 1);
}
