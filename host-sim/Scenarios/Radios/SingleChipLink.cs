using HarvestNode.Devices;
using HarvestNode.Node.Ports;
using HarvestNode.Radios.Air;
using HarvestNode.Radios.SingleChip;

namespace HarvestNode.Scenarios.Radios;

/// <summary>
/// The single-chip radio on one channel: from the link budget to the base rungs, the modes and the channel that DuOpt plans on.
/// </summary>
internal sealed class SingleChipLink
{
    /// <summary>The SX1262's own noise: its datasheet's sensitivity of −124 dBm at SF7 and 125 kHz, less that rung's threshold.</summary>
    public const double ChipNoiseDbmPerHz = -167.5;

    /// <summary>The duty limit must have room for so many calls on a learned link's base rung.</summary>
    private const int CallsAnHour = 16;

    private readonly RadioSetup setup;
    private readonly LinkTraffic traffic;
    private readonly Channel channel;
    private readonly BurstCosts costs;
    private readonly LinkLearner learner;
    private readonly RateChooser chooser;

    public SingleChipLink(SingleChipDesign design, Channel channel)
    {
        (setup, traffic, this.channel) = (design.Setup, design.Traffic, channel);
        Settings = design.NewSettings(channel.ReceiverCount);
        Timing = new BurstTiming(Settings);
        costs = new BurstCosts(Settings, Timing);
        learner = new LinkLearner(Settings, Timing);
        chooser = new RateChooser(Settings, Timing, costs, learner);
        IEnumerable<int> receivers = Enumerable.Range(0, channel.ReceiverCount);
        Modes = Settings.Feedback == Feedback.Learned ? [.. receivers.Select(FirstGuess)] : [.. receivers.SelectMany(FixedModes)];
    }

    public SingleChipSettings Settings { get; }

    public BurstTiming Timing { get; }

    public IReadOnlyList<SingleChipMode> Modes { get; }

    /// <summary>The least that a burst takes beyond its bytes.</summary>
    public double WakeJoules => costs.WakeJoules;

    private double AllowedSeconds => setup.Carrier.DutyLimit * DutyCycleLimiter.HourSeconds;

    private IEnumerable<int> Rungs => Enumerable.Range(0, LoRaRung.Count).Where(Settings.Uses).OrderBy(LoRaRung.ThresholdDbHz);

    /// <summary>A receiver's noise density: the channel's, or the chip's own if that is higher.</summary>
    public static double NoiseDbmPerHz(Channel channel) => Math.Max(10 * Math.Log10(channel.NoiseWattsPerHz) + 30, ChipNoiseDbmPerHz);

    /// <summary>The transmit power that arrives 0 dB·Hz above a receiver's noise density.</summary>
    public static double ReachDbm(Channel channel, int receiver)
    {
        const double farthestDbm = 999;
        return Math.Clamp(NoiseDbmPerHz(channel) + channel.PathLossDb(receiver), -farthestDbm, farthestDbm);
    }

    public Channel PlanningChannel() => new TimeDivisionChannel(channel, setup.Carrier.MaxPowerDbm, DriverRateBps).Best();

    /// <summary>Each rung that a receiver decodes at some power, at the least of those powers.</summary>
    public IEnumerable<SingleChipMode> Candidates(int receiver) =>
        HeardRungs(receiver).Select(rung => Aimed(receiver, rung, Settings.LeastDbm(receiver, rung))).Where(FitsTheHour).Select(Mode);

    /// <summary>No mode that a learned link could come to is faster or cheaper than this.</summary>
    public SingleChipMode BestPossible(int receiver) => Mode(Standing(receiver, Rungs.Last(), PowerAmplifier.MinDbm));

    // A turn on the rung where its receiver already waits, so without an announcement.
    private static Turn Standing(int receiver, int rung, int dbm) => new(receiver) { Rung = rung, CallRung = rung, Dbm = dbm };

    // A turn that is announced on the receiver's base rung.
    private Turn Aimed(int receiver, int rung, int dbm)
    {
        Turn turn = Standing(receiver, rung, dbm);
        learner.ChooseCall(turn, link: null, nowSeconds: 0);
        return turn;
    }

    private IEnumerable<int> HeardRungs(int receiver) =>
        Rungs.Where(rung => Settings.LeastDbm(receiver, rung) <= setup.Carrier.MaxPowerDbm);

    // One short burst must not take half of the hour's time on air.
    private bool FitsTheHour(Turn turn) => Timing.AirMicroseconds(turn, 1) * 1e-6 <= AllowedSeconds / 2;

