using HarvestNode.Node.Plans;
using HarvestNode.Radios.Air;

namespace HarvestNode.Radios.SingleChip;

/// <summary>What the single-chip radio's bursts take from the store, and the modes that follow from that.</summary>
internal sealed class BurstCosts(SingleChipSettings settings, BurstTiming timing)
{
    public double WakeJoules => Sx1262.WakeMicroseconds(settings.Carrier) * 1e-6 * settings.PauseWatts;

    /// <summary>What listening in vain takes beyond listening to an answer.</summary>
    public double MissJoules =>
        settings.Feedback == Feedback.None ? 0 : settings.AnswerSlackMicroseconds * 1e-6 * (settings.PauseWatts + settings.ListeningWatts);

    public double FramesJoules(Turn turn, long bytes) => 1e-6 * (
        timing.FramesMicroseconds(turn.Rung, bytes) * settings.PauseWatts
        + timing.FramesAirMicroseconds(turn.Rung, bytes) * settings.CarrierWatts(turn.Dbm));

    public double AnnouncementsJoules(Turn turn, long bytes)
    {
        long airMicroseconds = timing.Announcements(turn, bytes) * LoRaRung.CarrierMicroseconds(turn.CallRung, DirectFrame.CallBytes);
        long microseconds = timing.AnnouncementsMicroseconds(turn, bytes);
        return 1e-6 * (microseconds * settings.PauseWatts + airMicroseconds * settings.CarrierWatts(turn.CallDbm));
    }

    public double AnswerSeconds(int rung) =>
        settings.Feedback == Feedback.None ? 0 : 1e-6 * timing.AnswerMicroseconds(rung, DirectFrame.CallBytes);

    public double AnswerJoules(int rung) => AnswerSeconds(rung) * (settings.PauseWatts + settings.ListeningWatts);

    /// <summary>A request without data, and its answer.</summary>
    public double RequestJoules(int rung) => AnswerJoules(rung) + 1e-6 * (
        timing.PacketMicroseconds(rung, DirectFrame.CallBytes) * settings.PauseWatts
        + LoRaRung.CarrierMicroseconds(rung, DirectFrame.CallBytes) * settings.CarrierWatts(settings.Carrier.MaxPowerDbm));

    /// <summary>The most that a burst takes beyond its bytes at its mode's rate, if it is answered at once.</summary>
    public double OverheadSeconds(Turn turn) => 1e-6 * timing.OverheadMicroseconds(turn) + AnswerSeconds(turn.Rung);

    public double OverheadAirSeconds(Turn turn) => 1e-6 * timing.AirMicroseconds(turn, BurstTiming.BlockBytes);

    public double OverheadJoules(Turn turn)
    {
        const int bytes = BurstTiming.BlockBytes;
        double idleSeconds = 1e-6 * (timing.OverheadMicroseconds(turn) - timing.Microseconds(turn, bytes));
        return idleSeconds * settings.PauseWatts + AnnouncementsJoules(turn, bytes) + FramesJoules(turn, bytes) + AnswerJoules(turn.Rung);
    }

    /// <summary>The share of its time for which a long burst like this turn may run under the duty limit.</summary>
    public double DutyScale(Turn turn)
    {
        int bytes = timing.GroupBytes(turn.Rung);
        return settings.Carrier.DutyScale((double)timing.AirMicroseconds(turn, bytes) / timing.Microseconds(turn, bytes));
    }

    /// <summary>Makes a mode that of a long burst like this turn.</summary>
    public void Describe(Turn turn, AirMode mode)
    {
        double scale = DutyScale(turn), watts = PowerAmplifier.Watts(turn.Dbm);
        mode.Setting = LoRaMode.Setting(turn.Receiver, turn.Rung, turn.Dbm);
        mode.FrameBytes = timing.FrameBytes(turn.Rung);
        mode.Mode.Rates[turn.Receiver] = scale * timing.RateBps(turn);
        mode.Mode.DrawWatts = scale * DrawWatts(turn);
        mode.FirstLayerWatts = turn.Receiver == 1 ? 0 : watts;
        mode.SecondLayerWatts = turn.Receiver == 1 ? watts : 0;
    }

    /// <summary>The mean draw of a long burst.</summary>
    public double DrawWatts(Turn turn)
    {
        int bytes = timing.GroupBytes(turn.Rung);
        return (AnnouncementsJoules(turn, bytes) + FramesJoules(turn, bytes)) / (1e-6 * timing.Microseconds(turn, bytes));
    }
}
