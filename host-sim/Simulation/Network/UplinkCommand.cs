using HarvestNode.Simulation.Air;

namespace HarvestNode.Simulation.Network;

/// <summary>A MAC command from the device.</summary>
internal sealed record UplinkCommand(Cid Cid, byte[] Data)
{
    public bool IsAnswer => Cid is not (Cid.LinkCheck or Cid.DeviceTime);

    /// <summary>Whether the device repeats this answer until it hears a downlink.</summary>
    public bool IsSticky => Cid is Cid.RxParamSetup or Cid.RxTimingSetup or Cid.TxParamSetup or Cid.DlChannel;

    public static UplinkCommand[] ReadAll(ReadOnlySpan<byte> bytes, AirFrame frame)
    {
        List<UplinkCommand> commands = [];
        while (!bytes.IsEmpty)
        {
            int length = (Cid)bytes[0] switch
            {
                Cid.LinkCheck or Cid.DutyCycle or Cid.RxTimingSetup or Cid.TxParamSetup or Cid.DeviceTime => 1,
                Cid.LinkAdr or Cid.RxParamSetup or Cid.NewChannel or Cid.DlChannel => 2,
                Cid.DevStatus => 3,
                _ => throw new BreachException(frame, $"has the unknown command {bytes[0]}"),
            };
            BreachException.Require(length <= bytes.Length, frame, "ends inside a command");
            commands.Add(new UplinkCommand((Cid)bytes[0], bytes[1..length].ToArray()));
            bytes = bytes[length..];
        }

        return [.. commands];
    }
}
