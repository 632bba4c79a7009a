using HarvestNode.Radios.Frames;

namespace HarvestNode.Radios.SingleChip;

/// <summary>Sends one receiver's turn as calls and frames, at a pace that the receiver can follow.</summary>
internal sealed class PacketSender(
    ILoRaModem modem, IBusTimer timer, SingleChipSettings settings, BurstTiming timing, FrameCounter counters, FrameCipher cipher)
{
    /// <summary>A receiver that hears nothing for this many frames' time gives the burst up.</summary>
    private const int PatienceFrames = 8;

    /// <summary>It waits this much longer than planned, since the node may be slower than estimated.</summary>
    private const double Leeway = 1.5;
    private const double JitterSeconds = 0.1;

    /// <summary>The last packet sent. Between packets it is free for receiving.</summary>
    public readonly DataFrame Frame = new();

    private long lastEndMicroseconds;

    /// <summary>Of the last packet sent.</summary>
    public long Counter { get; private set; }

    public int Length { get; private set; }

    /// <summary>Whether that packet asked for an acknowledgement.</summary>
    public bool HasAsked { get; private set; }

    /// <summary>Until then a receiver that missed the end of the burst may still be on its rung.</summary>
    public long AwayMicroseconds { get; private set; }

    /// <summary>Marks the start of the pause before the next packet.</summary>
    public void Pause() => lastEndMicroseconds = timer.Microseconds;

    /// <summary>
    /// Sends until the turn's bytes are gone, the chip fails or the time is up. The first frame goes in any case,
    /// or a processor slower than estimated would never send a short burst.
    /// </summary>
    public void Send(Turn turn, IPayloads payloads, long deadlineMicroseconds, BurstResult result)
    {
        int frameBytes = timing.FrameBytes(turn.Rung);
        for (long left = turn.Bytes, frame = 0; left > 0; left -= frameBytes, frame++)
        {
            int room = left < frameBytes ? (int)left : frameBytes;
            bool opensGroup = frame % BurstTiming.GroupFrames == 0;
            long frameMicroseconds = opensGroup ? timing.Microseconds(turn, room) : timing.FramesMicroseconds(turn.Rung, room);
            bool isLate = frame > 0 && timer.Microseconds + frameMicroseconds > deadlineMicroseconds;
            if (isLate || (opensGroup && !Announce(turn, left, result)) || !SendFrame(turn, payloads, room, left - room, result))
            {
                return;
            }
        }
    }

    /// <summary>Asks for an acknowledgement without sending any data.</summary>
    public bool Ask(Turn turn, BurstResult result)
    {
        HasAsked = true;
        Begin(FrameType.ConfirmedUp, DirectFrame.Last(turn.CallDbm, turn.LeaseRung, turn.LeaseTerms));
        return Transmit(turn.CallRung, turn.CallDbm, DirectFrame.Port(Cargo.Call, turn.Receiver), DirectFrame.SteeringBytes, result);
    }

    private bool Announce(Turn turn, long bytes, BurstResult result)
    {
        bool works = true;
        for (long copies = timing.Announcements(turn, 1); copies > 0 && works; copies--)
        {
            long laterCopiesMicroseconds = (copies - 1) * timing.PacketMicroseconds(turn.CallRung, DirectFrame.CallBytes);
            int steering = StayFor(turn, turn.CallDbm, bytes, laterCopiesMicroseconds);
            Begin(FrameType.UnconfirmedUp, steering);
            works = Transmit(turn.CallRung, turn.CallDbm, DirectFrame.Port(Cargo.Call, turn.Receiver), DirectFrame.SteeringBytes, result);
            NoteStay(turn, steering);
        }

        return works;
    }

    private bool SendFrame(Turn turn, IPayloads payloads, int room, long laterBytes, BurstResult result)
    {
        int headerBytes = DirectFrame.HeaderBytes(settings.Cargo), dataAt = DataFrame.OptionsAt + 1 + headerBytes;
        int count = payloads.Peek(turn.Receiver, Frame.Bytes, dataAt, room);
        if (count == 0)
        {
            return false;
        }

        bool isLast = laterBytes == 0;
        HasAsked = isLast && settings.Feedback != Feedback.None;
        int steering = isLast ? DirectFrame.Last(turn.Dbm, turn.LeaseRung, turn.LeaseTerms) : StayFor(turn, turn.Dbm, laterBytes, 0);
        Begin(HasAsked ? FrameType.ConfirmedUp : FrameType.UnconfirmedUp, steering);
        if (settings.Cargo == Cargo.Bulk)
        {
            Frame.Put(DirectFrame.SteeringBytes, payloads.SentBytes(turn.Receiver), DirectFrame.PlaceBytes);
        }

        if (!Transmit(turn.Rung, turn.Dbm, DirectFrame.Port(settings.Cargo, turn.Receiver), headerBytes + count, result))
        {
            return false;
        }

        NoteStay(turn, steering);
        payloads.Consume(turn.Receiver, count);
        result.SentBytes[turn.Receiver] += count;
        result.Frames++;
        return true;
    }

    // Steers the receiver to the turn's rung, for the frames that are still to come.
    private int StayFor(Turn turn, int dbm, long bytes, long firstMicroseconds)
    {
        long patientBytes = PatienceFrames * timing.FrameBytes(turn.Rung);
        long microseconds = firstMicroseconds + timing.FramesMicroseconds(turn.Rung, bytes < patientBytes ? bytes : patientBytes);

        // If the last frame of several is lost, the first request for an answer still finds the receiver here.
        bool mayBeAsked = settings.Feedback != Feedback.None && timing.Frames(turn.Rung, turn.Bytes) > 1;
        long askingMicroseconds = timing.WindowMicroseconds(turn.Rung, settings.PacketBytes[turn.Rung]);
        microseconds += mayBeAsked ? askingMicroseconds + timing.PacketMicroseconds(turn.Rung, DirectFrame.CallBytes) : 0;
        return DirectFrame.Stay(dbm, turn.Rung, Leeway * microseconds * 1e-6 + JitterSeconds);
    }

    private void NoteStay(Turn turn, int steering)
    {
        if (settings.Feedback != Feedback.None && turn.Rung != turn.CallRung && !DirectFrame.IsLast(steering))
        {
            long until = lastEndMicroseconds + (long)(1e6 * (DirectFrame.StaySeconds(steering) + JitterSeconds));
            AwayMicroseconds = AwayMicroseconds < until ? until : AwayMicroseconds;
        }
    }

    private void Begin(FrameType type, int steering)
    {
        Counter = counters.Take();
        Frame.Begin(type, settings.Sessions[0].Address, control: 0, Counter);
        Frame.Put(0, steering, DirectFrame.SteeringBytes);
    }

    private bool Transmit(int rung, int dbm, int port, int payloadBytes, BurstResult result)
    {
        Frame.End(port, payloadBytes);
        cipher.Use(settings.Sessions[0]);
        cipher.Seal(Frame, Counter);
        long startMicroseconds = lastEndMicroseconds + timing.PauseMicroseconds(rung, Frame.Length, Length);
        bool wasSent = modem.Send(rung, dbm, Frame.Bytes, Frame.Length, startMicroseconds);
        Length = Frame.Length;
        Pause();
        double airSeconds = LoRaRung.CarrierMicroseconds(rung, Length) * 1e-6;
        result.AirSeconds += airSeconds;
        result.Joules += airSeconds * settings.CarrierWatts(dbm);
        return wasSent;
    }
}
