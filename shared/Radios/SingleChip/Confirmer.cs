using HarvestNode.Node.Bytes;
using HarvestNode.Radios.Air;
using HarvestNode.Radios.Frames;

namespace HarvestNode.Radios.SingleChip;

/// <summary>Ends a turn by finding out which of its frames have arrived, and teaches the link what it finds.</summary>
internal sealed class Confirmer(
    ILoRaModem modem, IBusTimer timer, SingleChipSettings settings, BurstTiming timing, PacketSender sender, FrameCipher cipher,
    LinkLearner learner, DutyCycleLimiter limiter)
{
    /// <summary>When a long burst is not answered, the node asks again so many times before it takes all of it for lost.</summary>
    public const int MostRequests = 2;

    /// <summary>An acknowledgement must cover the burst's frames and those requests.</summary>
    public const int MostFrames = DirectFrame.AnsweredCounters - MostRequests;

    /// <summary>In place of an answer's bits. A real answer has at least the bit of its own request.</summary>
    private const int NoAnswer = 0;

    private readonly ByteReader answer = new(new byte[DirectFrame.AnswerPayloadBytes]);

    // The node's time, and the timer's at that moment.
    private double startSeconds;
    private long startMicroseconds;

    private double NowSeconds => startSeconds + (timer.Microseconds - startMicroseconds) * 1e-6;

    public void BeginBurst(double nodeSeconds)
    {
        startSeconds = nodeSeconds;
        startMicroseconds = timer.Microseconds;
    }

    /// <summary>Asks whether a silent receiver is there.</summary>
    public void Call(Turn turn, LinkState link, BurstResult result)
    {
        int firstRung = turn.CallRung;
        bool searches = settings.Feedback == Feedback.Learned && LinkLearner.Searches(link);
        bool isAnswered = CallOn(firstRung, turn, link, result);
        for (int rung = 0; searches && !isAnswered && rung < LoRaRung.Count; rung++)
        {
            isAnswered = rung != firstRung && settings.Uses(rung) && CallOn(rung, turn, link, result);
        }

        if (!isAnswered && 0 < result.AirSeconds)
        {
            learner.Miss(turn, link, NowSeconds, firstRung, turn.CallDbm);
        }
    }

    /// <summary>Sets <see cref="BurstResult.HeardFrames"/>.</summary>
    public void Confirm(Turn turn, LinkState link, BurstResult result)
    {
        long lastFrameCounter = sender.Counter;
        int requestsLeft = !sender.HasAsked || learner.AsksAgain(turn) ? MostRequests : 0;
        int heard = sender.HasAsked ? AwaitOrMiss(turn, turn.Rung, turn.Dbm, link, result) : NoAnswer;
        while (heard == NoAnswer && modem.Fault == RadioFault.None)
        {
            // A receiver that missed the last frame stays on the burst's rung for a while, and hears no call on another.
            learner.ChooseCall(turn, link, NowSeconds);
            bool mustWait = (requestsLeft == 0 || turn.CallRung != turn.Rung) && timer.Microseconds < sender.AwayMicroseconds;
            timer.Wait(mustWait ? (int)(sender.AwayMicroseconds - timer.Microseconds) : 0);
            if (requestsLeft == 0 || !Ask(turn, result))
            {
                return;
            }

            requestsLeft--;
            heard = AwaitOrMiss(turn, turn.CallRung, turn.CallDbm, link, result);
        }

        NoteArrivals(turn, heard, laterRequests: (int)(sender.Counter - lastFrameCounter), link, result);
    }

    private bool CallOn(int rung, Turn turn, LinkState link, BurstResult result)
    {
        turn.CallRung = rung;
        return Ask(turn, result) && Await(turn, rung, turn.CallDbm, link, result) != NoAnswer;
    }

    // The answer's bits count back from its own request, and the result's count on from the burst's first frame.
    private void NoteArrivals(Turn turn, int heard, int laterRequests, LinkState link, BurstResult result)
    {
        int arrived = 0;
        for (int frame = 0; frame < result.Frames; frame++)
        {
            int age = laterRequests + result.Frames - 1 - frame;
            bool hasArrived = age < DirectFrame.AnsweredCounters && (heard >> age & 1) != 0;
            result.HeardFrames |= hasArrived ? 1 << frame : 0;
            arrived += hasArrived && frame < result.Frames - 1 ? 1 : 0;
        }

        // The last frame has been counted as a request. If none arrived, the receiver may have been on another rung.
        if (settings.Feedback == Feedback.Learned && arrived > 0)
        {
            LinkBelief.ObserveFrames(link, LinkBelief.LimitDbm(turn.Rung, turn.Dbm), arrived, lost: result.Frames - 1 - arrived);
        }
    }

    private int AwaitOrMiss(Turn turn, int rung, int dbm, LinkState link, BurstResult result)
    {
        int heard = Await(turn, rung, dbm, link, result);
        if (heard == NoAnswer)
        {
            learner.Miss(turn, link, NowSeconds, rung, dbm);
        }

        return heard;
    }

    private bool Ask(Turn turn, BurstResult result)
    {
        double airSeconds = LoRaRung.CarrierMicroseconds(turn.CallRung, DirectFrame.CallBytes) * 1e-6;
        double lastsSeconds = SingleChipRadio.Slack * timing.PacketMicroseconds(turn.CallRung, DirectFrame.CallBytes) * 1e-6;
        if (limiter.AvailableSeconds(NowSeconds) < airSeconds)
        {
            result.Fault = RadioFault.DutyLimit;
            return false;
        }

        limiter.Grant(NowSeconds, lastsSeconds, airSeconds);
        return sender.Ask(turn, result);
    }

    // Returns a bit for each counter that has arrived, the request's own lowest.
    private int Await(Turn turn, int rung, int dbm, LinkState link, BurstResult result)
    {
        DataFrame frame = sender.Frame;
        long openedMicroseconds = timer.Microseconds;
        long endMicroseconds = openedMicroseconds + timing.WindowMicroseconds(rung, sender.Length);
        uint address = frame.Address;
        bool isAnswered;
        do
        {
            frame.Length = modem.Await(rung, frame.Bytes, endMicroseconds);
            isAnswered = IsAnswer(frame, address, turn.Receiver);
        }
        while (!isAnswered && frame.Length >= 0 && timer.Microseconds < endMicroseconds);

        sender.Pause();
        result.Joules += (timer.Microseconds - openedMicroseconds) * 1e-6 * settings.ListeningWatts;
        if (!isAnswered)
        {
            return NoAnswer;
        }

        cipher.Open(frame, sender.Counter, answer.Buffer);
        answer.Open(0, DirectFrame.AnswerPayloadBytes);
        double snrDb = ((answer.Byte() ^ 0x80) - 0x80) * 0.25;
        link.IsShared = answer.Flag();
        learner.Hear(turn, link, NowSeconds, dbm - snrDb - LoRaRung.BandwidthDbHz(rung));
        return answer.UInt16() | 1;
    }

    // An acknowledgement has the counter of its request, so no earlier one can be played back.
    private bool IsAnswer(DataFrame frame, uint address, int receiver) =>
        frame.Length == DirectFrame.AnswerBytes && frame.IsWellFormed && frame.IsDownlink && frame.Address == address
        && frame.Port == DirectFrame.Port(Cargo.Call, receiver) && cipher.IsGenuine(frame, sender.Counter);
}
