using HarvestNode.Core;
using HarvestNode.Node.Bytes;
using HarvestNode.Node.Plans;
using HarvestNode.Radios.Air;
using HarvestNode.Radios.Frames;

namespace HarvestNode.Radios.SingleChip;

/// <summary>How the node learns what has arrived. Plans store these numbers.</summary>
internal enum Feedback
{
    None = 0,

    /// <summary>Every burst is acknowledged, and the modes are the plan's.</summary>
    Acknowledged = 1,

    /// <summary>The node also chooses its rates and powers from the acknowledgements.</summary>
    Learned = 2,
}

/// <summary>The single-chip radio's block of the plan. The node and its receivers have the same, apart from the sessions.</summary>
internal sealed class SingleChipSettings(CarrierSettings carrier, int receivers = 2) : LoRaSettings(carrier)
{
    public const int MaxSessions = 16;

    /// <summary>Tells this layout from release 1's, which has a rung in the same place.</summary>
    private const int LayoutMark = 0xFF02;
    private const int LongestPauseMicroseconds = 10_000_000;
    private const double BriefLeaseSeconds = 20;

    /// <summary>By receiver: the transmit power that arrives 0 dB·Hz above its noise density, with any margin to spare.</summary>
    public readonly double[] ReachDbm = new double[receivers];

    /// <summary>By receiver: the rung on which it waits unless the node has asked for another.</summary>
    public readonly byte[] BaseRungs = new byte[receivers];

    /// <summary>By rung: the longest packet that the region allows, or zero if the rung is not to be used.</summary>
    public readonly byte[] PacketBytes = new byte[LoRaRung.Count];

    /// <summary>The node's own, or those of all the nodes that a receiver serves.</summary>
    public Session[] Sessions = new Session[0];

    public Cargo Cargo = Cargo.Bulk;
    public Feedback Feedback;

    /// <summary>The time that a receiver is given to print one packet's line.</summary>
    public int PrintMicroseconds;
    public bool PrintsPayload;

    /// <summary>The node listens this much longer for an answer than it should take, as a receiver's flash may be slow.</summary>
    public int AnswerSlackMicroseconds;

    /// <summary>The term of a lease, by which a node that is short of energy has a receiver wait on a cheaper rung.</summary>
    public double LeaseSeconds;

    public static SingleChipSettings Unpack(byte[] block)
    {
        var carrier = CarrierSettings.Unpack(block);
        var reader = new ByteReader(block) { Position = CarrierSettings.Size };
        int opening = reader.UInt16();
        SingleChipSettings settings = opening == LayoutMark ? Read(carrier, reader) : ReadRelease1(carrier, opening, reader);
        return !reader.Failed && settings.IsInRange()
            ? settings
            : throw new PlanException("the plan's settings for the single-chip radio are out of range");
    }

    public byte[] Pack()
    {
        var writer = new ByteWriter(Carrier.Pack(PlanRules.MaxRadioSettingsBytes)) { Position = CarrierSettings.Size };
        writer.UInt16(LayoutMark);
        writer.Byte(ReachDbm.Length);
        writer.Byte((int)Cargo);
        writer.Byte((int)Feedback);
        writer.Int32(PrintMicroseconds);
        writer.Flag(PrintsPayload);
        writer.Int32(AnswerSlackMicroseconds);
        writer.Double(FadingDb);
        writer.Double(LeaseSeconds);
        writer.Double(PauseWatts);
        writer.Double(WattsPerAmp);
        writer.Doubles(ReachDbm);
        writer.Bytes(BaseRungs, 0, BaseRungs.Length);
        writer.Bytes(PacketBytes, 0, PacketBytes.Length);
        writer.Byte(Sessions.Length);
        foreach (Session session in Sessions)
        {
            session.Pack(writer);
        }

        return writer.ToArray();
    }

    /// <summary>A lease of no terms lasts just long enough for a burst's second tries.</summary>
    public double LeaseLasts(int terms) => terms == 0 ? BriefLeaseSeconds : terms * LeaseSeconds;

    public bool Uses(int rung) => PacketBytes[rung] > 0;

    /// <summary>The lowest power step at which a receiver decodes a rung with the margin. It may be above the limit.</summary>
    public int LeastDbm(int receiver, int rung) => PowerAmplifier.CeilingDbm(ReachDbm[receiver] + LoRaRung.ThresholdDbHz(rung));

