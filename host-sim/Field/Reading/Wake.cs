using HarvestNode.Core;
using HarvestNode.Node.Journals;

namespace HarvestNode.Field.Reading;

/// <summary>
/// A journal record in plain units. From <see cref="ForecastJoules"/> on the figures are totals since the plan's first boot.
/// </summary>
public sealed class Wake
{
    private const NodeEvents Disturbances = NodeEvents.NewPlan | NodeEvents.PowerLost | NodeEvents.TimeSet | NodeEvents.TimeJumped
        | NodeEvents.StoreFlat | NodeEvents.GaugeFailed | NodeEvents.Exception | NodeEvents.StorageDamaged | NodeEvents.Hang;

    private readonly JournalRecord record;

    internal Wake(JournalRecord record) => this.record = record;

    public long Sequence => record[JournalField.Sequence];

    /// <summary>At the end of the wake.</summary>
    public double Seconds => record[JournalField.TimeMilliseconds] / 1e3;

    public double VoltsBefore => Micro(JournalField.StoreBeforeMicrovolts);

    public double VoltsAfter => Micro(JournalField.StoreAfterMicrovolts);

    public double StoreJoules => Micro(JournalField.StoreMicrojoules);

    public double PlannedStoreJoules => Micro(JournalField.PlannedStoreMicrojoules);

    public double ReserveJoules => Micro(JournalField.ReserveMicrojoules);

    public double HarvestWatts => Micro(JournalField.HarvestMicrowatts);

    public double ForecastJoules => Micro(JournalField.ForecastMicrojoules);

    public double HarvestedJoules => Micro(JournalField.HarvestedMicrojoules);

    /// <summary>What the plan's figures give for the bursts that were sent.</summary>
    public double RadioJoules => Micro(JournalField.RadioMicrojoules);

    public double AirSeconds => record[JournalField.AirMilliseconds] / 1e3;

    public double AwakeSeconds => record[JournalField.AwakeMilliseconds] / 1e3;

    public double LightSleepSeconds => record[JournalField.LightSleepMilliseconds] / 1e3;

    public long Bursts => record[JournalField.Bursts];

    public long Boots => record[JournalField.Boots];

    public long Replans => record[JournalField.Replans];

    public long PowerLosses => record[JournalField.PowerLosses];

    public long Faults => record[JournalField.Faults];

    /// <summary>How the last solve up to this wake ended. Null before the first.</summary>
    /// <remarks>The journal holds the status plus one, so that 0 can stand for none.</remarks>
    public SolveStatus? LastSolve => Enum.GetValues<SolveStatus>().Cast<SolveStatus?>()
        .FirstOrDefault(status => (long)status! + 1 == record[JournalField.SolveStatus]);

    /// <summary>Empty for bulk data, and when the log lacks this record's line of counts.</summary>
    public IReadOnlyList<StreamCounts> Streams => field ??= [.. Enumerable.Range(0, record.StreamCount).Select(CountsOf)];

    /// <summary>This and the next three are for the first two receivers.</summary>
    public long[] OfferedBits => Bits(JournalField.OfferedBytes);

    public long[] DroppedBits => Bits(JournalField.DroppedBytes);

    public long[] PlannedBits => Bits(JournalField.PlannedBytes);

    public long[] SentBits => Bits(JournalField.SentBytes);

    /// <summary>All zero for a stream that the record has no counts of.</summary>
    internal StreamCounts Counts(int stream) => Streams.ElementAtOrDefault(stream);

    internal bool Has(NodeEvents events) => record.Has(events);

    /// <summary>
    /// Whether the node kept its power, clock and meter since an earlier wake, so that the totals' differences mean something.
    /// </summary>
    public bool Follows(Wake earlier) =>
        !Has(Disturbances) && !earlier.Has(NodeEvents.GaugeFailed) && PowerLosses == earlier.PowerLosses && Seconds > earlier.Seconds;

    private StreamCounts CountsOf(int stream) => new(
        record[stream, MessageCount.Taken], record[stream, MessageCount.Skipped], record[stream, MessageCount.Dropped],
        record[stream, MessageCount.Expired], record[stream, MessageCount.Sent], record[stream, MessageCount.SentBytes]);

    private double Micro(JournalField field) => record[field] / 1e6;

    private long[] Bits(JournalField first) => [8 * record[first], 8 * record[first + 1]];
}
