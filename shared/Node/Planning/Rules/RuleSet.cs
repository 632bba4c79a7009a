using HarvestNode.Core;
using HarvestNode.Node.Plans;

namespace HarvestNode.Node.Planning.Rules;

/// <summary>When a stream is worth its energy. A floor is a level of the store, in joules, that the action must leave behind.</summary>
internal sealed class StreamRule
{
    /// <summary>For waking just to take a periodic sample, and for taking one when the node is awake anyway.</summary>
    public double WakeFloor;
    public double SampleFloor;

    /// <summary>For sending, and for finishing a message that is partly sent.</summary>
    public double SendFloor;
    public double FinishFloor;

    /// <summary>How long a message may wait for company. It never waits beyond its lifetime.</summary>
    public double HoldSeconds;

    /// <summary>Under a duty limit: the time on air that it must leave for better streams.</summary>
    public double KeptAirSeconds;

    /// <summary>How much of each hour's time on air it must expect to do without.</summary>
    public double TakenAirSeconds;

    /// <summary>For bulk data: the most that may be sent now.</summary>
    public double AllowedBytes = NodeLimits.Unlimited;

    public double FloorForSending(bool isBegun) => isBegun ? FinishFloor : SendFloor;

    public void SetFloors(double joules) => WakeFloor = SampleFloor = SendFloor = FinishFloor = joules;
}

/// <summary>What a <see cref="RulePlanner"/> goes by at this wake.</summary>
internal sealed class RuleSet
{
    /// <summary>One for each stream of messages, or for each receiver's bulk data.</summary>
    public readonly StreamRule[] Streams;

    /// <summary>What a burst takes from the store over what the plan says: probably, and at worst.</summary>
    public double RadioScale = 1;
    public double WorstRadioScale = 1;

    /// <summary>A burst that costs this much goes at once. It is so long that company would save little.</summary>
    public double LongBurstJoules = NodeLimits.Unlimited;

    /// <summary>Whether energy or time on air is short. A learned link then gives up some safety to save them.</summary>
    public bool IsShort;

    /// <summary>Above this level of the store, messages may no longer wait for company.</summary>
    public double FreeJoules = NodeLimits.Unlimited;

    /// <summary>How fast the store will fill in the coming hour if nothing is sent: probably, and if the sky clears.</summary>
    public double GainWatts;
    public double BestGainWatts;

    /// <summary>The same on average over a day.</summary>
    public double MeanGainWatts;

    public RuleSet(Plan plan)
    {
        Streams = new StreamRule[plan.HasMessages ? plan.Streams.Length : plan.Channel.ReceiverCount];
        for (int stream = 0; stream < Streams.Length; stream++)
        {
            Streams[stream] = new StreamRule();
        }
    }
}
