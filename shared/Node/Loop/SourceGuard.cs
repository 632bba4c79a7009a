using System;
using HarvestNode.Node.Journals;
using HarvestNode.Node.Lines;
using HarvestNode.Node.Loop.Hangs;
using HarvestNode.Node.State;

namespace HarvestNode.Node.Loop;

/// <summary>
/// Makes a full wake's calls of the source. One that throws is journalled, and the wake goes on. One that has hung is left out until
/// its back-off ends.
/// </summary>
/// <param name="allowedSeconds">What the watchdog allows each call.</param>
internal sealed class SourceGuard(Watch watch, double allowedSeconds, NodeState state, LineWriter lines)
{
    /// <summary>False when the call was left out or threw.</summary>
    public bool TryCall(ISourceCaller caller, Activity call, double seconds)
    {
        if (state.HangBackoff.Holds(call, state.ClockReadSeconds))
        {
            return false;
        }

        Exception? failure = watch.Call(caller, call, seconds, allowedSeconds);
        if (failure != null)
        {
            state.Record.Fault(NodeEvents.Exception, failure.Message, lines);
        }

        return failure == null;
    }
}
