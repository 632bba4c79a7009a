using HarvestNode.Node.Journals;
using HarvestNode.Node.Payloads;
using HarvestNode.Simulation.Board;

namespace HarvestNode.Simulation.Results;

/// <summary>Offers the true bulk data to the node, and counts the bits that are offered, dropped, sent and lost.</summary>
internal sealed class BulkAccount : ITraffic, IPayloadSource, IDataLine
{
    /// <summary>Bulk data always has two queues.</summary>
    public const int Receivers = 2;

    /// <summary>An arrival this recent counts as having come at this very instant.</summary>
    private const double InstantSeconds = 1e-3;

    private readonly World world;
    private readonly Supply supply;
    private readonly IEnumerator<DataArrival> traffic;
    private DataArrival newest;
    private bool hasTraffic;
    private byte[] message = [];

    public BulkAccount(World world, Supply supply)
    {
        (this.world, this.supply) = (world, supply);
        traffic = DataArrival.InWholeBytes(world.Inflow.Data).GetEnumerator();
        hasTraffic = traffic.MoveNext();

        // The test pattern's queues have no limit, so its traffic is read a second time and not kept.
        Delays = new DelayMeter(receiver => IsPattern ? DataArrival.InWholeBytes(world.Inflow.Data) : Ledgers[receiver].TakeAccepted());
    }

    public BulkLedger[] Ledgers { get; } = [new(), new()];

    /// <summary>The node's own running totals.</summary>
    public JournalRecord Totals { get; set; } = new();

    public DelayMeter Delays { get; }

    public bool AllIsSent => QueuedBits(0) + QueuedBits(1) <= 0 && !hasTraffic;

    /// <summary>The next arrival, which stands for a sensor's signal that it has data.</summary>
    public double NextSeconds
    {
        get
        {
            CatchUp();
            return hasTraffic ? traffic.Current.TimeSeconds : double.PositiveInfinity;
        }
    }

    public bool IsLatched => false;

    private bool IsPattern => world.Plan.Source == SourceKind.TestPattern;

    double ITraffic.OfferedBits(int receiver) => Ledgers[receiver].ToldBits = OfferedBits(receiver);

    public double SentBits(int receiver) => 8.0 * Ledgers[receiver].SentBytes;

    public double LostBits(int receiver) => 8.0 * Ledgers[receiver].LostBytes;

    /// <summary>What fell due while the node could not take it in counts as dropped too.</summary>
    public double DroppedBits(int receiver) => IsPattern ? 0 : Math.Max(0, OfferedBits(receiver) - 8.0 * Ledgers[receiver].AcceptedBytes);

    public double QueuedBits(int receiver) => OfferedBits(receiver) - DroppedBits(receiver) - SentBits(receiver);

    /// <summary>What came at this very instant, of the bits that <see cref="QueuedBits"/> has counted.</summary>
    public double JustOfferedBits(int receiver) => supply.Seconds - newest.TimeSeconds < InstantSeconds ? newest.Bits(receiver) : 0;

    public BulkBalance Balance(int receiver)
    {
        BulkLedger ledger = Ledgers[receiver];
        double untoldBits = IsPattern ? OfferedBits(receiver) - ledger.ToldBits : 0;
        return new BulkBalance(
            ledger.AiredBits,
            RewoundBits: 8.0 * ledger.RewoundBytes(NodesPlace(receiver)),
            HeldBits: untoldBits + 8.0 * (TakenBytes(receiver) - NodesPlace(receiver)));
    }

    /// <summary>Stands in for an application that queues, as one message, whatever has come since it was last called.</summary>
    public void Sample(double timeSeconds, IOutbox outbox)
    {
        for (int receiver = 0; receiver < Receivers; receiver++)
        {
            long bytes = OfferedBytes(receiver) - Totals[JournalField.OfferedBytes + receiver];
            int count = (int)Math.Clamp(bytes, 0, 2L * PlanRules.MaxQueueBytes);
            message = message.Length < count ? new byte[count] : message;
            outbox.TryQueue(receiver, message, 0, count);
        }
    }

    /// <summary>Notes what the node's queues have taken in since the last look.</summary>
    public void NoteQueues()
    {
        if (IsPattern)
        {
            return;
        }

        for (int receiver = 0; receiver < Receivers; receiver++)
        {
            Ledgers[receiver].AcceptUpTo(Math.Min(TakenBytes(receiver), OfferedBytes(receiver)), supply.Seconds);
        }
    }

    public void BeginBurst(IPayloads payloads)
    {
        NoteQueues();
        for (int receiver = 0; receiver < Receivers; receiver++)
        {
            Ledgers[receiver].BeginBurst(payloads.SentBytes(receiver));
        }
    }

    /// <summary>Notes that the frame which the node is about to take off its queue did not arrive.</summary>
    public void LoseFrame(int receiver, int bytes) => Ledgers[receiver].Lose(NodesPlace(receiver), bytes);

    /// <summary>Returns, by receiver, the bits that the burst was the first to send. It returns null if the burst sent nothing.</summary>
    public double[]? EndBurst(double startSeconds, IPayloads payloads, BurstResult result)
    {
        if (payloads.SentBytes(0) == Ledgers[0].BurstStartByte && payloads.SentBytes(1) == Ledgers[1].BurstStartByte)
        {
            return null;
        }

        double[] freshBits = new double[Receivers];
        for (int receiver = 0; receiver < Receivers; receiver++)
        {
            BulkLedger ledger = Ledgers[receiver];
            long lastByte = IsPattern ? long.MaxValue : ledger.AcceptedBytes;
            (long fresh, long lost) = ledger.EndBurst(payloads.SentBytes(receiver), lastByte, result.SentBytes[receiver]);
            double arrivedShare = fresh > 0 ? 1 - (double)lost / fresh : 1;
            Delays.Send(receiver, fresh, startSeconds, supply.Seconds - startSeconds, arrivedShare);
            freshBits[receiver] = 8.0 * fresh;
        }

        return freshBits;
    }

    private double OfferedBits(int receiver)
    {
        CatchUp();
        return Ledgers[receiver].OfferedBits;
    }

    private long OfferedBytes(int receiver) => (long)(OfferedBits(receiver) / 8);

    private long TakenBytes(int receiver) => Totals[JournalField.OfferedBytes + receiver] - Totals[JournalField.DroppedBytes + receiver];

    private long NodesPlace(int receiver) => Totals[JournalField.SentBytes + receiver];

    private void CatchUp()
    {
        while (hasTraffic && traffic.Current.TimeSeconds <= supply.Seconds + Supply.TickSeconds)
        {
            newest = traffic.Current;
            Ledgers[0].OfferedBits += newest.FirstBits;
            Ledgers[1].OfferedBits += newest.SecondBits;
            hasTraffic = traffic.MoveNext();
        }
    }
}
