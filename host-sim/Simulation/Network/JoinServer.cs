using HarvestNode.Simulation.Air;
using static HarvestNode.Simulation.Network.BreachException;

namespace HarvestNode.Simulation.Network;

/// <summary>Checks join requests, and makes the accepts and their sessions.</summary>
internal sealed class JoinServer(long deviceEui, long joinEui, byte[] appKey)
{
    public const int DelaySeconds = 5;

    private const byte RequestType = 0x00, AcceptType = 0x20;
    private const int RequestBytes = 23;

    /// <summary>NetID 0 is for experiments, and owns the addresses under 0x02000000.</summary>
    private const int NetId = 0;
    private const uint FirstAddress = 0x01AB_CD00;

    private readonly ServerKey root = new(appKey);
    private long deviceNonce = -1;
    private int joinNonce;

    public static bool IsRequest(AirFrame frame) => frame.Bytes is [RequestType, ..];

    /// <summary>Every request must pass, whether or not the gateway hears it.</summary>
    public void Verify(AirFrame frame)
    {
        // After its type a request has the JoinEUI, the DevEUI, the DevNonce and the MIC.
        ReadOnlySpan<byte> bytes = frame.Bytes;
        Require(bytes.Length == RequestBytes, frame, "has the wrong length for a join request");
        Require(Wire.Number(bytes[1..9]) == joinEui && Wire.Number(bytes[9..17]) == deviceEui, frame, "has another device's EUIs");
        Require(bytes[19..].SequenceEqual(root.Mic(bytes[..19])), frame, "has a wrong MIC");
        Require(Wire.Number(bytes[17..19]) > deviceNonce, frame, "has a DevNonce that is no higher than the last");
        deviceNonce = Wire.Number(bytes[17..19]);
    }

    /// <summary>Starts a session for the last request. Each has an address of its own.</summary>
    public ServerSession NewSession()
    {
        joinNonce++;
        byte[] Key(byte kind) =>
            root.Encrypt([kind, .. Wire.Bytes(joinNonce, 3), .. Wire.Bytes(NetId, 3), .. Wire.Bytes(deviceNonce, 2), .. new byte[7]]);
        return new ServerSession(FirstAddress + (uint)joinNonce, Key(1), Key(2));
    }

    /// <summary>The accept for the last session. The server decrypts it, so that a device needs only AES's encryption to read it.</summary>
    public byte[] Accept(DeviceRecord device, byte[] channelList)
    {
        byte[] fields =
        [
            .. Wire.Bytes(joinNonce, 3), .. Wire.Bytes(NetId, 3), .. Wire.Bytes(device.Session.Address, 4),
            (byte)((device.FirstWindowOffset << 4) | device.SecondWindowRate), (byte)device.DelaySeconds, .. channelList,
        ];
        return [AcceptType, .. root.Decrypt([.. fields, .. root.Mic([AcceptType, .. fields])])];
    }
}
