using HarvestNode.Node.Bytes;

namespace HarvestNode.LoRaWan;

/// <summary>Adaptive data rate: the network's LinkADRReq, and the back-off when it is no longer heard from (section 4.3.1.1).</summary>
/// <remarks>
/// After 64 uplinks without a downlink the node asks for one, and after 96 it takes full power. After 128, and each 32 more, it takes the
/// next slower rate. At the slowest it takes its default channels and one transmission. The planner rests a silent link for up to an
/// hour after each uplink that asks, so all this takes days.
/// </remarks>
internal sealed class AdaptiveRate(MacSession session, bool isOn)
{
    /// <summary>ADR_ACK_LIMIT: after so many uplinks without a downlink the node asks for one.</summary>
    public const int AckLimit = 64;

    /// <summary>ADR_ACK_DELAY: after each so many more it takes a step back.</summary>
    private const int AckDelay = 32;

    private const int Keep = RegionalRules.Unchanged;
    private const int MaskIsGood = 1;
    private const int RateIsGood = 2;
    private const int PowerIsGood = 4;

    public bool IsOn => isOn;

    /// <summary>Whether the data rate and the power are the network's, or those of the back-off, and not the node's own choice.</summary>
    public bool Steers => isOn && (session.IsSteered || HasFullPower);

    /// <summary>Of the next uplink, if <see cref="Steers"/>.</summary>
    public int PowerIndex => HasFullPower ? 0 : session.PowerIndex;

    /// <summary>How often an uplink is sent. With ADR off that is once, where LoRaMac-node keeps an NbTrans from before.</summary>
    public int Transmissions => !isOn || IsAtLastStep ? 1 : session.Transmissions;

    /// <summary>Of the next uplink, if <see cref="Steers"/>.</summary>
    public int Rate
    {
        get
        {
            int rate = session.Rate - (IsAtStep ? 1 : 0);
            while (IsAtStep && rate > session.SlowestRate && !session.Channels.AnyCarries(session.Channels.Mask, rate))
            {
                rate--;
            }

            return rate < session.SlowestRate ? session.SlowestRate : rate;
        }
    }

    private bool HasFullPower => session.Unanswered >= AckLimit + AckDelay;

    private bool IsAtStep => isOn && session.Unanswered >= AckLimit + 2 * AckDelay && session.Unanswered % AckDelay == 0;

    private bool IsAtLastStep => IsAtStep && session.Rate <= session.SlowestRate;

    /// <summary>
    /// Counts an uplink. LoRaMac-node always asks for a downlink from the 64th on. This node asks only while the day has one left, so its
    /// count stays at 64 until it has asked.
    /// </summary>
    public void Count(int rate, int powerIndex, bool asks)
    {
        if (IsAtLastStep)
        {
            session.Channels.EnableDefaults();
            session.Transmissions = 1;
        }

        session.Rate = rate;
        session.PowerIndex = powerIndex;
        session.Unanswered += asks || session.Unanswered != AckLimit ? 1 : 0;
    }

    /// <summary>
    /// Obeys and answers the LinkADRReqs that follow one another from the reader's position, just after the first one's CID.
    /// They are one request, with all of their masks and the last one's other fields.
    /// Without ADR only the masks are taken. They still count as one, since a grid's first mask often turns all narrow channels off.
    /// </summary>
    public void Obey(ByteReader reader)
    {
        ChannelPlan channels = session.Channels;
        int count = 0, fields, redundancy;
        bool isMaskGood;
        channels.BeginProposal();
        do
        {
            count++;
            fields = reader.Byte();
            int bits = reader.UInt16();
            redundancy = reader.Byte();
            isMaskGood = channels.Propose((redundancy >> 4) & 7, bits, isOn ? fields >> 4 : session.Rate);
        }
        while (SkipsToNextRequest(reader));

        int status = isOn
            ? Settle(isMaskGood, fields >> 4, fields & 0xF, redundancy & 0xF)
            : Settle(isMaskGood, session.Rate, Keep, session.Transmissions);
        for (; count > 0; count--)
        {
            session.Answers.Add(MacCommand.LinkAdr, status);
        }
    }

    // It looks before it skips. LoRaMac-node loses a DevStatusReq that is the last byte after a LinkADRReq.
    private static bool SkipsToNextRequest(ByteReader reader) =>
        reader.Position < reader.End && reader.Buffer[reader.Position] == (int)MacCommand.LinkAdr && reader.Skip(1);

    // The rate is judged only by channels that exist. LoRaMac-node also counts the others of a bad mask, so its status can differ.
    // It also answers an empty mask at a grid's wide rate with 05, and this with 04. Both refuse such requests.
    private int Settle(bool isMaskGood, int rate, int powerIndex, int transmissions)
    {
        ChannelPlan channels = session.Channels;
        bool isRateKnown = rate >= session.SlowestRate && session.Rules.UplinkRung(rate) != RegionalRules.NoRung;
        bool isRateGood = rate == Keep || (isRateKnown && channels.AnyCarries(channels.Proposal, rate));
        bool isPowerGood = powerIndex == Keep || powerIndex <= session.Rules.WeakestPowerIndex;
        if (isMaskGood && isRateGood && isPowerGood)
        {
            channels.AcceptProposal();
            session.IsSteered |= isOn && (rate != Keep || powerIndex != Keep);
            session.Rate = rate == Keep ? session.Rate : rate;
            session.PowerIndex = powerIndex == Keep ? session.PowerIndex : powerIndex;
            session.Transmissions = transmissions == 0 ? 1 : transmissions;
        }

        return (isMaskGood ? MaskIsGood : 0) | (isRateGood ? RateIsGood : 0) | (isPowerGood ? PowerIsGood : 0);
    }
}
