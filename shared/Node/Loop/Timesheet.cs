using HarvestNode.Core.Numerics;
using HarvestNode.Node.Journals;

namespace HarvestNode.Node.Loop;

/// <summary>Books the time that passes: what it earns and costs, and how much of it the processor was awake.</summary>
internal sealed class Timesheet(WakeParts node)
{
    /// <summary>The node time from which the time awake is still to be counted. A sleep, a burst or a step of the clock moves it.</summary>
    public double AwakeSinceSeconds;

    /// <summary>Reads the clock, and brings up to date whatever follows from time alone.</summary>
    public void CatchUp() => CatchUp(node.Time.NowSeconds);

    public void CatchUp(double nowSeconds)
    {
        node.Situation.NowSeconds = nowSeconds;
        double seconds = Real.Max(0, node.Situation.NowSeconds - node.State.ClockReadSeconds);
        node.State.ClockReadSeconds = node.Situation.NowSeconds;
        node.Committer.Accrue(seconds);
        node.Meter.Reckon(node.Intake.CountForecast(), seconds);
    }

    public void CountAwakeTime()
    {
        double nowSeconds = node.Time.NowSeconds;
        node.State.Record.AddMilliseconds(JournalField.AwakeMilliseconds, nowSeconds - AwakeSinceSeconds);
        AwakeSinceSeconds = nowSeconds;
    }
}
