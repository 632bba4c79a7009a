using System;
using HarvestNode.Core.Numerics;
using HarvestNode.Node.Bytes;

namespace HarvestNode.LoRaWan;

/// <summary>
/// The channels of US915 and AU915: eight sub-bands, each of eight narrow channels and a wide one. A mask has a byte for each sub-band's
/// narrow channels, and a last byte for the wide ones. No channel is used twice until all of its width have had their turn.
/// </summary>
/// <param name="subBand">The default channels, from 1 to 8, or 0 for all. LoRaMac-node always has all.</param>
internal sealed class GridChannels(RegionalRules rules, int subBand) : ChannelPlan(NarrowCount + SubBands)
{
    public const int FirstDownlinkHz = 923_300_000;

    private const int SubBands = LoRaWanSettings.SubBands;
    private const int NarrowCount = 8 * SubBands;
    private const int WideByte = SubBands;
    private const int NarrowStepHz = 200_000;
    private const int WideStepHz = 1_600_000;
    private const int FirstWideOffsetHz = 700_000;
    private const int DownlinkStepHz = 600_000;
    private const int ListOfMasks = 1;

    // Values of ChMaskCntl. Those below are blocks of 16 channels.
    private const int WideBlock = 4;
    private const int BySubBand = 5;
    private const int NarrowOn = 6;

    private readonly byte[] used = new byte[SubBands + 1];

    /// <summary>Where the next join-request looks for a channel first.</summary>
    private int joinSubBand;

    public override void Reset() => EnableDefaults();

    public override void EnableDefaults() => SetSubBands(Mask, subBand == 0 ? 0xFF : 1 << (subBand - 1));

    public override int UplinkHz(int channel) =>
        (rules.Region == LoRaWanRegion.Us915 ? 902_300_000 : 915_200_000)
        + (channel < NarrowCount ? NarrowStepHz * channel : FirstWideOffsetHz + WideStepHz * (channel - NarrowCount));

    public override int Rx1Hz(int channel) => FirstDownlinkHz + DownlinkStepHz * (channel % 8);

    public override bool Carries(int channel, int rate) =>
        channel < NarrowCount ? rate <= rules.FastestNarrowRate : rate == rules.FastestNarrowRate + 1;

    public override bool IsDownlinkHz(int hertz) =>
        hertz is >= FirstDownlinkHz and <= FirstDownlinkHz + 7 * DownlinkStepHz && (hertz - FirstDownlinkHz) % DownlinkStepHz == 0;

    public override void TakeList(ByteReader reader)
    {
        if (reader.Buffer[reader.Position + ListBytes - 1] == ListOfMasks)
        {
            reader.Fill(Mask);
        }
    }

    public override bool Propose(int control, int bits, int rate)
    {
        if (control < WideBlock)
        {
            Proposal[2 * control] = (byte)(bits & 0xFF);
            Proposal[2 * control + 1] = (byte)(bits >> 8);
        }
        else
        {
            if (control == BySubBand)
            {
                SetSubBands(Proposal, bits);
            }
            else if (control != WideBlock)
            {
                SetSubBands(Proposal, control == NarrowOn ? 0xFF : 0);
            }

            // LoRaMac-node also keeps the upper byte, for channels 72 to 79, which do not exist.
            Proposal[WideByte] = (byte)(bits & 0xFF);
        }

        // A narrow signal must hop. An empty mask is never good, though LoRaMac-node takes one if the rate is 15.
        int narrow = NarrowOnes(Proposal);
        return rate <= rules.FastestNarrowRate ? narrow >= 2 : narrow + Proposal[WideByte] > 0;
    }

    /// <summary>A narrow channel that the mask turns on may be used at once. In LoRaMac-node it waits for the next round.</summary>
    public override void AcceptProposal()
    {
        base.AcceptProposal();
        used[WideByte] = 0;
    }

    public override double WaitSeconds(int rate, double airSeconds, AirWaits waits) => AnyCarries(Mask, rate) ? 0 : Real.Huge;

    public override int Pick(int rate, double airSeconds, MacSession session)
    {
        bool isWide = rate > rules.FastestNarrowRate;
        int first = isWide ? WideByte : 0, end = isWide ? WideByte + 1 : SubBands;
        if (Unused(first, end) == 0)
        {
            Array.Clear(used, first, end - first);
            joinSubBand = isWide ? joinSubBand : 0;
        }

        if (!session.IsJoined && !isWide)
        {
            first = NextJoinSubBand();
            end = first + 1;
        }

        // In each round every other channel goes before the rest. So none comes again within half a round, which keeps its dwell limit.
        // LoRaMac-node picks any that has not had its turn, so one channel can end a round and begin the next.
        int channel = Draw(first, end, stride: session.IsJoined ? 2 : 1, session);
        channel = channel == NoChannel ? Draw(first, end, stride: 1, session) : channel;
        Set(used, channel, true);
        return channel;
    }

    /// <summary>19 bytes: the mask, a mask of the channels that have had their turn, and the next sub-band to join on.</summary>
    public override void Pack(ByteWriter writer)
    {
        base.Pack(writer);
        writer.Bytes(used, 0, used.Length);
        writer.Byte(joinSubBand);
    }

    public override void Unpack(ByteReader reader)
    {
        base.Unpack(reader);
        reader.Fill(used);
        joinSubBand = reader.Byte();
    }

    private static void SetSubBands(byte[] mask, int bits)
    {
        for (int index = 0; index < SubBands; index++)
        {
            mask[index] = (byte)(((bits >> index) & 1) * 0xFF);
        }

        mask[WideByte] = (byte)(bits & 0xFF);
    }

    private static int Ones(int bits)
    {
        int count = 0;
        for (; bits != 0; bits &= bits - 1)
        {
            count++;
        }

        return count;
    }

    private static int NarrowOnes(byte[] mask)
    {
        int count = 0;
        for (int index = 0; index < SubBands; index++)
        {
            count += Ones(mask[index]);
        }

        return count;
    }

    // Join-requests take the sub-bands in turn, to find the network's soon. One of them must have a channel left.
    private int NextJoinSubBand()
    {
        int next;
        do
        {
            next = joinSubBand;
            joinSubBand = (next + 1) % SubBands;
        }
        while (Unused(next, next + 1) == 0);
        return next;
    }

    // Each candidate replaces the choice with a chance of one in as many as there have been. A wide join-request takes the first.
    private int Draw(int firstByte, int endByte, int stride, MacSession session)
    {
        bool takesFirst = !session.IsJoined && firstByte == WideByte;
        int picked = NoChannel;
        for (int channel = 8 * firstByte, on = 0, candidates = 0; channel < 8 * endByte; channel++)
        {
            bool isCandidate = Has(Mask, channel) && on++ % stride == 0 && !Has(used, channel);
            if (isCandidate && !(takesFirst && picked != NoChannel))
            {
                picked = session.Draw(++candidates) == 0 ? channel : picked;
            }
        }

        return picked;
    }

    private int Unused(int firstByte, int endByte)
    {
        int count = 0;
        for (int index = firstByte; index < endByte; index++)
        {
            count += Ones(Mask[index] & ~used[index]);
        }

        return count;
    }
}