    // The receiver of a learned link waits on the slowest rung, where it can be reached in the deepest fade.
    private SingleChipMode FirstGuess(int receiver)
    {
        Settings.ReachDbm[receiver] = ReachDbm(channel, receiver);
        int[] heard = BaseRungs(receiver, marginDb: 0);
        int slowest = heard.FirstOrDefault(
            rung => CallsAnHour * LoRaRung.CarrierMicroseconds(rung, DirectFrame.CallBytes) * 1e-6 <= AllowedSeconds, heard[^1]);
        Settings.BaseRungs[receiver] = (byte)slowest;
        return Mode(chooser.Usual(receiver, new LinkState { Load = traffic.UsualLoad(receiver) }));
    }

    // Any other receiver waits on the rung that costs least a bit, so that this needs no announcement.
    private List<SingleChipMode> FixedModes(int receiver)
    {
        double marginDb = MarginDb(receiver);
        Settings.ReachDbm[receiver] = ReachDbm(channel, receiver) + marginDb;
        Settings.BaseRungs[receiver] = (byte)BaseRungs(receiver, marginDb).MinBy(rung =>
        {
            Turn turn = Standing(receiver, rung, Settings.LeastDbm(receiver, rung));
            return costs.DrawWatts(turn) / Timing.RateBps(turn);
        });

        // The receivers share the plan's modes equally. One is usual: the processor draws so much that the fastest is also the cheapest.
        IEnumerable<SingleChipMode> hull = ModePruning.Hull([.. Candidates(receiver)], mode => mode.RateBps, mode => mode.DrawWatts);
        return [.. hull.Take(PlanRules.MaxModes / channel.ReceiverCount)];
    }

    private int[] BaseRungs(int receiver, double marginDb)
    {
        int[] heard = [.. HeardRungs(receiver)];
        if (heard.Length == 0)
        {
            throw setup.Place.Fault(
                $"receiver {receiver + 1} is out of reach: with a margin of {marginDb} dB the slowest rate needs "
                + $"{Settings.LeastDbm(receiver, Rungs.First())} dBm, and the limit is {setup.Carrier.MaxPowerDbm} dBm. "
                + $"Check channel.noise_w_per_hz, channel.path_loss_db, radio.margin_db and {setup.PowerLimitKeys}");
        }

        int[] usable = [.. heard.Where(rung => FitsTheHour(Standing(receiver, rung, 0)))];
        if (usable.Length == 0)
        {
            throw setup.Place.Fault(
                $"the duty limit allows {Units.Seconds(AllowedSeconds)} on air an hour, "
                + $"too little for the slow rate that receiver {receiver + 1} needs. Check radio.duty_limit and channel.path_loss_db");
        }

        return usable;
    }

    // Under stated fading, the margin with which the node's energy delivers the most. It is never less than on a steady channel.
    // It assumes that energy is scarce. If it is not, a larger margin loses fewer frames.
    private double MarginDb(int receiver)
    {
        if (setup.HasFixedMargin || traffic.Fading.IsNone)
        {
            return setup.MarginDb;
        }

        const double roundingDb = 1e-6;
        var link = new LinkState { Load = traffic.UsualLoad(receiver) };
        var turn = new Turn(receiver);
        LinkBelief.Start(link, ReachDbm(channel, receiver), traffic.Fading.TotalDb);
        Settings.BaseRungs[receiver] = (byte)Rungs.First();
        chooser.ChooseBest(turn, link, link.ReachDbm, RateChooser.AnyCallRung);
        return Math.Max(setup.MarginDb, turn.Dbm - link.ReachDbm - LoRaRung.ThresholdDbHz(turn.Rung) - roundingDb);
    }

    private double DriverRateBps(int receiver, double watts)
    {
        int dbm = Settings.StepFor(receiver, watts);
        Turn turn = Aimed(receiver, Settings.FastestRung(receiver, dbm), dbm);
        return Timing.RateBps(turn) * Math.Min(costs.DutyScale(turn), watts / PowerAmplifier.Watts(dbm));
    }

    private SingleChipMode Mode(Turn turn)
    {
        string rate = $"sf{LoRaRung.SpreadingFactor(turn.Rung)}-{LoRaRung.BandwidthHz(turn.Rung) / 1000}k{turn.Dbm:+0;-0}dbm";
        string name = $"r{turn.Receiver + 1}-{(Settings.Feedback == Feedback.Learned ? "learned" : rate)}";
        var air = new AirMode(new RadioMode(name, 0, new double[channel.ReceiverCount], null), 0, 0, 0);
        costs.Describe(turn, air);
        double seconds = costs.OverheadSeconds(turn);
        var overhead = new BurstOverhead(seconds, costs.OverheadJoules(turn), seconds - costs.OverheadAirSeconds(turn));
        return new SingleChipMode(air, air.Mode.RateBps(turn.Receiver), overhead);
    }
}

internal sealed record SingleChipMode(AirMode Air, double RateBps, BurstOverhead Overhead)
{
    public double DrawWatts => Air.Mode.DrawWatts;
}
