using HarvestNode.Core.Numerics;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;
using HarvestNode.Node.State;

namespace HarvestNode.Node.Planning;

/// <summary>
/// Shares one of a network's daily allowances among the streams by worth. It comes in at an even pace, as a harvest does, and a stream has
/// a floor in it for the streams that make better use of it. See docs/reference/planner.md.
/// </summary>
internal sealed class Ration(MessageStream[] streams, double limit)
{
    /// <summary>Stands for a user that ranks below every stream, such as the radio's own requests.</summary>
    public const int Least = -1;

    public const double WindowSeconds = Allowance.Hours * NodeTime.HourSeconds;

    /// <summary>Room is kept for so many uplinks of a better stream of events: one message, a second try, and the next message.</summary>
    private const int UplinksPerEvent = 3;

    /// <summary>By stream: what one message takes by itself.</summary>
    public readonly double[] MessageCosts = new double[streams.Length];

    /// <summary>What one full uplink takes.</summary>
    public double UplinkCost = 1;

    /// <summary>Whether a day has too little for every message to go by itself.</summary>
    public bool IsShort => limit < BetterUse(Least);

    /// <summary>How long a stream must wait until it may use this much.</summary>
    public double WaitSeconds(Allowance allowance, double nowSeconds, int stream, double cost)
    {
        if (Real.Huge < limit)
        {
            return 0;
        }

        double kept = Kept(stream), spare = limit - allowance.Used - cost;
        if (spare < kept)
        {
            // What was used comes free by the hour.
            return ((long)(nowSeconds / NodeTime.HourSeconds) + 1) * NodeTime.HourSeconds - nowSeconds;
        }

        // Events come in bunches. They may run ahead of the pace on whatever the better streams will not need within a day.
        bool runsAhead = stream != Least && !streams[stream].IsPeriodic && BetterUse(stream) <= spare;

        // Otherwise the lowest rank may be an hour ahead of the pace. A better stream may also use what is kept for it and those below.
        double mostLead = limit / Allowance.Hours + Kept(Least) - kept;
        return runsAhead || allowance.Lead <= mostLead ? 0 : (allowance.Lead - mostLead) * WindowSeconds / limit;
    }

    // What a stream leaves for the next uplinks of the better ones.
    private double Kept(int stream)
    {
        double kept = 0;
        for (int other = 0; other < streams.Length; other++)
        {
            if (IsBetter(other, stream))
            {
                int uplinks = streams[other].IsPeriodic ? 1 : UplinksPerEvent;
                kept += uplinks * Real.Min(MessageCosts[other], UplinkCost);
            }
        }

        return Real.Min(kept, LinkLoad.MostKeptAir * limit);
    }

    // What the better streams would use in a day, if each of their messages went by itself.
    private double BetterUse(int stream)
    {
        double use = 0;
        for (int other = 0; other < streams.Length; other++)
        {
            use += IsBetter(other, stream) ? MessageCosts[other] * WindowSeconds / streams[other].PeriodSeconds : 0;
        }

        return use;
    }

    private bool IsBetter(int other, int stream) =>
        stream == Least || streams[stream].Worth * MessageCosts[other] < streams[other].Worth * MessageCosts[stream];
}
