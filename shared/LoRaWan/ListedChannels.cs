using HarvestNode.Core.Numerics;
using HarvestNode.Node.Bytes;

namespace HarvestNode.LoRaWan;

/// <summary>The channels of EU868 and AS923: a few that every node has, and up to 16 with those that the network adds.</summary>
internal sealed class ListedChannels(RegionalRules rules) : ChannelPlan(MostChannels)
{
    /// <summary>Commands and files give a frequency in three bytes, in steps of this.</summary>
    public const int StepHz = 100;

    private const int MostChannels = 16;
    private const int ChannelsInList = 5;
    private const int ListOfFrequencies = 0;
    private const int AllChannelsOn = 6;
    private const int DefaultStepHz = 200_000;

    // The bits of NewChannelAns and DlChannelAns.
    private const int FrequencyIsGood = 1;
    private const int RangeIsGood = 2;
    private const int ChannelExists = 2;
    private const int AllIsGood = 3;

    /// <summary>A DrRange: the fastest rate in the high digit, and the slowest in the low one.</summary>
    private const int UsualRange = 0x50;
    private const int LastRate = 7;

    // Zero where there is no channel, and where the first window is on the uplink's frequency.
    private readonly int[] uplinkHz = new int[MostChannels];
    private readonly int[] rx1Hz = new int[MostChannels];
    private readonly byte[] ranges = new byte[MostChannels];

    private bool IsEurope => rules.Region == LoRaWanRegion.Eu868;

    private int DefaultCount => IsEurope ? 3 : 2;

    public override void Reset()
    {
        int firstHz = IsEurope ? 868_100_000 : 923_200_000;
        for (int channel = 0; channel < Count; channel++)
        {
            Put(channel, channel < DefaultCount ? firstHz + DefaultStepHz * channel : 0, UsualRange);
        }
    }

    public override void EnableDefaults() => Mask[0] = (byte)(Mask[0] | ((1 << DefaultCount) - 1));

    public override int UplinkHz(int channel) => uplinkHz[channel];

    public override int Rx1Hz(int channel) => rx1Hz[channel] == 0 ? uplinkHz[channel] : rx1Hz[channel];

    public override bool Carries(int channel, int rate) =>
        uplinkHz[channel] != 0 && (ranges[channel] & 0xF) <= rate && rate <= ranges[channel] >> 4;

    public override bool IsDownlinkHz(int hertz) => BandAt(hertz) != AirWaits.NoBand;

    public override int Band(int channel) => BandAt(uplinkHz[channel]);

    /// <summary>Obeys a NewChannelReq, and returns its answer. A frequency of zero removes the channel.</summary>
    public int Define(int channel, int hertz, int range)
    {
        // LoRaMac-node does not check the index when it removes a channel.
        if (channel < DefaultCount || channel >= Count)
        {
            return 0;
        }

        int slowest = range & 0xF, fastest = range >> 4;
        bool hasUsableRate = slowest <= fastest && fastest <= LastRate && slowest <= rules.FastestNarrowRate;
        int verdict = (IsDownlinkHz(hertz) ? FrequencyIsGood : 0) | (hasUsableRate ? RangeIsGood : 0);
        int status = hertz == 0 ? AllIsGood : verdict;
        if (status == AllIsGood)
        {
            Put(channel, hertz, range);
        }

        return status;
    }

    /// <summary>Obeys a DlChannelReq, and returns its answer.</summary>
    public int MoveRx1(int channel, int hertz)
    {
        if (channel >= Count)
        {
            return 0;
        }

        int status = (IsDownlinkHz(hertz) ? FrequencyIsGood : 0) | (uplinkHz[channel] != 0 ? ChannelExists : 0);
        if (status == AllIsGood)
        {
            rx1Hz[channel] = hertz;
        }

        return status;
    }

    public override void TakeList(ByteReader reader)
    {
        bool isOfFrequencies = reader.Buffer[reader.Position + ListBytes - 1] == ListOfFrequencies;
        for (int index = 0; isOfFrequencies && index < ChannelsInList; index++)
        {
            Define(DefaultCount + index, StepHz * (int)reader.Integer(3), UsualRange);
        }
    }

    public override bool Propose(int control, int bits, int rate)
    {
        int defined = 0;
        for (int channel = 0; channel < Count; channel++)
        {
            defined |= uplinkHz[channel] == 0 ? 0 : 1 << channel;
        }

        // With all channels on, LoRaMac-node also keeps the bits of ChMask.
        bits = control == AllChannelsOn ? defined : bits;
        Proposal[0] = (byte)(bits & 0xFF);
        Proposal[1] = (byte)(bits >> 8);
        return control is 0 or AllChannelsOn && bits != 0 && (bits & ~defined) == 0;
    }

    public override double WaitSeconds(int rate, double airSeconds, AirWaits waits)
    {
        double least = Real.Huge;
        for (int channel = 0; channel < Count; channel++)
        {
            least = Real.Min(least, WaitSeconds(channel, rate, airSeconds, waits));
        }

        return least;
    }

    // Each free channel replaces the choice with a chance of one in as many as there have been, which makes all equally likely.
    public override int Pick(int rate, double airSeconds, MacSession session)
    {
        int picked = NoChannel;
        for (int channel = 0, free = 0; channel < Count; channel++)
        {
            picked = WaitSeconds(channel, rate, airSeconds, session.Waits) <= 0 && session.Draw(++free) == 0 ? channel : picked;
        }

        return picked;
    }

    /// <summary>114 bytes: the mask, and for each channel its frequency, its first window's frequency and its DrRange.</summary>
    public override void Pack(ByteWriter writer)
    {
        base.Pack(writer);
        for (int channel = 0; channel < Count; channel++)
        {
            writer.Integer(uplinkHz[channel] / StepHz, 3);
            writer.Integer(rx1Hz[channel] / StepHz, 3);
            writer.Byte(ranges[channel]);
        }
    }

    public override void Unpack(ByteReader reader)
    {
        base.Unpack(reader);
        for (int channel = 0; channel < Count; channel++)
        {
            uplinkHz[channel] = StepHz * (int)reader.Integer(3);
            rx1Hz[channel] = StepHz * (int)reader.Integer(3);
            ranges[channel] = (byte)reader.Byte();
        }
    }

    private double WaitSeconds(int channel, int rate, double airSeconds, AirWaits waits) =>
        Has(Mask, channel) && Carries(channel, rate) ? waits.BandSeconds(Band(channel), airSeconds) : Real.Huge;

    private void Put(int channel, int hertz, int range)
    {
        uplinkHz[channel] = hertz;
        rx1Hz[channel] = 0;
        ranges[channel] = (byte)range;
        Set(Mask, channel, hertz != 0);
    }

    // The numbers are those of AirWaits. AS923 is one band of 1%.
    private int BandAt(int hertz)
    {
        if (!IsEurope)
        {
            return hertz is >= 915_000_000 and <= 928_000_000 ? 0 : AirWaits.NoBand;
        }

        return hertz switch
        {
            >= 863_000_000 and < 865_000_000 => 3,
            >= 865_000_000 and <= 868_000_000 => 0,
            > 868_000_000 and <= 868_600_000 => 1,
            >= 868_700_000 and <= 869_200_000 => 4,
            >= 869_400_000 and <= 869_650_000 => 5,
            >= 869_700_000 and <= 870_000_000 => 2,
            _ => AirWaits.NoBand,
        };
    }
}
