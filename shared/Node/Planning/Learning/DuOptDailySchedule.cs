using HarvestNode.Core;
using HarvestNode.Node.Bytes;
using HarvestNode.Node.Planning.Listed;
using HarvestNode.Node.Planning.Rules;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;

namespace HarvestNode.Node.Planning.Learning;

/// <summary>
/// Keeps DuOpt's amounts for each epoch, and sends them where the radio is cheapest. DuOpt knows no fixed draw, so its own slow rates
/// would keep a real radio on all day.
/// </summary>
internal sealed class DuOptDailySchedule(Plan plan, Costs costs, SetPoints setPoints, HarvestHistory history)
    : DailySchedule(plan, costs, setPoints, history, Epochs)
{
    /// <summary>DuOpt's work grows with the cube of the epochs, and one that is cut short leaves the data to the last of them.</summary>
    public const int Epochs = 6;

    private readonly Timetable timetable = new(plan, setPoints);
    private readonly double[] queuedBytes = new double[2];
    private bool spendsFreely;

    public override void Remember(ByteWriter notes)
    {
        base.Remember(notes);
        timetable.Remember(notes);
    }

    public override void Recall(ByteReader notes)
    {
        base.Recall(notes);
        timetable.Recall(notes);
    }

    public override void FitToWake(Situation now, RuleSet rules)
    {
        // What would spill is spent, whatever the schedule says.
        spendsFreely = Plan.NearlyFullJoules <= now.StoreJoules || (now.FollowsBurst && spendsFreely);
        for (int receiver = 0; receiver < 2; receiver++)
        {
            queuedBytes[receiver] = now.Payloads.QueuedBytes(receiver);
            rules.Streams[receiver].AllowedBytes = spendsFreely ? NodeLimits.Unlimited : timetable.BytesOwed(now, receiver);
        }
    }

    // A mode may carry both receivers at once. Of those that give this one at least its part of the queued data, the best saves most
    // against sending to each alone.
    public override void Choose(int receiver, SetPoint burst)
    {
        SetPoints.UseCheapest(receiver, burst);
        double bestSaving = 1;
        for (int index = 0; index < Plan.AirModes.Length; index++)
        {
            RadioMode mode = Plan.AirModes[index].Mode;
            double ownBps = mode.RateBps(receiver), otherBps = mode.RateBps(1 - receiver);
            double aloneWatts = (ownBps * SetPoints.JoulesPerByte(receiver) + otherBps * SetPoints.JoulesPerByte(1 - receiver)) / 8;
            bool favoursIt = 0 < ownBps && otherBps * queuedBytes[receiver] <= ownBps * queuedBytes[1 - receiver];
            if (favoursIt && 0 < mode.DrawWatts && bestSaving * mode.DrawWatts < aloneWatts)
            {
                bestSaving = aloneWatts / mode.DrawWatts;
                SetPoints.UseMode(index, burst);
            }
        }
    }

    // A schedule spends the store as if nothing came after its window, so only its first half is used.
    protected override double Adopt(Situation now)
    {
        timetable.Write(now, Solver.Schedule, Solver.Problem.Arrivals);
        return NodeTime.DaySeconds / 2;
    }

    protected override bool HoldsTheNodeBack(Situation now)
    {
        bool owesNothing = timetable.BytesOwed(now, 0) < 1 && timetable.BytesOwed(now, 1) < 1;
        return owesNothing && NodeLimits.Unlimited <= timetable.NextStartSeconds(now);
    }
}
