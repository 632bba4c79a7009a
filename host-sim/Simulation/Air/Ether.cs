using System.Text.Json.Nodes;
using HarvestNode.Devices;
using HarvestNode.Radios.Frames;
using HarvestNode.Simulation.Board;
using HarvestNode.Simulation.Channels;

namespace HarvestNode.Simulation.Air;

/// <summary>Carries LoRa packets over a run's true channel, which is the same both ways, and saves them if that is asked for.</summary>
/// <param name="log">Takes a line of JSON for each packet.</param>
internal sealed class Ether(TrueChannel channel, Supply supply, long frequencyHz, TextWriter? log)
{
    /// <summary>An SX1262 reports no higher SNR than about this.</summary>
    private const double HighestSnrDb = 12;

    /// <summary>AES changes nothing in a run but the bytes, so it is left out when nobody will see those.</summary>
    public FrameCipher NewCipher() => log is null ? new FrameCipher(new NoCipher(), new NoCipher()) : FrameCipher.WithTables();

    /// <summary>The SNR with which a packet arrives, or null if it is lost. Nothing arrives after the run has ended.</summary>
    public double? Carry(AirFrame frame, int receiver)
    {
        double noiseDbm = channel.LoRaNoiseDbmPerHz + 10 * Math.Log10(LoRaRung.BandwidthHz(frame.Rung));
        double snrDb = frame.Dbm - channel.DrawLossDb(receiver, frame.StartSeconds) - noiseDbm;
        bool isLost = channel.Happens(FrameErrors.LoRa(LoRaRung.SpreadingFactor(frame.Rung), snrDb, frame.Bytes.Length));
        return isLost || frame.EndSeconds > supply.EndSeconds ? null : Math.Min(snrDb, HighestSnrDb);
    }

    /// <summary>Writes a line of the frames file. Its time is the frame's start, and its receiver counts from 1.</summary>
    /// <param name="counter">All 32 bits of the frame's counter. It is null for the frames of a join.</param>
    public void Log(AirFrame frame, int receiver, long? counter, bool isUp, bool isHeard) => log?.WriteLine(new JsonObject
    {
        ["time_s"] = frame.StartSeconds,
        ["direction"] = isUp ? "up" : "down",
        ["receiver"] = receiver + 1,
        ["frequency_hz"] = frame.FrequencyHz ?? frequencyHz,
        ["bandwidth_hz"] = LoRaRung.BandwidthHz(frame.Rung),
        ["spreading_factor"] = LoRaRung.SpreadingFactor(frame.Rung),
        ["power_dbm"] = frame.Dbm,
        ["airtime_s"] = Math.Round(frame.AirSeconds, 6),
        ["heard"] = isHeard,
        ["counter"] = counter,
        ["hex"] = Convert.ToHexString(frame.Bytes),
    }.ToJsonString());

    private sealed class NoCipher : IBlockCipher
    {
        public void SetKey(byte[] key)
        {
            // It has none.
        }

        public void Encrypt(byte[] block)
        {
            // The block stays as it is.
        }
    }
}
