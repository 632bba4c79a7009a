using System.Runtime.ExceptionServices;
using HarvestNode.Devices;
using HarvestNode.Simulation.Air;
using HarvestNode.Simulation.Results;
using static HarvestNode.Simulation.Network.BreachException;

namespace HarvestNode.Simulation.Network;

/// <summary>
/// A gateway and a LoRaWAN network server behind the true channel. Every frame is checked, heard or not, and one that breaks the
/// specification ends the run with a <see cref="BreachException"/>. Nothing in this folder uses the node's protocol code or tables.
/// </summary>
internal sealed class SimulatedNetwork : IFarEnd
{
    /// <summary>A receiver locks on to a downlink if it hears so many of the preamble's symbols.</summary>
    private const int LockSymbols = 5, PreambleSymbols = 8;

    /// <summary>A chip sets its power in whole dB.</summary>
    private const double RoundingDb = 0.5;

    private readonly Registration registration;
    private readonly Ether ether;
    private readonly Func<int> powerLosses;
    private readonly NetworkTally tally;
    private readonly NetworkGateway gateway;
    private readonly OrderQueue orders;
    private readonly NetworkServer server;

    // The session in use, and those accepted since. The device's first uplink in one of them ends the earlier ones.
    private readonly List<(DeviceRecord Device, UplinkAudit Audit)> sessions = [];
    private UplinkAudit? audit;
    private Reply? coming;

    /// <param name="powerLosses">How often the node has lost its power so far.</param>
    /// <param name="account">Takes each payload of messages, whether it arrived, and the time.</param>
    public SimulatedNetwork(Registration registration, Ether ether, Func<int> powerLosses, Action<byte[], bool, double> account)
    {
        (this.registration, this.ether, this.powerLosses) = (registration, ether, powerLosses);
        tally = new NetworkTally(ether, account);
        gateway = new NetworkGateway(Plan, registration.AntennaGainDb, RandomStreams.Gateway(registration.Seed));
        orders = new OrderQueue(registration.Orders);
        server = new NetworkServer(Plan, gateway, orders, registration.DownlinksPerDay);
        if (registration.FixedSession is { } session)
        {
            Add(session);
        }
    }

    /// <summary>The node's loop logs an exception and sleeps, so the run must ask for this.</summary>
    public ExceptionDispatchInfo? Failure { get; private set; }

    private GatewayPlan Plan => registration.Plan;

    public void Hear(AirFrame frame, bool isWhole)
    {
        try
        {
            Take(frame, isWhole);
        }
        catch (Exception error)
        {
            Failure ??= ExceptionDispatchInfo.Capture(error);
            throw;
        }
    }

    public (AirFrame Frame, double SnrDb)? Answer(long? frequencyHz, int rung, double fromSeconds, double untilSeconds)
    {
        if (coming is not { Frame: var frame } reply || frame.FrequencyHz != frequencyHz || frame.Rung != rung)
        {
            return null;
        }

        double symbolSeconds = LoRaRung.SymbolMicroseconds(rung) * 1e-6;
        double overlapSeconds =
            Math.Min(untilSeconds, frame.StartSeconds + PreambleSymbols * symbolSeconds) - Math.Max(fromSeconds, frame.StartSeconds);
        if (overlapSeconds < LockSymbols * symbolSeconds)
        {
            return null;
        }

        double? snrDb = ether.Carry(frame, 0);
        EndDownlink(isHeard: snrDb is not null);
        if (snrDb is not null && reply.Counter is not null)
        {
            audit!.NoteArrival(reply, powerLosses());
        }

        return snrDb is null ? null : (frame, snrDb.Value);
    }

    /// <summary>Ends the run.</summary>
    public NetworkResult Close()
    {
        EndDownlink(isHeard: false);
        return tally.Close() with { MostDownlinksInADay = (long)server.Downlinks.Most, OrdersWaiting = orders.Count };
    }

    private void Take(AirFrame frame, bool isWhole)
    {
        EndDownlink(isHeard: false);
        ServerRate rate = Array.Find(Plan.UplinkRates, each => each.Rung == frame.Rung)
            ?? throw new BreachException(frame, "has a data rate that the region does not allow");
        Require(frame.FrequencyHz is not null, frame, "was not tuned to a public network");
        double mostEirpDbm = Plan.DeviceEirpDbm + RoundingDb;
        Require(frame.Dbm + registration.AntennaGainDb < mostEirpDbm, frame, "has more power than the region allows");
        double? snrDb = isWhole && gateway.Hears(frame.FrequencyHz!.Value) ? ether.Carry(frame, 0) : null;
        coming = JoinServer.IsRequest(frame) ? HearJoin(frame, rate, snrDb) : HearData(frame, rate, snrDb, isWhole);
    }

    private Reply? HearJoin(AirFrame frame, ServerRate rate, double? snrDb)
    {
        JoinServer joins = registration.Joins ?? throw new BreachException(frame, "asks to join, though the device has fixed keys");
        joins.Verify(frame);
        Require(Plan.Allows(frame.FrequencyHz!.Value, rate, null), frame, "is not on a channel for joining");
        tally.AddJoinRequest(frame, isHeard: snrDb is not null);
        return snrDb is null ? null : server.Accept(joins, Add(joins.NewSession()), frame, rate);
    }

    private Reply? HearData(AirFrame frame, ServerRate rate, double? snrDb, bool isWhole)
    {
        uint address = ServerSession.AddressOf(frame);
        int index = sessions.FindIndex(each => each.Device.Session.Address == address);
        Require(index >= 0, frame, "has the address of no current session");
        sessions.RemoveRange(0, index);
        if (audit != sessions[0].Audit && registration.Joins is not null)
        {
            tally.AddJoin();
        }

        (DeviceRecord device, audit) = sessions[0];
        Require(Plan.Allows(frame.FrequencyHz!.Value, rate, device), frame, "is on a channel that the device was never given");
        OpenedUplink uplink = device.Session.Open(frame, rate);
        tally.AddUplink(uplink, isNew: audit.Check(uplink, powerLosses()), isWhole, isHeard: snrDb is not null);
        return snrDb is null ? null : server.Answer(device, uplink, rate, snrDb.Value);
    }

    private DeviceRecord Add(ServerSession session)
    {
        var device = new DeviceRecord(Plan, session) { DelaySeconds = registration.WindowDelaySeconds };
        sessions.Add((device, new UplinkAudit(device)));
        return device;
    }

    // A downlink goes on the air whether or not the node listens, so one that was missed is noted at the next uplink.
    private void EndDownlink(bool isHeard)
    {
        if (coming is not null)
        {
            tally.AddDownlink(coming, isHeard);
            coming = null;
        }
    }
}
