using System;
using HarvestNode.Node.Messages;
using HarvestNode.Node.Plans;
using HarvestNode.Radios.Frames;

namespace HarvestNode.LoRaWan;

/// <summary>Decides what an uplink holds, and writes its frame. Answers come first, then the node's own requests, and then data.</summary>
/// <remarks>
/// Commands that take over 15 bytes, or that would cut the first message in two, go alone on port 0, and data has the next turn.
/// LoRaMac-node instead refuses data that does not fit beside the answers.
/// </remarks>
/// <param name="plain">Room for the longest payload.</param>
internal sealed class UplinkWriter(MacSession session, AdaptiveRate adr, DataFrame frame, FrameCipher cipher, byte[] plain)
{
    private const int DataPort = 1;
    private const int MostOptionBytes = 15;
    private const int AdrBit = 0x80;
    private const int AdrAckRequestBit = 0x40;

    /// <summary>A node that chooses its own data rate spends a spare downlink on a link check after so many uplinks without one.</summary>
    private const int CheckEvery = 16;

    private int answerBytes;
    private bool asksAdrAck;

    public int DataBytes { get; private set; }

    public bool IsConfirmed { get; private set; }

    public bool AsksCheck { get; private set; }

    public bool AsksTime { get; private set; }

    /// <summary>Whether the network is to answer with a downlink.</summary>
    public bool Asks => IsConfirmed || asksAdrAck || AsksCheck || AsksTime;

    public int Length => DataFrame.OverheadBytes + CommandBytes + DataBytes;

    private int CommandBytes => answerBytes + (AsksCheck ? 1 : 0) + (AsksTime ? 1 : 0);

    private bool IsTimeDue => session.Waits.ClockSeconds <= 0;

    /// <summary>Changes nothing in the session or the queues. False if there is nothing to send.</summary>
    /// <param name="payloadBytes">The most for commands and data together.</param>
    public bool Fill(int payloadBytes, SetPoint setPoint, IPayloads payloads)
    {
        NetworkTerms terms = setPoint.Terms!;
        bool needsDownlink = terms.HasDownlink && session.Unanswered >= AdaptiveRate.AckLimit;
        bool wantsCheck = needsDownlink || (terms.HasSpareDownlink && IsCheckDue(setPoint.Link!));
        asksAdrAck = adr.IsOn && needsDownlink;

        int offeredBytes = Peek(payloadBytes, setPoint, payloads);
        int optionRoom = Least(MostOptionBytes, payloadBytes - UncutBytes(offeredBytes));
        bool holdsData = session.IsDataDue || session.Answers.Length + OwnRequestBytes(wantsCheck, terms) <= optionRoom;
        int commandRoom = holdsData ? optionRoom : payloadBytes;
        bool answersWait = holdsData && optionRoom < session.Answers.Length;
        answerBytes = answersWait ? 0 : session.Answers.Fitting(commandRoom);
        ChooseRequests(wantsCheck, holdsData, commandRoom, terms);

        DataBytes = 0;
        if (holdsData)
        {
            int room = payloadBytes - CommandBytes;
            DataBytes = offeredBytes <= room ? offeredBytes : Peek(room, setPoint, payloads);
        }

        // Without data the uplink is not confirmed, so the request for the time may have lost the downlink that it counted on.
        IsConfirmed = terms.IsConfirmed && DataBytes > 0;
        AsksTime &= IsConfirmed || asksAdrAck || AsksCheck || terms.HasSpareDownlink;

        // A check rides on any downlink that is called for, unless it would take a byte from the data.
        AsksCheck |= Asks && CommandBytes < MostOptionBytes && CommandBytes + DataBytes < payloadBytes;
        return DataBytes + answerBytes > 0 || (!holdsData && CommandBytes > 0);
    }

    /// <summary>Writes and seals the frame, and takes from the session what it then no longer owes.</summary>
    public void Write(long counter)
    {
        bool holdsData = DataBytes > 0;
        int control = (adr.IsOn ? AdrBit : 0) | (asksAdrAck ? AdrAckRequestBit : 0)
            | (session.OwesAcknowledgement ? DataFrame.AcknowledgeBit : 0) | (holdsData ? CommandBytes : 0);
        frame.Begin(IsConfirmed ? FrameType.ConfirmedUp : FrameType.UnconfirmedUp, session.Address, control, counter);
        int at = holdsData ? DataFrame.OptionsAt : frame.PayloadAt;
        Array.Copy(session.Answers.Bytes, 0, frame.Bytes, at, answerBytes);
        at += answerBytes;
        if (AsksCheck)
        {
            frame.Bytes[at++] = (byte)MacCommand.LinkCheck;
        }

        if (AsksTime)
        {
            frame.Bytes[at] = (byte)MacCommand.DeviceTime;
        }

        Array.Copy(plain, 0, frame.Bytes, frame.PayloadAt, DataBytes);
        frame.End(holdsData ? DataPort : 0, holdsData ? DataBytes : CommandBytes);
        cipher.Use(session.Keys);
        cipher.Seal(frame, counter);

        session.OwesAcknowledgement = false;
        session.IsDataDue = !holdsData;
        if (answerBytes > 0)
        {
            session.Answers.KeepSticky();
        }
    }

    private static int Least(int bytes, long other) => other < bytes ? (int)other : bytes;

    // The requests that call for a downlink by themselves. Any other only takes room that is left over.
    private int OwnRequestBytes(bool wantsCheck, NetworkTerms terms)
    {
        bool checks = wantsCheck && !asksAdrAck && !terms.IsConfirmed;
        bool asksTime = IsTimeDue && terms.HasSpareDownlink;
        return (checks ? 1 : 0) + (asksTime ? 1 : 0);
    }

    private void ChooseRequests(bool wantsCheck, bool holdsData, int commandRoom, NetworkTerms terms)
    {
        // Sticky answers that crowd the data out are repeated until a downlink comes, so they are worth asking for one.
        bool isCrowded = terms.HasDownlink && !holdsData && session.Answers.HasSticky;
        bool downlinkComesAnyway = (terms.IsConfirmed && holdsData) || asksAdrAck;
        AsksCheck = !downlinkComesAnyway && (wantsCheck || isCrowded) && answerBytes < commandRoom;

        bool hasRoom = answerBytes + (AsksCheck ? 1 : 0) < commandRoom;
        AsksTime = IsTimeDue && (downlinkComesAnyway || AsksCheck || terms.HasSpareDownlink) && hasRoom;
    }

    private bool IsCheckDue(LinkState link) => link.Misses > 0 || (!adr.Steers && session.Unanswered % CheckEvery == CheckEvery - 1);

    private int Peek(int bytes, SetPoint setPoint, IPayloads payloads)
    {
        int room = Least(Least(bytes, setPoint.Bytes[0]), payloads.QueuedBytes(0));
        return room > 0 ? payloads.Peek(0, plain, 0, room) : 0;
    }

    // A network's codec can decode only a whole message.
    private int UncutBytes(int offeredBytes) =>
        offeredBytes > 0 && Piece.WholeBytes(plain) > 0 ? Piece.WholeBytes(plain) : AirMode.LeastFrameBytes;
}