    /// <summary>The step for a wanted power: not above it or the limit, unless the receiver would then hear nothing at all.</summary>
    public int StepFor(int receiver, double watts)
    {
        int dbm = PowerAmplifier.FloorDbm(watts);
        int least = LeastDbm(receiver, SlowestRung());
        int allowed = dbm < Carrier.MaxPowerDbm ? dbm : Carrier.MaxPowerDbm;
        return dbm < least ? least : allowed;
    }

    /// <summary>The fastest rung that a receiver decodes at this power, or the slowest if there is none.</summary>
    public int FastestRung(int receiver, int dbm)
    {
        int fastest = SlowestRung();
        for (int rung = 0; rung < LoRaRung.Count; rung++)
        {
            bool isFaster = LoRaRung.ThresholdDbHz(fastest) < LoRaRung.ThresholdDbHz(rung);
            fastest = Uses(rung) && isFaster && LeastDbm(receiver, rung) <= dbm ? rung : fastest;
        }

        return fastest;
    }

    public int SlowestRung()
    {
        int slowest = BaseRungs[0];
        for (int rung = 0; rung < LoRaRung.Count; rung++)
        {
            slowest = Uses(rung) && LoRaRung.ThresholdDbHz(rung) < LoRaRung.ThresholdDbHz(slowest) ? rung : slowest;
        }

        return slowest;
    }

    private static SingleChipSettings Read(CarrierSettings carrier, ByteReader reader)
    {
        var settings = new SingleChipSettings(carrier, reader.Byte())
        {
            Cargo = (Cargo)reader.Byte(),
            Feedback = (Feedback)reader.Byte(),
            PrintMicroseconds = reader.Int32(),
            PrintsPayload = reader.Flag(),
            AnswerSlackMicroseconds = reader.Int32(),
            FadingDb = reader.Double(),
            LeaseSeconds = reader.Double(),
            PauseWatts = reader.Double(),
            WattsPerAmp = reader.Double(),
        };
        reader.Fill(settings.ReachDbm);
        reader.Fill(settings.BaseRungs);
        reader.Fill(settings.PacketBytes);
        settings.Sessions = new Session[reader.Byte()];
        for (int index = 0; index < settings.Sessions.Length; index++)
        {
            settings.Sessions[index] = Session.Unpack(reader);
        }

        return settings;
    }

    // Release 1's block has two receivers with one base rung, bulk data, and a network's number in place of keys.
    private static SingleChipSettings ReadRelease1(CarrierSettings carrier, int opening, ByteReader reader)
    {
        int network = opening & 0xFF, baseRung = opening >> 8, topRung = reader.Byte();
        var settings = new SingleChipSettings(carrier)
        {
            Sessions = new[] { Session.WellKnown(network) },
            PrintMicroseconds = reader.Int32(),
            PrintsPayload = reader.Flag(),
        };
        reader.Fill(settings.ReachDbm);
        settings.BaseRungs[0] = settings.BaseRungs[1] = (byte)baseRung;
        for (int rung = 0; rung <= topRung && rung <= LoRaRung.Fastest; rung++)
        {
            settings.PacketBytes[rung] = LoRaModem.MaxPacketBytes;
        }

        return settings;
    }

    private bool IsInRange()
    {
        bool hasCounts = ReachDbm.Length is > 0 and <= Channel.MaxReceivers && Sessions.Length is > 0 and <= MaxSessions;
        bool hasKinds = Cargo is Cargo.Bulk or Cargo.Messages && Feedback <= Feedback.Learned;
        bool hasPauses = PrintMicroseconds is >= 0 and <= LongestPauseMicroseconds
            && AnswerSlackMicroseconds is >= 0 and <= LongestPauseMicroseconds;
        bool inRange = hasCounts && hasKinds && hasPauses && HasSoundFigures && IsFigure(LeaseSeconds);
        foreach (int bytes in PacketBytes)
        {
            inRange &= bytes == 0 || bytes > DataFrame.OverheadBytes + DirectFrame.HeaderBytes(Cargo);
        }

        for (int receiver = 0; inRange && receiver < ReachDbm.Length; receiver++)
        {
            inRange = IsFigure(ReachDbm[receiver], -LargestFigure) && BaseRungs[receiver] < LoRaRung.Count && Uses(BaseRungs[receiver]);
        }

        return inRange;
    }
}
