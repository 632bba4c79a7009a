using HarvestNode.Devices.Buses;
using HarvestNode.Node.Bytes;
using HarvestNode.Node.Payloads;
using HarvestNode.Node.Ports;

namespace HarvestNode.DeviceTests.Wiring;

/// <summary>
/// Just enough of an SX1262, the gauges and an RV-3028 to let their drivers run on nanoCLR. It keeps a CRC of every byte written,
/// so that a run there can be compared with one on .NET, where the full models check the drivers.
/// </summary>
internal sealed class ScriptedBuses : IBuses, IBusTimer, ISpiChip, II2cChip, ITwoWayPin, IAnalogPin, IPayloads, IConsole
{
    // The SX1262's interrupts and commands.
    public const int RxDone = 2;
    private const int TxDone = 1;
    private const int TimedOut = 0x200;
    private const int WriteBuffer = 0x0E;
    private const int GetIrqStatus = 0x12;
    private const int GetRxBufferStatus = 0x13;
    private const int GetPacketStatus = 0x14;
    private const int ReadRegister = 0x1D;
    private const int ReadBuffer = 0x1E;
    private const int SetRx = 0x82;
    private const int SetTx = 0x83;

    public uint Written;
    public int Interrupts = TxDone;
    public string LastLine = "";
    public int SentLength;

    /// <summary>What a receive window hears. Without it the window times out.</summary>
    public byte[]? Reply { get; set; }

    private readonly byte[] packet = new byte[255];
    private int packetBytes;
    private long sent = 0xFFFFFF00;

    public IBusTimer Timer => this;

    public long Microseconds { get; private set; }

    public bool IsHigh { get; set; }

    public bool IsListening => true;

    public II2cChip OpenI2c(int sdaPin, int sclPin, int address) => this;

    public ISpiChip OpenSpi(int clockPin, int mosiPin, int misoPin, int selectPin) => this;

    public IOutputPin OpenOutput(int pin, bool high) => this;

    public IInputPin OpenInput(int pin, bool pullUp) => this;

    public ITwoWayPin OpenTwoWay(int pin) => this;

    public IAnalogPin OpenAnalog(int pin) => this;

    public double ReadVolts() => 0.75;

    public void Wait(int microseconds) => Microseconds += microseconds;

    public void Write(bool high) => Written ^= high ? 1u : 2u;

    public void WriteLine(string line) => LastLine = line;

    // The last packet written is also the one received.
    public void Transfer(byte[] write, byte[]? read, int count)
    {
        Write(write, 0, count);
        if (write[0] == WriteBuffer)
        {
            SentLength = packetBytes = count - 2;
            System.Array.Copy(write, 2, packet, 0, packetBytes);
        }
        else if (write[0] == SetTx)
        {
            Interrupts = TxDone;
        }
        else if (write[0] == SetRx && write[1] != 0xFF)
        {
            // A receive window has a time-out. A receiver that listens for ever sends all ones in its place.
            Interrupts = Reply == null ? TimedOut : RxDone;
            packetBytes = Reply == null ? 0 : Reply.Length;
            Reply?.CopyTo(packet, 0);
        }
        else if (write[0] == ReadBuffer)
        {
            System.Array.Copy(packet, 0, read!, 3, count - 3);
        }
        else if (read != null)
        {
            Answer(read, count, RadioAnswer(write[0]));
        }
    }

    public bool Write(byte[] bytes, int offset, int count)
    {
        Written = Crc.Of32(bytes, offset, count, Written);
        return true;
    }

    public bool WriteRead(byte[] write, int writeCount, byte[] read, int readCount)
    {
        Answer(read, readCount, RegisterValue(write[0]));
        return true;
    }

    public long QueuedBytes(int receiver) => 1_000_000;

    public long SentBytes(int receiver) => sent;

    public int Peek(int receiver, byte[] buffer, int offset, int room)
    {
        TestPattern.Fill(receiver, sent, buffer, offset, room);
        return room;
    }

    public void Consume(int receiver, long count) => sent += count;

    private static int RegisterValue(int register) => register switch
    {
        0x05 => 0x05A000, // The INA228's bus is at 4.5 V.
        0x04 => 0xFFFFF0, // Its shunt is just below zero.
        0x1B => 0x01020390, // The RV-3028 has a time after 2038.
        0x02 => 0xC800, // The MAX17048's cell is at 4 V.
        _ => 2, // A conversion has finished.
    };

    private static void Answer(byte[] read, int count, int value)
    {
        for (int at = count - 1; at >= 0; at--, value >>= 8)
        {
            read[at] = (byte)(value & 0xFF);
        }
    }

    private int RadioAnswer(int command) => command switch
    {
        GetIrqStatus => Interrupts,
        GetRxBufferStatus => packetBytes << 8,
        GetPacketStatus => 0xDDE3FF, // −110.5 dBm and −7.25 dB.
        ReadRegister => 0x1424, // The sync word after a reset.
        _ => 0,
    };
}
