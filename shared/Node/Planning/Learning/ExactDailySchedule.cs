using HarvestNode.Core;
using HarvestNode.Node.Bytes;
using HarvestNode.Node.Planning.Rules;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;

namespace HarvestNode.Node.Planning.Learning;

/// <summary>
/// Keeps the set-point with which the exact solver serves each receiver. That holds the trade of speed against energy. The amounts are
/// left to the floors, so more or less sun than expected needs no new solve.
/// </summary>
internal sealed class ExactDailySchedule(Plan plan, Costs costs, SetPoints setPoints, HarvestHistory history)
    : DailySchedule(plan, costs, setPoints, history, Epochs)
{
    private const int Epochs = 24;

    /// <summary>Above this share of the store, the set-point is taken to be too slow for the harvest.</summary>
    private const double FullShare = 0.99;

    // By receiver: the mode plus one, or zero. Ideal codes have the two rates of the receiver's set-point instead.
    private readonly byte[] modes = new byte[plan.Channel.ReceiverCount];
    private readonly double[] rates = new double[setPoints.HasModes ? 0 : 4];

    /// <summary>What would spill in the coming epoch if nothing were sent. Ideal codes can always use that.</summary>
    private double spillingWatts;

    public override void Remember(ByteWriter notes)
    {
        base.Remember(notes);
        notes.Bytes(modes, 0, modes.Length);
        notes.Doubles(rates);
    }

    public override void Recall(ByteReader notes)
    {
        base.Recall(notes);
        for (int receiver = 0; receiver < modes.Length; receiver++)
        {
            int stored = notes.Byte();
            modes[receiver] = (byte)(stored <= Plan.AirModes.Length ? stored : 0);
        }

        notes.Fill(rates);
    }

    public override void FitToWake(Situation now, RuleSet rules) =>
        spillingWatts = rules.GainWatts - (Plan.Limits.StorageJoules - now.StoreJoules) / Plan.EpochSeconds;

    public override void Choose(int receiver, SetPoint burst)
    {
        if (modes[receiver] > 0)
        {
            SetPoints.UseMode(modes[receiver] - 1, burst);
        }
        else if (SetPoints.HasModes)
        {
            SetPoints.UseCheapest(receiver, burst);
        }
        else
        {
            ChooseIdealRates(receiver, burst);
        }
    }

    // Ideal codes change their power with the sun, so their set-points hold for only an epoch.
    protected override double Adopt(Situation now)
    {
        Schedule schedule = Solver.Schedule;
        for (int receiver = 0; receiver < modes.Length; receiver++)
        {
            int segment = SegmentFor(receiver);
            modes[receiver] = (byte)(segment < 0 ? 0 : schedule.Mode(segment) + 1);
            for (int layer = 0; layer < 2 && !SetPoints.HasModes; layer++)
            {
                rates[2 * receiver + layer] = segment < 0 ? 0 : schedule.RateBps(segment, layer);
            }
        }

        return SetPoints.HasModes ? NodeLimits.Unlimited : Plan.EpochSeconds;
    }

    // A store that spills could pay for a faster set-point, if there is one.
    protected override bool HoldsTheNodeBack(Situation now)
    {
        bool hasFaster = false;
        for (int receiver = 0; receiver < modes.Length; receiver++)
        {
            hasFaster |= modes[receiver] > 0 && Plan.AirModes[modes[receiver] - 1] != SetPoints.Fastest(receiver);
        }

        return hasFaster && FullShare * Plan.Limits.StorageJoules <= now.StoreJoules;
    }

    private void ChooseIdealRates(int receiver, SetPoint burst)
    {
        int first = 2 * receiver;
        if (0 < rates[first + receiver])
        {
            SetPoints.UseRates(rates[first], rates[first + 1], burst);
        }
        else
        {
            SetPoints.UseCheapest(receiver, burst);
        }

        SetPoints.RaiseRates(spillingWatts, burst);
    }

    // The first segment that serves a receiver, unless a later mode favours it more. Taking turns at those gives any mix of them.
    private int SegmentFor(int receiver)
    {
        Schedule schedule = Solver.Schedule;
        int best = -1;
        double bestShare = 0;
        for (int segment = 0; segment < schedule.Count && (best < 0 || SetPoints.HasModes); segment++)
        {
            double own = RateBps(segment, receiver), all = 0;
            for (int each = 0; each < modes.Length; each++)
            {
                all += RateBps(segment, each);
            }

            if (0 < schedule.RateBps(segment, receiver) && bestShare * all < own)
            {
                best = segment;
                bestShare = own / all;
            }
        }

        return best;
    }

    // A segment may run a mode below its rates, which says nothing about the mode.
    private double RateBps(int segment, int receiver) => SetPoints.HasModes
        ? Plan.AirModes[Solver.Schedule.Mode(segment)].Mode.RateBps(receiver)
        : Solver.Schedule.RateBps(segment, receiver);
}
