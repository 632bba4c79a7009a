using System;
using HarvestNode.Node.Bytes;

namespace HarvestNode.LoRaWan;

/// <summary>The CID that a MAC command's request and answer share.</summary>
internal enum MacCommand
{
    LinkCheck = 0x02,
    LinkAdr = 0x03,
    DutyCycle = 0x04,
    RxParamSetup = 0x05,
    DevStatus = 0x06,
    NewChannel = 0x07,
    RxTimingSetup = 0x08,
    TxParamSetup = 0x09,
    DlChannel = 0x0A,
    DeviceTime = 0x0D,
}

/// <summary>The answers that the network is owed, in order. A sticky one is repeated until a downlink shows that it has arrived.</summary>
internal sealed class MacAnswers
{
    /// <summary>Enough for 32 of the longest. LoRaMac-node queues 32 of any length.</summary>
    public const int MostBytes = 96;

    public readonly byte[] Bytes = new byte[MostBytes];

    public int Length { get; private set; }

    public bool HasSticky
    {
        get
        {
            int at = 0;
            while (at < Length && !IsSticky((MacCommand)Bytes[at]))
            {
                at += Size((MacCommand)Bytes[at]);
            }

            return at < Length;
        }
    }

    /// <param name="value">The answer's bytes, if it has any, the first lowest.</param>
    public void Add(MacCommand command, int value = 0)
    {
        int end = Length + Size(command);
        for (int bits = (int)command | (value << 8); end <= MostBytes && Length < end; bits >>= 8)
        {
            Bytes[Length++] = (byte)(bits & 0xFF);
        }
    }

    public void Clear() => Length = 0;

    /// <summary>The length of the first answers, as far as they fit whole in so many bytes.</summary>
    public int Fitting(int bytes)
    {
        int end = 0;
        while (end < Length && end + Size((MacCommand)Bytes[end]) <= bytes)
        {
            end += Size((MacCommand)Bytes[end]);
        }

        return end;
    }

    /// <summary>
    /// Keeps the sticky answers, sent or not, where LoRaMac-node drops those that did not fit. The network asks again for any other.
    /// </summary>
    public void KeepSticky()
    {
        int end = Length;
        Length = 0;
        for (int at = 0; at < end;)
        {
            var command = (MacCommand)Bytes[at];
            at += Size(command);
            if (IsSticky(command))
            {
                Add(command, Bytes[at - 1]);
            }
        }
    }

    public void Pack(ByteWriter writer)
    {
        writer.Byte(Length);
        writer.Bytes(Bytes, 0, Length);
    }

    public void Unpack(ByteReader reader)
    {
        Length = reader.Byte();
        Array.Copy(reader.Buffer, reader.Position, Bytes, 0, Length);
        reader.Skip(Length);
    }

    private static bool IsSticky(MacCommand command) =>
        command is MacCommand.RxParamSetup or MacCommand.RxTimingSetup or MacCommand.TxParamSetup or MacCommand.DlChannel;

    private static int Size(MacCommand command) => command switch
    {
        MacCommand.DutyCycle or MacCommand.RxTimingSetup or MacCommand.TxParamSetup => 1,
        MacCommand.DevStatus => 3,
        _ => 2,
    };
}
