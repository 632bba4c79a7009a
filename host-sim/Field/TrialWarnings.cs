using HarvestNode.Core;
using HarvestNode.Field.Reading;
using HarvestNode.Node.Journals;

namespace HarvestNode.Field;

/// <summary>What a reader of a trial's report must know to trust it. Each warning is to follow the log's name.</summary>
internal static class TrialWarnings
{
    private const int ErrorsShown = 5;

    public static IEnumerable<string> Of(FieldLog log, JournalRun run, SelfTestResults selfTest) =>
        [.. OfGaps(log, run), .. OfEvents(run), .. run.HasMessages ? OfMessages(run) : [], .. OfFailures(log, run, selfTest)];

    private static IEnumerable<string> OfGaps(FieldLog log, JournalRun run)
    {
        if (run.Wakes is [Wake first, ..] && !first.Has(NodeEvents.NewPlan))
        {
            yield return "lacks the start of the run. The totals still hold, but the lowest store and the fit cover only what is there";
        }

        if (run.Wakes.Count > 0 && log.EndsInDamage)
        {
            yield return "is cut or garbled after its last whole record, so the node may have sent more than these totals";
        }

        if (run.Last.Has(NodeEvents.StoreFlat))
        {
            yield return "ends with a flat store. The node may be off: it can count a brown-out only once it has restarted";
        }

        if (run.MissingRecords > 0)
        {
            yield return $"lacks {run.MissingRecords} of the journal's records. The totals still hold, because each record carries them";
        }
    }

    private static IEnumerable<string> OfEvents(JournalRun run)
    {
        int RecordsWith(NodeEvents events) => run.Wakes.Count(wake => wake.Has(events));

        if (RecordsWith(NodeEvents.TimeUnknown) is > 0 and int blind)
        {
            yield return $"the node did not know the time in {blind} of its {run.Wakes.Count} records";
        }

        if (RecordsWith(NodeEvents.Hang) is > 0 and int hangs)
        {
            yield return $"the watchdog ended a hang in {hangs} of the records. The node's error lines say in whose code";
        }

        if (RecordsWith(NodeEvents.Exception) is > 0 and int exceptions)
        {
            yield return $"an exception was caught in {exceptions} of the records";
        }
    }

    private static IEnumerable<string> OfMessages(JournalRun run)
    {
        if (!run.KnowsStreams)
        {
            yield return "lacks the lines that describe the streams, so their names are not known, and bits are counted for two "
                + "receivers only. The node prints them before its journal: hold the button";
        }

        if (run.IsJoined == false)
        {
            bool hadSession = run.SentBits.Sum() > 0 || run.Wakes.Any(wake => wake.Has(NodeEvents.Joined));
            yield return $"the node has sent join requests and {(hadSession ? "has not joined again" : "has never joined")}. "
                + "Check its keys and its region in the network's console, and that a gateway is in reach";
        }

        if (run.Last.Streams.Count == 0)
        {
            yield return "lacks the counts of messages for its last record, so the node may have sent more than these totals";
        }
    }

    private static IEnumerable<string> OfFailures(FieldLog log, JournalRun run, SelfTestResults selfTest)
    {
        var failedSolves = run.Wakes.Where(wake => wake.Has(NodeEvents.Replanned)).Select(wake => wake.LastSolve).OfType<SolveStatus>()
            .Where(status => status is SolveStatus.WorkspaceFull or SolveStatus.Stalled or SolveStatus.Unsupported);
        foreach ((SolveStatus status, int records) in failedSolves.CountBy(status => status))
        {
            yield return $"the solver ended as {FieldTables.Name(status)} in {records} of the records";
        }

        var errors = log.Of("error").CountBy(line => line.Text("message") ?? "");
        foreach (var error in errors.OrderByDescending(error => error.Value).Take(ErrorsShown))
        {
            yield return $"the node reported {(error.Value == 1 ? "once" : $"{error.Value} times")}: {error.Key}";
        }

        foreach ((string item, string status) in selfTest.Statuses.Where(item => item.Value is not ("ok" or "not_wired" or "not_used")))
        {
            yield return $"the self-test gave \"{status}\" for {item}";
        }
    }
}
