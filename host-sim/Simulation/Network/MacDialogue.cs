namespace HarvestNode.Simulation.Network;

/// <summary>The network's side of one session's MAC commands: it follows the device's answers, answers its requests, and asks.</summary>
internal sealed class MacDialogue(GatewayPlan plan, DeviceRecord device, double startSeconds)
{
    /// <summary>GPS time starts on 6 January 1980, and has left out 18 leap seconds since.</summary>
    private const long GpsAtUnixZero = 18 - 315_964_800;

    private readonly RateControl rates = new(plan, device);
    private readonly RoutineRequests routine = new(plan, device, startSeconds);
    private List<MacRequest> awaited = [];

    /// <summary>What the network would like to ask after the last uplink.</summary>
    public MacRequest[] Wanted { get; private set; } = [];

    /// <summary>The answers to LinkCheckReq and DeviceTimeReq.</summary>
    public static byte[] Replies(OpenedUplink uplink, ServerRate rate, double snrDb)
    {
        byte[] link = [(byte)Cid.LinkCheck, (byte)Math.Max(0, snrDb - rate.FloorDb), 1];

        // The time is that of the uplink's end, in seconds and 256ths.
        long ticks = (long)(256 * (World.StartUnixSeconds + GpsAtUnixZero + uplink.Frame.EndSeconds));
        byte[] time = [(byte)Cid.DeviceTime, .. Wire.Bytes(ticks >> 8, 4), (byte)ticks];
        bool Asks(Cid cid) => uplink.Commands.Any(command => command.Cid == cid);
        return [.. Asks(Cid.LinkCheck) ? link : [], .. Asks(Cid.DeviceTime) ? time : []];
    }

    /// <summary>Takes the answers in a new uplink. The audit has seen to it that they all agree.</summary>
    public void Follow(OpenedUplink uplink, ServerRate rate, double snrDb)
    {
        foreach (UplinkCommand answer in uplink.Commands)
        {
            if (awaited.Find(request => request.Cid == answer.Cid) is { } answered)
            {
                awaited.Remove(answered);
                answered.Granted();
            }
        }

        // A channel mask comes first, so that it cannot turn off a channel that the same downlink adds.
        Wanted = rates.After(uplink, rate, snrDb) is { } adr ? [adr, .. routine.Due(uplink)] : [.. routine.Due(uplink)];
    }

    public void NoteSent(IReadOnlyList<MacRequest> requests)
    {
        awaited = [.. requests];
        awaited.ForEach(request => request.Sent?.Invoke());
    }
}
