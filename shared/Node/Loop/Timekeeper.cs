using HarvestNode.Node.Journals;
using HarvestNode.Node.Lines;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;
using HarvestNode.Node.State;
using HarvestNode.Node.Storage;

namespace HarvestNode.Node.Loop;

/// <summary>
/// Keeps node time as the processor's clock plus an offset, which a time file sets and the real-time clock corrects.
/// When time is lost it carries on from the last commit, so it may lag but never runs ahead.
/// </summary>
internal sealed class Timekeeper(IClock clock, IRealTimeClock? realTimeClock, NodeState state, LineWriter lines)
{
    /// <summary>The start of 2020. The node keeps the processor's clock past this, so an earlier reading shows a loss of power.</summary>
    public const long PoweredMicroseconds = 1_577_836_800L * Second;

    /// <summary>The real-time clock counts whole seconds, so a smaller difference says nothing.</summary>
    public const double ToleranceSeconds = 1.5;

    /// <summary>More than the processor's clock drifts in the longest sleep.</summary>
    public const double JumpSeconds = 600;

    private const long Second = 1_000_000;
    private const long ToleranceMicroseconds = (long)(ToleranceSeconds * Second);
    private const long JumpMicroseconds = (long)(JumpSeconds * Second);

    /// <summary>The end of 2200.</summary>
    private const long LatestUnixMilliseconds = 7_289_654_400_000;

    public double NowSeconds => (UnixMicroseconds - state.OriginUnixMicroseconds) / (double)Second;

    private long UnixMicroseconds => clock.UnixMicroseconds + state.ClockOffsetMicroseconds;

    /// <summary>Picks the time up after a boot, and says whether power was lost before it.</summary>
    /// <param name="loggedUnixMicroseconds">The time of the last short wake since the commit, or 0.</param>
    public bool Resume(long loggedUnixMicroseconds)
    {
        bool powerWasLost = clock.UnixMicroseconds < PoweredMicroseconds;
        if (powerWasLost && state.LastUnixMicroseconds < loggedUnixMicroseconds)
        {
            state.LastUnixMicroseconds = loggedUnixMicroseconds;
        }

        bool wasSet = state.ClockIsSet;
        if (powerWasLost || UnixMicroseconds < state.LastUnixMicroseconds)
        {
            MoveTo(state.LastUnixMicroseconds);
            state.ClockIsSet = state.TimeIsKnown = false;
            state.Interrupted = true;
            state.Record.Note(powerWasLost ? NodeEvents.None : NodeEvents.TimeJumped);
        }

        FollowRealTimeClock(wasSet);
        return powerWasLost;
    }

    /// <summary>Takes out the drift of a light sleep.</summary>
    public void Correct() => FollowRealTimeClock(state.ClockIsSet);

    /// <summary>Applies a time file, in either direction. False means that there was none, or that it holds no usable time.</summary>
    public bool TrySet(long unixMilliseconds)
    {
        if (unixMilliseconds < 0 || unixMilliseconds > LatestUnixMilliseconds)
        {
            if (unixMilliseconds != OneShotFile.Absent)
            {
                state.Record.Fault(NodeEvents.StorageDamaged, "the time file is damaged", lines);
            }

            return false;
        }

        Adopt(unixMilliseconds * 1000);
        state.LastUnixMicroseconds = unixMilliseconds * 1000;
        state.Interrupted = true;
        NoteTimeSet(unixMilliseconds);
        return true;
    }

    /// <summary>Takes a network's word for the time, if it has given it. Returns how far that has moved node time.</summary>
    public double FollowNetwork(long unixMicroseconds)
    {
        long ahead = unixMicroseconds - UnixMicroseconds;
        bool isUsable = PoweredMicroseconds <= unixMicroseconds && unixMicroseconds / 1000 <= LatestUnixMilliseconds;
        if (!isUsable || IsCloseEnough(ahead))
        {
            return 0;
        }

        double secondsBefore = NowSeconds;
        Adopt(unixMicroseconds);
        state.LastUnixMicroseconds = unixMicroseconds;
        state.Interrupted |= ahead < -JumpMicroseconds || JumpMicroseconds < ahead;
        NoteTimeSet(unixMicroseconds / 1000);
        return NowSeconds - secondsBefore;
    }

