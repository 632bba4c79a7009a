using HarvestNode.Node.Lines;
using HarvestNode.Radios.Air;
using HarvestNode.Scenarios.Radios;

namespace HarvestNode.Simulation.Board;

/// <summary>
/// Accounts for a whole burst at once, at its mode's net rates plus its fixed cost, under the driver's own duty limiter. That is far faster
/// than running a driver. The fixed cost is spread over the burst.
/// </summary>
/// <param name="modem">The console radio, which prints each burst that the store has paid for in full.</param>
internal sealed class WholeBursts(SimulatedBoard board, World world, DutyCycleLimiter limiter, ConsoleRadio? modem)
{
    /// <summary>A burst that starts on a tick of the clock may run this far past the end of the run.</summary>
    private const double RoundingSeconds = 3e-6;

    /// <summary>Looking for a rung is slow, so only a run's first bursts are checked.</summary>
    private const int MostRungChecks = 100;

    private readonly Plan plan = world.Plan;

    // A mode under a duty limit is mostly silence, so a burst lasts only this share of its nominal time.
    private readonly double duty = limiter.Limit;
    private readonly byte[] frame = new byte[byte.MaxValue];
    private int rungChecksLeft = MostRungChecks;

    /// <summary>The nominal time that a burst's bytes take at a mode's full rates, or without a mode at the set-point's.</summary>
    public static double NeededSeconds(SetPoint setPoint, RadioMode? mode)
    {
        double seconds = 0;
        for (int receiver = 0; receiver < setPoint.Bytes.Length; receiver++)
        {
            seconds = Math.Max(seconds, SecondsFor(setPoint.Bytes[receiver], mode?.RateBps(receiver) ?? setPoint.RateBps[receiver]));
        }

        return seconds;
    }

    /// <param name="watts">The set-point's true draw.</param>
    public void Send(SetPoint setPoint, IPayloads payloads, BurstResult result, double watts)
    {
        WarnOfRatesWithoutARung(setPoint);
        double nominalSeconds = NominalSeconds(setPoint);
        double grantedShare = duty < 1 && nominalSeconds > 0 ? GrantedShare(setPoint.StartSeconds, nominalSeconds) : 1;
        if (grantedShare == 0)
        {
            // Neither driver wakes its chip for a burst that the hour has no room for.
            result.Clear();
            result.Fault = RadioFault.DutyLimit;
            return;
        }

        nominalSeconds *= grantedShare;
        double startSeconds = board.Seconds;
        double paidShare = Pay(nominalSeconds, watts);
        if (modem is not null && paidShare == 1 && board.Supply.IsOn)
        {
            modem.Send(setPoint, payloads, result);
            return;
        }

        result.Clear();
        result.Fault = grantedShare < 1 ? RadioFault.DutyLimit : RadioFault.None;
        result.AirSeconds = nominalSeconds * duty * paidShare;
        for (int receiver = 0; receiver < setPoint.Bytes.Length; receiver++)
        {
            long bytes = Math.Min((long)(setPoint.Bytes[receiver] * paidShare * grantedShare), payloads.QueuedBytes(receiver));
            if (payloads is FrameTap messages)
            {
                result.SentBytes[receiver] = SendFrames(messages, setPoint, receiver, bytes, startSeconds + plan.Board.BurstSeconds);
            }
            else
            {
                result.SentBytes[receiver] = bytes;
                payloads.Consume(receiver, bytes);
            }
        }
    }

    private static double SecondsFor(long bytes, double bps) => bytes > 0 && bps > 0 ? 8 * bytes / bps : 0;

    // DuOpt's rates are taken at their word here, and the real driver has only so many rungs.
    private void WarnOfRatesWithoutARung(SetPoint setPoint)
    {
        if (setPoint.Mode == Schedule.NoMode && rungChecksLeft > 0 && world.Design.Radio is SuperpositionDesign design)
        {
            rungChecksLeft--;
            if (design.Complaint(world.Design.Scenario.Channel, setPoint) is { } complaint)
            {
                rungChecksLeft = 0;
                world.Design.Warnings.Add(RungWarning.Text(world.Design.File, complaint));
            }
        }
    }

    // A modem keeps to the set-point. A real radio runs at its mode's full rates, and stops when the bytes are gone.
    private double NominalSeconds(SetPoint setPoint)
    {
        if (modem is not null)
        {
            return setPoint.DurationSeconds;
        }

        RadioMode? mode = setPoint.Mode == Schedule.NoMode ? null : plan.AirModes[setPoint.Mode].Mode;
        return Math.Min(NeededSeconds(setPoint, mode), setPoint.DurationSeconds);
    }

    // A burst's fixed part counts as time on the air too, apart from its quiet time.
    private double GrantedShare(double startSeconds, double nominalSeconds)
    {
        double airSeconds = nominalSeconds * AirMode.DutyHeadroom * duty, fixedSeconds = plan.Board.BurstAirSeconds;
        if (limiter.AvailableSeconds(startSeconds) <= fixedSeconds)
        {
            return 0;
        }

        double granted = limiter.Grant(startSeconds, nominalSeconds * duty + plan.Board.BurstSeconds, airSeconds + fixedSeconds);
        return granted >= airSeconds + fixedSeconds - RoundingSeconds ? 1 : (granted - fixedSeconds) / airSeconds;
    }

    // Runs the burst's load, and returns the share of it that passed before the power went or the run ended.
    private double Pay(double nominalSeconds, double watts)
    {
        Supply supply = board.Supply;
        double joules = watts * nominalSeconds + plan.Board.BurstJoules * world.Truth.RadioScale;
        double seconds = nominalSeconds * duty + (plan.IsPaperProfile ? 0 : plan.Board.BurstSeconds);
        double startSeconds = supply.Seconds;
        supply.Run(seconds, seconds > 0 ? joules / seconds : 0, Use.Radio);
        double ranSeconds = Math.Min(supply.Seconds, supply.EndSeconds) - startSeconds;
        return ranSeconds >= seconds - RoundingSeconds ? 1 : Math.Max(0, ranSeconds / seconds);
    }

    private long SendFrames(FrameTap messages, SetPoint setPoint, int receiver, long bytes, double startSeconds)
    {
        AirMode mode = plan.AirModes[setPoint.Mode];
        long sent = 0;
        for (long passed = 0; passed < bytes; passed += mode.FrameBytes)
        {
            int count = messages.Peek(receiver, frame, 0, (int)Math.Min(mode.FrameBytes, bytes - passed));
            messages.FrameEndSeconds = startSeconds + SecondsFor(passed + count, mode.Mode.RateBps(receiver)) * duty;
            messages.Consume(receiver, count);
            sent += count;
        }

        return sent;
    }
}
