using HarvestNode.Node.Bytes;
using HarvestNode.Radios.Frames;

namespace HarvestNode.LoRaWan;

/// <summary>All that a node and its network have agreed on, and how far they have counted. <see cref="SessionFile"/> keeps it.</summary>
internal sealed class MacSession(RegionalRules rules, int subBand)
{
    public const int NoNonce = -1;

    public readonly RegionalRules Rules = rules;
    public readonly ChannelPlan Channels = rules.HasGrid ? new GridChannels(rules, subBand) : new ListedChannels(rules);
    public readonly AirWaits Waits = new();
    public readonly MacAnswers Answers = new();

    /// <summary>Only the keys are used, and not the address. They are filled in place, since a wake allocates nothing.</summary>
    public readonly Session Keys = new(0, new byte[Session.KeyBytes], new byte[Session.KeyBytes]);

    /// <summary>
    /// DevNonce belongs to the board, so it counts on under new keys. Like FCntUp it starts at 0, where LoRaMac-node starts both at 1.
    /// </summary>
    public int NextDevNonce;
    public int LastJoinNonce = NoNonce;
    public int JoinRequests;

    /// <summary>The state of the random numbers, from 1 to 2³¹ − 2.</summary>
    public int RandomState;

    public bool IsJoined;
    public uint Address;
    public long NextUplink;
    public long LastDownlink;

    /// <summary>Whether a LinkADRReq has set the data rate or the power. Until then the node chooses them.</summary>
    public bool IsSteered;
    public int Rate;
    public int PowerIndex;

    /// <summary>NbTrans.</summary>
    public int Transmissions;

    /// <summary>ADR_ACK_CNT: the uplinks since the last downlink.</summary>
    public int Unanswered;

    public int Rx1Offset;
    public int Rx2Rate;
    public int Rx2Hz;
    public int DelaySeconds;

    /// <summary>The node sends for at most 1 / 2^DutyExponent of the time.</summary>
    public int DutyExponent;
    public int EirpDbm;
    public bool HasUplinkDwell;
    public bool HasDownlinkDwell;

    public bool OwesAcknowledgement;

    /// <summary>Whether the last uplink held only answers, so that the next one is for data.</summary>
    public bool IsDataDue;

    /// <summary>Whether the last burst brought the time, so that the node may have set its clock since.</summary>
    public bool HasToldTime;

    public int SlowestRate => RegionalRules.SlowestRate(HasUplinkDwell);

    /// <summary>Back to the region's defaults, without a session.</summary>
    public void Reset()
    {
        IsJoined = IsSteered = HasDownlinkDwell = OwesAcknowledgement = IsDataDue = false;
        JoinRequests = PowerIndex = Unanswered = Rx1Offset = DutyExponent = 0;
        NextUplink = 0;
        LastDownlink = -1;
        Transmissions = DelaySeconds = 1;
        HasUplinkDwell = Rules.HasDwellSetting;
        Rate = SlowestRate;
        Rx2Rate = Rules.UsualRx2Rate;
        Rx2Hz = Rules.UsualRx2Hz;
        EirpDbm = Rules.UsualEirpDbm;
        Waits.QuietSeconds = Waits.ClockSeconds = 0;
        Answers.Clear();
        Channels.Reset();
    }

    /// <summary>A random number from 0 to one less than the count, by Park and Miller's generator.</summary>
    public int Draw(int count)
    {
        RandomState = (int)(RandomState * 48_271L % int.MaxValue);
        return (int)((long)RandomState * count / int.MaxValue);
    }

    /// <summary>Takes an RxDelay field, in which 0 means 1 s. LoRaMac-node also takes the reserved bits of a join-accept's.</summary>
    public void SetDelay(int field) => DelaySeconds = (field & 0xF) == 0 ? 1 : field & 0xF;

    public int PowerDbm(int index, int rate) => Rules.PowerDbm(index, rate, EirpDbm);

    public void Pack(ByteWriter writer)
    {
        writer.Int32(JoinRequests);
        writer.Int32(RandomState);
        writer.Byte(Bit(IsJoined, 0) | Bit(IsSteered, 1) | Bit(HasUplinkDwell, 2) | Bit(HasDownlinkDwell, 3)
            | Bit(OwesAcknowledgement, 4) | Bit(IsDataDue, 5) | Bit(HasToldTime, 6));
        writer.UInt32(Address);
        writer.Bytes(Keys.NetworkKey, 0, Session.KeyBytes);
        writer.Bytes(Keys.ApplicationKey, 0, Session.KeyBytes);
        writer.Int64(NextUplink);
        writer.Int64(LastDownlink);
        writer.Int32(Unanswered);
        writer.Int32(Rx2Hz);
        writer.Byte(Rate);
        writer.Byte(PowerIndex);
        writer.Byte(Transmissions);
        writer.Byte(Rx1Offset);
        writer.Byte(Rx2Rate);
        writer.Byte(DelaySeconds);
        writer.Byte(DutyExponent);
        writer.Byte(EirpDbm);
        Answers.Pack(writer);
        Channels.Pack(writer);
    }

    public void Unpack(ByteReader reader)
    {
        JoinRequests = reader.Int32();
        RandomState = reader.Int32();
        int flags = reader.Byte();
        IsJoined = (flags & 1) != 0;
        IsSteered = (flags & 2) != 0;
        HasUplinkDwell = (flags & 4) != 0;
        HasDownlinkDwell = (flags & 8) != 0;
        OwesAcknowledgement = (flags & 16) != 0;
        IsDataDue = (flags & 32) != 0;
        HasToldTime = (flags & 64) != 0;
        Address = reader.UInt32();
        reader.Fill(Keys.NetworkKey);
        reader.Fill(Keys.ApplicationKey);
        NextUplink = reader.Int64();
        LastDownlink = reader.Int64();
        Unanswered = reader.Int32();
        Rx2Hz = reader.Int32();
        Rate = reader.Byte();
        PowerIndex = reader.Byte();
        Transmissions = reader.Byte();
        Rx1Offset = reader.Byte();
        Rx2Rate = reader.Byte();
        DelaySeconds = reader.Byte();
        DutyExponent = reader.Byte();
        EirpDbm = reader.Byte();
        Answers.Unpack(reader);
        Channels.Unpack(reader);
    }

    private static int Bit(bool isSet, int place) => isSet ? 1 << place : 0;
}