    /// <summary>Puts node time 0 where the plan has it. Without a set clock, node time starts at 0 now.</summary>
    public void BeginRun(Plan plan)
    {
        bool startsNow = plan.StartUnixSeconds == Plan.StartsAtFirstBoot;
        state.OriginUnixMicroseconds = startsNow ? UnixMicroseconds : plan.StartUnixSeconds * Second;
        state.OriginIsMadeUp = startsNow && !state.ClockIsSet;
        state.TimeIsKnown = startsNow || state.ClockIsSet;
        if (!state.TimeIsKnown)
        {
            MoveTo(state.OriginUnixMicroseconds);
        }
    }

    /// <summary>Readies the state for a commit. Until the first one after a power loss, every boot still sees that loss.</summary>
    public void Stamp()
    {
        state.LastUnixMicroseconds = UnixMicroseconds;
        if (clock.UnixMicroseconds < PoweredMicroseconds)
        {
            clock.UnixMicroseconds = PoweredMicroseconds;
            MoveTo(state.LastUnixMicroseconds);
        }
    }

    private bool IsCloseEnough(long aheadMicroseconds) =>
        state.ClockIsSet && -ToleranceMicroseconds < aheadMicroseconds && aheadMicroseconds < ToleranceMicroseconds;

    private void NoteTimeSet(long unixMilliseconds)
    {
        state.Record.Note(NodeEvents.TimeSet);
        lines.Begin("time").Add("unix_ms", unixMilliseconds).End();
        if (realTimeClock != null && !realTimeClock.TrySet(unixMilliseconds / 1000))
        {
            ReportFailure();
        }
    }

    private void FollowRealTimeClock(bool lastTimeIsTrue)
    {
        long unixSeconds = 0;
        ClockReading reading = realTimeClock == null ? ClockReading.PowerLost : realTimeClock.Read(out unixSeconds);
        if (reading == ClockReading.NoAnswer)
        {
            ReportFailure();
        }

        long unixMicroseconds = unixSeconds * Second;
        long ahead = unixMicroseconds - UnixMicroseconds;
        if (reading != ClockReading.Valid || IsCloseEnough(ahead))
        {
            return;
        }

        bool wentBack = lastTimeIsTrue && unixMicroseconds + JumpMicroseconds < state.LastUnixMicroseconds;
        if (wentBack || (state.ClockIsSet && ahead > JumpMicroseconds))
        {
            state.Record.Note(NodeEvents.TimeJumped);
        }

        // Only a time file or a network may turn time back, so a jump back is not believed.
        // After a small step back, node time waits for the clock to catch up.
        if (!wentBack)
        {
            state.Interrupted |= ahead > JumpMicroseconds;
            Adopt(lastTimeIsTrue && unixMicroseconds < state.LastUnixMicroseconds ? state.LastUnixMicroseconds : unixMicroseconds);
        }
    }

    private void Adopt(long unixMicroseconds)
    {
        if (state.OriginIsMadeUp)
        {
            state.OriginUnixMicroseconds += unixMicroseconds - UnixMicroseconds;
            state.OriginIsMadeUp = !state.TimeIsKnown;
        }
        else
        {
            state.TimeIsKnown = true;
        }

        state.ClockIsSet = true;
        MoveTo(unixMicroseconds);
    }

    private void MoveTo(long unixMicroseconds) => state.ClockOffsetMicroseconds = unixMicroseconds - clock.UnixMicroseconds;

    private void ReportFailure() => state.Record.Fault(NodeEvents.ClockFailed, "the real-time clock does not answer", lines);
}
