using HarvestNode.Radios.Frames;

namespace HarvestNode.Radios.SingleChip;

/// <summary>
/// How long the single-chip radio's packets and pauses take. The node, the receivers and the table of modes all go by it.
/// </summary>
/// <remarks>The numbers given to <see cref="CarrierSettings.BusMicroseconds"/> count the driver's SPI commands and their bytes.</remarks>
internal sealed class BurstTiming(SingleChipSettings settings)
{
    /// <summary>A long burst is announced anew after this many frames, for a receiver that has lost track.</summary>
    public const int GroupFrames = 64;

    /// <summary>How often a receiver looks for a packet.</summary>
    public const int PollMicroseconds = 1000;

    /// <summary>The most that one block of symbols holds.</summary>
    public const int BlockBytes = 6;

    /// <summary>An estimate of a receiver's two small writes to flash before it answers.</summary>
    private const int BookkeepingMicroseconds = 40_000;

    /// <summary>What a frame holds besides its data.</summary>
    public readonly int HeaderBytes = DataFrame.OverheadBytes + DirectFrame.HeaderBytes(settings.Cargo);

    /// <summary>Without acknowledgements an announcement goes out twice, since losing it would cost the whole burst.</summary>
    public int Copies => settings.Feedback == Feedback.None ? 2 : 1;

    /// <summary>The data in a full frame.</summary>
    public int FrameBytes(int rung) => settings.PacketBytes[rung] - HeaderBytes;

    public long Frames(int rung, long bytes) => (bytes + FrameBytes(rung) - 1) / FrameBytes(rung);

    /// <summary>How many announcements so many bytes need. A receiver that waits on the frames' own rung needs none.</summary>
    public long Announcements(Turn turn, long bytes) =>
        turn.CallRung == turn.Rung ? 0 : Copies * ((Frames(turn.Rung, bytes) + GroupFrames - 1) / GroupFrames);

    /// <summary>
    /// The silence before a packet. Its sender seals it and loads it. Its receiver must have fetched and checked the last one before
    /// this one starts, and must have printed that before this one ends.
    /// </summary>
    public int PauseMicroseconds(int rung, int packetBytes, int lastPacketBytes)
    {
        int longer = packetBytes < lastPacketBytes ? lastPacketBytes : packetBytes;
        int printing = settings.PrintMicroseconds - LoRaRung.AirMicroseconds(rung, packetBytes);
        int receiving = FrameCipher.CheckingMicroseconds(longer) + (printing > 0 ? printing : 0);
        int sealing = FrameCipher.SealingMicroseconds(packetBytes);
        return PollMicroseconds + settings.Carrier.BusMicroseconds(12, 52 + longer) + (sealing < receiving ? receiving : sealing);
    }

    /// <summary>One packet with its pause, and the three commands that send it and confirm it.</summary>
    public long PacketMicroseconds(int rung, int packetBytes, int lastPacketBytes = 0) =>
        PauseMicroseconds(rung, packetBytes, lastPacketBytes) + LoRaRung.CarrierMicroseconds(rung, packetBytes)
        + settings.Carrier.BusMicroseconds(3, 11);

    /// <summary>The time that this much data takes, without announcements.</summary>
    public long FramesMicroseconds(int rung, long bytes)
    {
        int rest = (int)(bytes % FrameBytes(rung));
        return bytes / FrameBytes(rung) * PacketMicroseconds(rung, settings.PacketBytes[rung])
            + (rest == 0 ? 0 : PacketMicroseconds(rung, HeaderBytes + rest));
    }

    /// <summary>The part of that in which the carrier is on.</summary>
    public long FramesAirMicroseconds(int rung, long bytes)
    {
        int rest = (int)(bytes % FrameBytes(rung));
        return bytes / FrameBytes(rung) * LoRaRung.CarrierMicroseconds(rung, settings.PacketBytes[rung])
            + (rest == 0 ? 0 : LoRaRung.CarrierMicroseconds(rung, HeaderBytes + rest));
    }

    /// <summary>The time of its announcements. The first copy of each may follow a full frame.</summary>
    public long AnnouncementsMicroseconds(Turn turn, long bytes)
    {
        long groups = Announcements(turn, bytes) / Copies;
        if (groups == 0)
        {
            return 0;
        }

        long first = PacketMicroseconds(turn.CallRung, DirectFrame.CallBytes, lastPacketBytes: settings.PacketBytes[turn.Rung]);
        return groups * (first + (Copies - 1) * PacketMicroseconds(turn.CallRung, DirectFrame.CallBytes));
    }

    public long Microseconds(Turn turn, long bytes) => AnnouncementsMicroseconds(turn, bytes) + FramesMicroseconds(turn.Rung, bytes);

    public long AirMicroseconds(Turn turn, long bytes) =>
        Announcements(turn, bytes) * LoRaRung.CarrierMicroseconds(turn.CallRung, DirectFrame.CallBytes)
        + FramesAirMicroseconds(turn.Rung, bytes);

    public int GroupBytes(int rung) => GroupFrames * FrameBytes(rung);

    /// <summary>The rate of data in a long burst.</summary>
    public double RateBps(Turn turn) => 8e6 * GroupBytes(turn.Rung) / Microseconds(turn, GroupBytes(turn.Rung));

    /// <summary>
    /// The most that sending takes beyond its bytes at that rate: waking the chip, an announcement and a nearly empty frame.
    /// A short packet after a full one also waits until that has been checked.
    /// </summary>
    public long OverheadMicroseconds(Turn turn) =>
        Sx1262.WakeMicroseconds(settings.Carrier) + Microseconds(turn, BlockBytes)
        + PauseMicroseconds(turn.Rung, DirectFrame.CallBytes, settings.PacketBytes[turn.Rung]);

    /// <summary>From the end of a request to the start of its acknowledgement.</summary>
    public int AnswerDelayMicroseconds(int requestBytes) =>
        PollMicroseconds + settings.Carrier.BusMicroseconds(16, 80 + requestBytes) + BookkeepingMicroseconds
        + FrameCipher.CheckingMicroseconds(requestBytes) + FrameCipher.SealingMicroseconds(DirectFrame.AnswerBytes);

    /// <summary>From the end of a request to the end of its acknowledgement.</summary>
    public long AnswerMicroseconds(int rung, int requestBytes) =>
        AnswerDelayMicroseconds(requestBytes) + LoRaRung.CarrierMicroseconds(rung, DirectFrame.AnswerBytes);

    /// <summary>How long the node listens for it.</summary>
    public long WindowMicroseconds(int rung, int requestBytes) =>
        AnswerMicroseconds(rung, requestBytes) + settings.AnswerSlackMicroseconds;

    /// <summary>The most of a turn's bytes whose time on air stays within a limit.</summary>
    public long BytesWithin(Turn turn, double airSeconds)
    {
        if (AirMicroseconds(turn, turn.Bytes) * 1e-6 <= airSeconds)
        {
            return turn.Bytes;
        }

        long fits = 0, tooMany = turn.Bytes;
        while (tooMany - fits > 1)
        {
            long middle = (fits + tooMany) / 2;
            if (AirMicroseconds(turn, middle) * 1e-6 <= airSeconds)
            {
                fits = middle;
            }
            else
            {
                tooMany = middle;
            }
        }

        return fits;
    }
}
