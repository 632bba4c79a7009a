using HarvestNode.Radios.Air;

namespace HarvestNode.Radios.SingleChip;

/// <summary>One receiver's part of a burst. Time division serves them in turn.</summary>
internal sealed class Turn(int receiver)
{
    public readonly int Receiver = receiver;

    public int Rung;
    public int Dbm;
    public long Bytes;

    /// <summary>The rung on which the receiver waits, and the power of a call to it there.</summary>
    public int CallRung;
    public int CallDbm;

    /// <summary>The rung on which the receiver is to wait for the next burst, and for how many terms.</summary>
    public int LeaseRung;
    public int LeaseTerms;

    public static Turn[] ForReceivers(int receivers)
    {
        var turns = new Turn[receivers];
        for (int receiver = 0; receiver < receivers; receiver++)
        {
            turns[receiver] = new Turn(receiver);
        }

        return turns;
    }

    /// <summary>Takes the rung and power of a mode, and says whether the mode is this receiver's.</summary>
    public bool Follow(int setting)
    {
        Rung = LoRaMode.RungOf(setting);
        Dbm = LoRaMode.DbmOf(setting);
        return LoRaMode.ReceiverOf(setting) == Receiver;
    }
}
