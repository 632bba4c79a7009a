using HarvestNode.Node.Bytes;
using HarvestNode.Node.Plans;
using HarvestNode.Radios.Air;
using HarvestNode.Radios.Frames;

namespace HarvestNode.LoRaWan;

/// <summary>Whose channel plan a node follows. Plans store these numbers.</summary>
internal enum LoRaWanRegion
{
    Eu868 = 0,
    Us915 = 1,
    Au915 = 2,
    As923 = 3,
}

/// <summary>The LoRaWAN radio's block of the plan.</summary>
/// <param name="carrier">Its frequency is among the region's downlinks, for the chip's calibration. Its duty limit is not used.</param>
internal sealed class LoRaWanSettings(CarrierSettings carrier) : LoRaSettings(carrier)
{
    public const int SubBands = 8;

    /// <summary>An SPI command takes an interpreter about a millisecond, but a garbage collection can take tens.</summary>
    public const int UsualMarginMicroseconds = 50_000;

    /// <summary>With more, the first window at SF12 would last until the second is due.</summary>
    public const int MostMarginMicroseconds = 350_000;

    private const int Layout = 1;

    public LoRaWanRegion Region;

    /// <summary>In US915 and AU915: the eight channels to start on, from 1 to 8, or 0 for all of them.</summary>
    public int SubBand;

    /// <summary>Whether the network may set the data rate and the power.</summary>
    public bool UsesAdr = true;

    /// <summary>How much too early each receive window opens, and how much too late it closes.</summary>
    public int WindowMarginMicroseconds = UsualMarginMicroseconds;

    public double AntennaGainDb;

    /// <summary>The transmit power that arrives 0 dB·Hz above the gateway's noise density, as far as the plan knows it.</summary>
    public double ReachDbm;

    /// <summary>The longest message that is not confirmed, and so is lost with any one of its pieces.</summary>
    public int UnconfirmedBytes;

    /// <summary>Null when the keys are fixed.</summary>
    public JoinIdentity? Identity;

    /// <summary>Null when the node joins over the air.</summary>
    public Session? FixedSession;

    public static LoRaWanSettings Unpack(byte[] block)
    {
        var reader = new ByteReader(block) { Position = CarrierSettings.Size };
        bool isKnown = reader.Byte() == Layout;
        var settings = new LoRaWanSettings(CarrierSettings.Unpack(block))
        {
            Region = (LoRaWanRegion)reader.Byte(),
            SubBand = reader.Byte(),
            UsesAdr = reader.Flag(),
            WindowMarginMicroseconds = reader.Int32(),
            AntennaGainDb = reader.Double(),
            ReachDbm = reader.Double(),
            FadingDb = reader.Double(),
            UnconfirmedBytes = (int)reader.Integer(3),
            PauseWatts = reader.Double(),
            WattsPerAmp = reader.Double(),
        };
        bool joins = reader.Flag();
        settings.Identity = joins ? JoinIdentity.Unpack(reader) : null;
        settings.FixedSession = joins ? null : Session.Unpack(reader);
        return isKnown && !reader.Failed && settings.IsInRange()
            ? settings
            : throw new PlanException("the plan's settings for LoRaWAN are out of range");
    }

    public byte[] Pack()
    {
        var writer = new ByteWriter(Carrier.Pack(PlanRules.MaxRadioSettingsBytes)) { Position = CarrierSettings.Size };
        writer.Byte(Layout);
        writer.Byte((int)Region);
        writer.Byte(SubBand);
        writer.Flag(UsesAdr);
        writer.Int32(WindowMarginMicroseconds);
        writer.Double(AntennaGainDb);
        writer.Double(ReachDbm);
        writer.Double(FadingDb);
        writer.Integer(UnconfirmedBytes, 3);
        writer.Double(PauseWatts);
        writer.Double(WattsPerAmp);
        writer.Flag(Identity != null);
        PackKeys(writer);
        return writer.ToArray();
    }

    public void PackKeys(ByteWriter writer)
    {
        if (Identity != null)
        {
            Identity.Pack(writer);
        }
        else
        {
            FixedSession!.Pack(writer);
        }
    }

    private bool IsInRange()
    {
        bool hasChannels = Region <= LoRaWanRegion.As923 && SubBand <= SubBands;
        bool hasWindows = WindowMarginMicroseconds is >= 0 and <= MostMarginMicroseconds;
        bool hasLink = IsFigure(AntennaGainDb, -LargestFigure) && IsFigure(ReachDbm, -LargestFigure);
        return hasChannels && hasWindows && hasLink && HasSoundFigures && Carrier.MaxPowerDbm >= PowerAmplifier.MinDbm;
    }
}
