using System;
using HarvestNode.Node.Bytes;
using HarvestNode.Node.Storage;
using HarvestNode.Radios.Frames;

namespace HarvestNode.LoRaWan;

/// <summary>
/// Keeps the session in flash, keys in the clear. It is saved before each transmission and after each downlink, and outlasts any plan
/// with the same keys and region. Other keys or another region keep only DevNonce and the sub-bands' debts. Another sub-band keeps the
/// session on that sub-band's channels, or starts the back-off anew if the node has not joined.
/// </summary>
/// <remarks>
/// <code>
/// Bytes      Field of the body, little-endian
/// 4, 4       Next DevNonce. Last JoinNonce, or -1
/// 4, 1, 1    CRC-32 of the plan's keys. LoRaWanRegion. Sub-band, or 0
/// 10 × 8     AirWaits, as f64 in seconds: node time, silence owed, wait for asking the time, time spent joining, six debts
/// 4, 4       Join-requests so far. State of the random numbers
/// 1          Flags from bit 0: joined, steered, uplink dwell, downlink dwell, acknowledgement owed, data due, time just told
/// 4, 16, 16  DevAddr, NwkSKey, AppSKey
/// 8, 8, 4, 4 Next FCntUp. Last FCntDown, or -1. ADR_ACK_CNT. The second window's frequency in Hz
/// 8 × 1      Data rate, power index, NbTrans, first window's offset, second window's rate, delay in s, duty exponent, EIRP in dBm
/// 1, n       The length of the answers owed, and their bytes
/// 114 or 19  ListedChannels or GridChannels
/// </code>
/// </remarks>
internal sealed class SessionFile(IStorage storage, LoRaWanSettings settings, MacSession session)
{
    /// <summary>"HNLW".</summary>
    private const int Magic = 0x574C4E48;
    private const int Version = 1;

    /// <summary>The heading, the timers, the session, its answers and the longest list of channels.</summary>
    private const int MostBytes = 14 + AirWaits.PackedBytes + 77 + 1 + MacAnswers.MostBytes + 114;

    private readonly TwinFiles files = new(storage, new byte[MostBytes + TwinFiles.FrameBytes], "wan0.bin", "wan1.bin", Magic, Version);
    private readonly uint keysCrc = KeysCrc(settings);
    private bool isLoaded;

    /// <summary>Reads the flash once in a boot, and lets the session's timers run up to now.</summary>
    public void Open(double nowSeconds)
    {
        if (!isLoaded)
        {
            Load();
            isLoaded = true;
        }

        bool wentBack = nowSeconds < session.Waits.NowSeconds;
        session.Waits.MoveTo(nowSeconds, mayHaveJumped: session.HasToldTime);
        if (wentBack || session.HasToldTime)
        {
            // A clock that has gone back by itself needs the network's time. Without the save, each boot would find the same waits.
            session.Waits.ClockSeconds = session.HasToldTime ? session.Waits.ClockSeconds : 0;
            session.HasToldTime = false;
            Save();
        }
    }

    public void Save()
    {
        ByteWriter writer = files.Begin();
        writer.Int32(session.NextDevNonce);
        writer.Int32(session.LastJoinNonce);
        writer.UInt32(keysCrc);
        writer.Byte((int)settings.Region);
        writer.Byte(settings.SubBand);
        session.Waits.Pack(writer);
        session.Pack(writer);
        files.Save();
    }

    private static uint KeysCrc(LoRaWanSettings settings)
    {
        var writer = new ByteWriter(new byte[Session.PackedBytes]);
        settings.PackKeys(writer);
        return Crc.Of32(writer.Buffer, 0, writer.Position, 0);
    }

    private void Load()
    {
        // A damaged copy may have been the newer one, and each copy uses up at most one nonce or counter.
        int skipped = files.HasDamagedCopy() ? 1 : 0;
        ByteReader reader = files.Open();
        if (files.IsRuined)
        {
            throw new InvalidOperationException("the LoRaWAN session is damaged: erase the board, and give it new keys");
        }

        session.NextDevNonce = reader.Int32() + skipped;
        int joinNonce = reader.Int32();
        bool hasSameKeys = reader.UInt32() == keysCrc && !reader.Failed;
        bool hasSameRegion = reader.Byte() == (int)settings.Region, hasSameSubBand = reader.Byte() == settings.SubBand;
        session.LastJoinNonce = hasSameKeys ? joinNonce : MacSession.NoNonce;
        session.Waits.Unpack(reader);
        if (hasSameKeys && hasSameRegion)
        {
            session.Unpack(reader);
            session.NextUplink += skipped;
        }

        if (!hasSameKeys || !hasSameRegion || (!hasSameSubBand && !session.IsJoined))
        {
            Begin();
        }
        else if (!hasSameSubBand)
        {
            session.Channels.Reset();
        }

        // The damaged file takes the skip, so that the sound one takes the next use, even if this one never holds anything again.
        if (skipped > 0)
        {
            Save();
        }
    }

    private void Begin()
    {
        session.Reset();
        Session? fixedKeys = settings.FixedSession;
        if (fixedKeys != null)
        {
            session.IsJoined = true;
            session.Address = fixedKeys.Address;
            Array.Copy(fixedKeys.NetworkKey, session.Keys.NetworkKey, Session.KeyBytes);
            Array.Copy(fixedKeys.ApplicationKey, session.Keys.ApplicationKey, Session.KeyBytes);
        }

        // Anyone can watch which channels are drawn, so the seed comes from the node's name and not from a key.
        long name = fixedKeys != null ? fixedKeys.Address : settings.Identity!.DeviceEui & long.MaxValue;
        session.RandomState = 1 + (int)(name % (int.MaxValue - 1));
        session.Draw(1);
    }
}
