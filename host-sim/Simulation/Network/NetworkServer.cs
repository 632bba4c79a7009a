using HarvestNode.Simulation.Air;
using HarvestNode.Weather;

namespace HarvestNode.Simulation.Network;

/// <summary>A downlink on the air, and what it asks of the device.</summary>
/// <param name="Counter">Null for a join accept.</param>
/// <param name="Orders">How many it carries. With any, it is confirmed.</param>
internal sealed record Reply(AirFrame Frame, long? Counter, IReadOnlyList<MacRequest> Requests, int Orders);

/// <summary>Decides on the downlink after each join request and uplink that the gateway hears. It knows only what it has heard.</summary>
/// <param name="downlinksPerDay">
/// With so many in the last 24 hours, it sends only what the device calls for. The device cannot count a downlink that it neither asked for
/// nor heard, so a lossy day may hold one or two more.
/// </param>
internal sealed class NetworkServer(GatewayPlan plan, NetworkGateway gateway, OrderQueue orders, double downlinksPerDay)
{
    private (DeviceRecord Device, MacDialogue Dialogue)? active;
    private int ordersSent;

    public RollingSum Downlinks { get; } = new(Harvest.DaySeconds);

    /// <summary>The accept leaves out its list of channels where that would make it last too long.</summary>
    public Reply? Accept(JoinServer joins, DeviceRecord device, AirFrame request, ServerRate rate)
    {
        (DownlinkSlot first, DownlinkSlot second) = device.Windows(request, rate, JoinServer.DelaySeconds);
        foreach (DownlinkSlot slot in gateway.Free(first, second))
        {
            AirFrame? listing = gateway.TrySend(slot, joins.Accept(device, plan.ChannelList));
            if (listing is not null)
            {
                device.TakeChannelList();
            }

            if ((listing ?? gateway.TrySend(slot, joins.Accept(device, []))) is { } frame)
            {
                Downlinks.Add(frame.StartSeconds, 1);
                return new Reply(frame, null, [], 0);
            }
        }

        return null;
    }

    public Reply? Answer(DeviceRecord device, OpenedUplink uplink, ServerRate rate, double snrDb)
    {
        MacDialogue dialogue = Follow(device, uplink, rate, snrDb);
        MacRequest[] requests = dialogue.Wanted;
        byte[] replies = MacDialogue.Replies(uplink, rate, snrDb);

        double seconds = uplink.Frame.EndSeconds;
        bool isCalledFor = uplink.IsConfirmed || uplink.Control.HasFlag(ControlBits.AsksForAnswer) || replies.Length > 0;
        bool hasOwnReason = requests.Length > 0 || orders.DueAt(seconds) > 0 || uplink.Commands.Any(command => command.IsSticky);
        if (!isCalledFor && !(hasOwnReason && Downlinks.At(seconds) + 1 <= downlinksPerDay))
        {
            return null;
        }

        (DownlinkSlot first, DownlinkSlot second) = device.Windows(uplink.Frame, rate, device.DelaySeconds);
        Reply? reply = gateway.Free(first, second).Select(slot => TrySend(slot, device.Session, uplink, replies, requests))
            .FirstOrDefault(sent => sent is not null);
        if (reply is not null)
        {
            device.Session.NextDownCounter++;
            ordersSent = reply.Orders;
            dialogue.NoteSent(reply.Requests);
            Downlinks.Add(reply.Frame.StartSeconds, 1);
        }

        return reply;
    }

    // Takes in an uplink's acknowledgement and answers, and returns its session's dialogue.
    private MacDialogue Follow(DeviceRecord device, OpenedUplink uplink, ServerRate rate, double snrDb)
    {
        if (active?.Device != device)
        {
            active = (device, new MacDialogue(plan, device, uplink.Frame.EndSeconds));
            ordersSent = 0;
        }

        // A repetition says nothing of the downlinks since the first copy.
        MacDialogue dialogue = active.Value.Dialogue;
        if (uplink.Counter > device.Session.HeardCounter)
        {
            device.Session.HeardCounter = uplink.Counter;
            orders.Remove(uplink.Control.HasFlag(ControlBits.Acknowledges) ? ordersSent : 0);
            ordersSent = 0;
            dialogue.Follow(uplink, rate, snrDb);
        }

        return dialogue;
    }

    // The replies come first, then the orders, and then as many requests as fit. What is left waits for the next uplink.
    private Reply? TrySend(DownlinkSlot slot, ServerSession session, OpenedUplink uplink, byte[] replies, MacRequest[] wanted)
    {
        int due = orders.DueAt(uplink.Frame.EndSeconds);
        int orderCount = Math.Min(due, (slot.Rate.MostBytes - replies.Length) / OrderQueue.OrderBytes);
        byte[] payload = orders.First(orderCount);
        int room = orderCount > 0 ? Math.Min(ServerSession.MostOptionBytes, slot.Rate.MostBytes - payload.Length) : slot.Rate.MostBytes;

        List<byte> commands = [.. replies];
        List<MacRequest> requests = [];
        foreach (MacRequest request in wanted.TakeWhile(request => commands.Count + request.Bytes.Length <= room))
        {
            commands.AddRange(request.Bytes);
            requests.Add(request);
        }

        ControlBits control = ControlBits.Adr
            | (uplink.IsConfirmed ? ControlBits.Acknowledges : ControlBits.None)
            | (orderCount < due ? ControlBits.Pending : ControlBits.None);
        AirFrame? frame = gateway.TrySend(slot, session.Seal(control, [.. commands], payload));
        return frame is null ? null : new Reply(frame, session.NextDownCounter, requests, orderCount);
    }
}
