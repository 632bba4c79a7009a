using HarvestNode.Simulation.Air;
using static HarvestNode.Simulation.Network.BreachException;

namespace HarvestNode.Simulation.Network;

/// <summary>The bits of a data frame's FCtrl.</summary>
[Flags]
internal enum ControlBits
{
    None = 0,

    /// <summary>In a downlink, more is waiting. In an uplink, class B.</summary>
    Pending = 0x10,
    Acknowledges = 0x20,
    AsksForAnswer = 0x40,
    Adr = 0x80,
}

/// <summary>A data frame from the device, verified and decrypted.</summary>
/// <param name="Payload">Empty unless the port is an application's.</param>
internal sealed record OpenedUplink(
    AirFrame Frame, long Counter, bool IsConfirmed, ControlBits Control, UplinkCommand[] Commands, int? Port, byte[] Payload);

/// <summary>A session's keys and counters, and LoRaWAN 1.0.4's data frames under them.</summary>
internal sealed class ServerSession(uint address, byte[] networkKey, byte[] applicationKey)
{
    public const int MostOptionBytes = 15;
    public const int MessagePort = 1, OrderPort = 2;

    /// <summary>MHDR, DevAddr, FCtrl and FCnt.</summary>
    private const int HeaderBytes = 8;
    private const int ControlAt = 5, CounterAt = 6;
    private const int LastApplicationPort = 223;
    private const byte UnconfirmedUp = 0x40, UnconfirmedDown = 0x60, ConfirmedUp = 0x80, ConfirmedDown = 0xA0;
    private const byte Up = 0, Down = 1;

    /// <summary>The first bytes of the specification's blocks A, for the cipher's stream, and B0, for the MIC.</summary>
    private const byte CipherBlock = 0x01, MicBlock = 0x49;

    private readonly ServerKey network = new(networkKey);
    private readonly ServerKey application = new(applicationKey);

    public uint Address => address;

    /// <summary>The counter of the last uplink that the network heard.</summary>
    public long HeardCounter { get; set; } = -1;

    public long NextDownCounter { get; set; }

    public static uint AddressOf(AirFrame frame)
    {
        Require(frame.Bytes is [UnconfirmedUp or ConfirmedUp, ..], frame, "is neither a join request nor a data uplink");
        Require(frame.Bytes.Length >= HeaderBytes + ServerKey.MicBytes, frame, "is too short for a data frame");
        return (uint)Wire.Number(frame.Bytes.AsSpan(1, 4));
    }

    public OpenedUplink Open(AirFrame frame, ServerRate rate)
    {
        byte[] body = frame.Bytes[..^ServerKey.MicBytes];

        // Only the counter's lower half is sent. A server takes the first counter with that half from the last that it heard.
        long from = Math.Max(0, HeardCounter);
        long counter = from + (ushort)(Wire.Number(body.AsSpan(CounterAt, 2)) - from);
        Require(frame.Bytes.AsSpan(body.Length).SequenceEqual(Mic(Up, counter, body)), frame, "has a wrong MIC, or an old counter");

        int portAt = HeaderBytes + (body[ControlAt] & MostOptionBytes);
        Require(portAt <= body.Length, frame, "ends inside its options");
        int? port = portAt < body.Length ? body[portAt] : null;
        byte[] options = body[HeaderBytes..portAt];
        byte[] plain = port is null ? [] : Crypt(Up, counter, port.Value, body[(portAt + 1)..]);
        Require(port != 0 || options.Length == 0, frame, "has commands both as options and on port 0");
        Require(port is null or <= LastApplicationPort, frame, "uses a reserved port");
        Require(options.Length + plain.Length <= rate.MostBytes, frame, "is too long for its data rate");
        UplinkCommand[] commands = UplinkCommand.ReadAll(port == 0 ? plain : options, frame);
        var control = (ControlBits)(body[ControlAt] & ~MostOptionBytes);
        return new OpenedUplink(frame, counter, body[0] == ConfirmedUp, control, commands, port, port == 0 ? [] : plain);
    }

    /// <summary>
    /// A downlink with the next counter. It is confirmed if it has orders. Commands too long for options go on port 0.
    /// A real server leaves out the port of an empty payload. This one keeps it, since tshark 4.0 cannot read a frame without.
    /// </summary>
    public byte[] Seal(ControlBits control, byte[] commands, byte[] orders)
    {
        (byte[] options, int port, byte[] payload) = commands.Length > MostOptionBytes
            ? ([], 0, commands)
            : (commands, orders.Length > 0 ? OrderPort : MessagePort, orders);
        byte[] body =
        [
            orders.Length > 0 ? ConfirmedDown : UnconfirmedDown, .. Wire.Bytes(address, 4), (byte)((int)control | options.Length),
            .. Wire.Bytes(NextDownCounter, 2), .. options, (byte)port, .. Crypt(Down, NextDownCounter, port, payload),
        ];
        return [.. body, .. Mic(Down, NextDownCounter, body)];
    }

    private byte[] Block(byte first, byte direction, long counter, int last) =>
        [first, 0, 0, 0, 0, direction, .. Wire.Bytes(address, 4), .. Wire.Bytes(counter, 4), 0, (byte)last];

    private byte[] Mic(byte direction, long counter, byte[] body) =>
        network.Mic([.. Block(MicBlock, direction, counter, body.Length), .. body]);

    private byte[] Crypt(byte direction, long counter, int port, byte[] data)
    {
        byte[] result = [.. data];
        for (int block = 0; block * ServerKey.BlockBytes < data.Length; block++)
        {
            byte[] stream = (port == 0 ? network : application).Encrypt(Block(CipherBlock, direction, counter, block + 1));
            for (int at = block * ServerKey.BlockBytes; at < Math.Min(data.Length, (block + 1) * ServerKey.BlockBytes); at++)
            {
                result[at] ^= stream[at % ServerKey.BlockBytes];
            }
        }

        return result;
    }
}
