using System;
using HarvestNode.Node.Bytes;

namespace HarvestNode.Radios.Frames;

/// <summary>Encrypts and checks one session's data frames, as in sections 4.3.3 and 4.4 of LoRaWAN 1.0.4.</summary>
internal sealed class FrameCipher(IBlockCipher network, IBlockCipher application)
{
    /// <summary>
    /// An estimate of one block of <see cref="TableAes"/> on an ESP32, with the work around it. It is the device benchmark "Frame",
    /// scaled for a processor that is taken to be 65 to 650 times slower than nanoCLR's desktop host.
    /// </summary>
    public const int BlockMicroseconds = 2000;

    private const int BlockBytes = TableAes.BlockBytes;
    private const int KeystreamBlock = 0x01;
    private const int CheckBlock = 0x49;

    private readonly Cmac cmac = new(network);
    private readonly ByteWriter block = new(new byte[BlockBytes]);
    private Session? session;

    public static FrameCipher WithTables() => new(new TableAes(), new TableAes());

    /// <summary>The estimated time to encrypt a frame of this length and give it its check.</summary>
    public static int SealingMicroseconds(int length) =>
        (Blocks(length - DataFrame.OverheadBytes) + CheckBlocks(length)) * BlockMicroseconds;

    /// <summary>The same to check it, and to decrypt the start of its payload.</summary>
    public static int CheckingMicroseconds(int length) => (CheckBlocks(length) + 1) * BlockMicroseconds;

    /// <summary>The keys are expanded only if the session is another than last time.</summary>
    public void Use(Session next)
    {
        if (session != next)
        {
            session = next;
            cmac.SetKey(next.NetworkKey);
            application.SetKey(next.ApplicationKey);
        }
    }

    /// <summary>Encrypts the payload in place, and writes the check.</summary>
    public void Seal(DataFrame frame, long counter)
    {
        Crypt(frame, counter, frame.Bytes, frame.PayloadAt, frame.PayloadBytes);
        AddToCheck(frame, counter);
        Array.Copy(cmac.End(), 0, frame.Bytes, frame.Length - DataFrame.CheckBytes, DataFrame.CheckBytes);
    }

    /// <summary>Whether a well-formed frame was sealed under this session with this counter.</summary>
    public bool IsGenuine(DataFrame frame, long counter)
    {
        AddToCheck(frame, counter);
        return cmac.EndsAs(frame.Bytes, frame.Length - DataFrame.CheckBytes);
    }

    /// <summary>Decrypts as much of the payload as the buffer holds, and leaves the frame as it is.</summary>
    public void Open(DataFrame frame, long counter, byte[] plain) =>
        Crypt(frame, counter, plain, 0, frame.PayloadBytes < plain.Length ? frame.PayloadBytes : plain.Length);

    private static int Blocks(int bytes) => (bytes + BlockBytes - 1) / BlockBytes;

    private static int CheckBlocks(int length) => 1 + Blocks(length - DataFrame.CheckBytes);

    // Port 0 holds commands for the network, which has only its own key.
    private void Crypt(DataFrame frame, long counter, byte[] result, int offset, int count)
    {
        IBlockCipher cipher = frame.Port == 0 ? network : application;
        byte[] payload = frame.Bytes, keystream = block.Buffer;
        for (int done = 0, from = frame.PayloadAt; done < count;)
        {
            FillBlock(KeystreamBlock, frame, counter, 1 + done / BlockBytes);
            cipher.Encrypt(keystream);
            for (int at = 0; at < BlockBytes && done < count; at++, done++)
            {
                result[offset + done] = (byte)(payload[from + done] ^ keystream[at]);
            }
        }
    }

    private void AddToCheck(DataFrame frame, long counter)
    {
        int count = frame.Length - DataFrame.CheckBytes;
        FillBlock(CheckBlock, frame, counter, count);
        cmac.Begin();
        cmac.Add(block.Buffer, BlockBytes);
        cmac.Add(frame.Bytes, count);
    }

    // The blocks Aᵢ and B₀ differ only in their first and last bytes. The two five-byte numbers bring their padding of zeros.
    private void FillBlock(int first, DataFrame frame, long counter, int last)
    {
        block.Position = 0;
        block.Integer(first, 5);
        block.Flag(frame.IsDownlink);
        block.UInt32(frame.Address);
        block.Integer(counter & uint.MaxValue, 5);
        block.Byte(last);
    }
}
