using HarvestNode.Simulation.Air;
using HarvestNode.Weather;
using static HarvestNode.Simulation.Network.BreachException;

namespace HarvestNode.Simulation.Network;

/// <summary>
/// Holds one session's uplinks to the specification. Unlike a server, it sees those that are lost, and knows which downlinks arrived.
/// </summary>
internal sealed class UplinkAudit(DeviceRecord device)
{
    private readonly HashSet<Cid> everAsked = [];
    private readonly RollingSum limitedSeconds = new(Harvest.HourSeconds);
    private OpenedUplink? last;
    private int transmissions;
    private int mostTransmissions = 1;
    private bool mayAcknowledge;
    private (Reply Reply, int PowerLosses)? arrived;

    /// <param name="powerLosses">How often the node has lost its power so far. A loss excuses it from answering.</param>
    public void NoteArrival(Reply reply, int powerLosses)
    {
        arrived = (reply, powerLosses);
        mayAcknowledge |= reply.Orders > 0;
        everAsked.UnionWith(reply.Requests.Select(request => request.Cid));

        // NbTrans ends a LinkADRReq. A node that loses its power before it has stored a lower one keeps the old.
        if (reply.Requests.FirstOrDefault(request => request.Cid == Cid.LinkAdr) is { } adr)
        {
            mostTransmissions = Math.Max(mostTransmissions, adr.Bytes[^1] & 0xF);
        }
    }

    /// <summary>True if the uplink is a new one, and false if it repeats the last.</summary>
    public bool Check(OpenedUplink uplink, int powerLosses)
    {
        AirFrame frame = uplink.Frame;
        if (device.Duty < 1)
        {
            Require(limitedSeconds.At(frame.StartSeconds) <= device.Duty * Harvest.HourSeconds, frame, "exceeds a DutyCycleReq's limit");
            limitedSeconds.Add(frame.StartSeconds, frame.AirSeconds);
        }

        if (uplink.Counter == last?.Counter)
        {
            Require(frame.Bytes.SequenceEqual(last.Frame.Bytes), frame, "has the counter of another frame");
            Require(++transmissions <= mostTransmissions, frame, "is repeated more often than NbTrans allows");
            Require(arrived is null, frame, "is repeated after a downlink has come");
            return false;
        }

        CheckNew(uplink, powerLosses);
        (last, transmissions, arrived) = (uplink, 1, null);
        return true;
    }

    // The network asks for nothing that a device may refuse.
    private static bool Agrees(UplinkCommand answer) => answer.Cid switch
    {
        Cid.LinkAdr or Cid.RxParamSetup => answer.Data[0] == 0b111,
        Cid.NewChannel or Cid.DlChannel => answer.Data[0] == 0b11,
        _ => true,
    };

    private void CheckNew(OpenedUplink uplink, int powerLosses)
    {
        AirFrame frame = uplink.Frame;
        bool acknowledges = uplink.Control.HasFlag(ControlBits.Acknowledges);
        Require(last is null || uplink.Counter > last.Counter, frame, "has a lower counter than the last");
        Require(!uplink.Control.HasFlag(ControlBits.Pending), frame, "claims class B");
        Require(mayAcknowledge || !acknowledges, frame, "acknowledges a downlink that did not ask for it");
        foreach (UplinkCommand answer in uplink.Commands.Where(command => command.IsAnswer))
        {
            Require(everAsked.Contains(answer.Cid), frame, $"answers a {answer.Cid}Req that never reached it");
            Require(Agrees(answer), frame, $"refuses a valid {answer.Cid}Req");
        }

        if (arrived is var (reply, losses) && losses == powerLosses)
        {
            Require(reply.Orders == 0 || acknowledges, frame, "does not acknowledge a confirmed downlink");
            foreach (MacRequest request in reply.Requests)
            {
                Require(uplink.Commands.Any(command => command.Cid == request.Cid), frame, $"does not answer a {request.Cid}Req");
            }
        }

        mayAcknowledge &= !acknowledges;
    }
}
