using HarvestNode.Core;
using HarvestNode.Field.Fitting;
using HarvestNode.Field.Reading;
using HarvestNode.Scenarios.Keys;

namespace HarvestNode.Field;

/// <summary>Everything that the logs of one run show.</summary>
/// <param name="Receivers">Null for a receiver without a log.</param>
public sealed record FieldTrial(
    FieldLog Log,
    JournalRun Run,
    SelfTestResults SelfTest,
    NodeFit Fit,
    IReadOnlyList<ReceiverTally?> Receivers,
    IReadOnlyList<string> Warnings)
{
    /// <summary>Empty for bulk data.</summary>
    public IReadOnlyList<StreamTally> Streams { get; } = StreamTally.Of(Run, Receivers);

    public IReadOnlyList<ObeyedOrder> Orders { get; } = ObeyedOrder.In(Log, Run);

    public double? OfferedWorth => WorthOf(stream => stream.Offered);

    public double? SentWorth => WorthOf(stream => stream.Sent);

    /// <summary>Null unless every stream's receiver has a log.</summary>
    public double? DeliveredWorth => WorthOf(stream => stream.OnTime);

    /// <param name="keys">The node's, to count the messages in its frames. Null stands for the well-known ones.</param>
    public static FieldTrial Read(IReadOnlyList<string> paths, IReadOnlyList<string> receiverPaths, long? runNumber, NodeKeys? keys = null)
    {
        FieldLog log = FieldLog.Read(paths);
        List<string> warnings = [.. log.Warnings()];
        JournalRun run = JournalRun.Choose(log, runNumber, warnings);
        FieldLog receiverLog = FieldLog.Read(receiverPaths, run.HasMessages);
        warnings.AddRange(receiverLog.Warnings());
        SelfTestResults selfTest = SelfTestResults.In(log);
        warnings.AddRange(TrialWarnings.Of(log, run, selfTest).Select(warning => $"{log.Name}: {warning}"));

        // One file may hold the lines of the node and of its receivers.
        ReceiverTally?[] receivers = TallyReceivers(receiverPaths.Count > 0 ? receiverLog : log, run, keys, warnings);
        int[] unheard = [.. Enumerable.Range(1, receivers.Length).Where(receiver => receivers[receiver - 1] is null)];
        int expected = Math.Min(receivers.Length, receiverPaths.Count);
        if (receivers.Length - unheard.Length < expected)
        {
            warnings.Add($"{receiverLog.Name}: holds no packet for receiver {string.Join(" or ", unheard)}");
        }

        return new FieldTrial(log, run, selfTest, NodeFit.Of(run, selfTest), receivers, warnings);
    }

    /// <summary>One for each receiver that the run has, and for any further one that the log names.</summary>
    private static ReceiverTally?[] TallyReceivers(FieldLog heard, JournalRun run, NodeKeys? keys, List<string> warnings)
    {
        int count = Enumerable.Range(1, Channel.MaxReceivers)
            .Last(receiver => receiver <= run.ReceiverCount || heard.HeardBy(receiver - 1).Length > 0);
        return [.. Enumerable.Range(0, count).Select(at => ReceiverTally.Of(at, heard.HeardBy(at), run, warnings, keys))];
    }

    private double? WorthOf(Func<StreamTally, long?> count) => Streams.Count == 0
        ? null
        : Streams.Aggregate((double?)0, (sum, stream) => sum + stream.Worth * count(stream));
}
