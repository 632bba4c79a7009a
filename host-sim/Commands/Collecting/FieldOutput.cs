using HarvestNode.Field;
using HarvestNode.Field.Correcting;
using HarvestNode.Field.Reading;

namespace HarvestNode.Tool.Commands.Collecting;

/// <summary>What <c>field</c> prints.</summary>
internal static class FieldOutput
{
    public static void Print(Terminal terminal, FieldTrial trial, CorrectedScenario? corrected)
    {
        terminal.Line(FieldTables.Heading(trial.Run));
        Table(FieldTables.Streams(trial.Streams));
        Table(FieldTables.Orders(trial.Orders));
        Table(FieldTables.Totals(trial.Run));
        Table(FieldTables.Receivers(trial.Receivers));
        Table(FieldTables.Fit(trial.Fit));
        terminal.Lines(FieldTables.Advice(trial.Fit));
        Table(FieldTables.Corrections(corrected?.Changes ?? []));

        void Table(IEnumerable<string[]> rows)
        {
            if (rows.Skip(1).Any())
            {
                terminal.Line();
                terminal.Table(rows);
            }
        }
    }

    /// <remarks>
    /// Keys are these names in snake case. Totals are those of the log's last record, and times are node time.
    /// <code>
    /// run … end_s      Which run this is, its plan's CRC, and how much of its journal the log has.
    /// …_bits           By receiver. Planned bits are those that came due before the node cut any, and are null with messages.
    ///                  Sent bits include the headers of messages.
    /// …_worth          With messages. The delivered worth needs the log of every stream's receiver.
    /// streams          A StreamTally each: offered = sent + skipped + dropped + expired + queued. on_time and lost divide the sent.
    /// joined           Whether a LoRaWAN node has joined since its last unanswered request. Null if it made none.
    /// orders           An ObeyedOrder each.
    /// brown_outs       Power cuts count too, since a node cannot tell them apart. It counts one only when it restarts.
    /// …_j              Planned and actual. The store is as the node reckons it, by the plan's capacitance.
    /// receivers        A ReceiverTally each, or null without that receiver's log.
    /// self_test        Each item's status.
    /// fit              A FittedFigure for each figure of NodeFit.
    /// corrections      With a scenario: each changed key, from and to.
    /// lines            The LineCounts.
    /// </code>
    /// </remarks>
    public static object Json(FieldTrial trial, CorrectedScenario? corrected)
    {
        (JournalRun run, Wake last) = (trial.Run, trial.Run.Last);
        return new
        {
            Run = run.Number,
            run.Plan,
            Records = run.Wakes.Count,
            run.MissingRecords,
            StartS = run.StartSeconds,
            EndS = last.Seconds,
            run.OfferedBits,
            run.DroppedBits,
            run.PlannedBits,
            run.SentBits,
            trial.OfferedWorth,
            trial.SentWorth,
            trial.DeliveredWorth,
            trial.Streams,
            Joined = run.IsJoined,
            trial.Orders,
            last.Bursts,
            last.Boots,
            last.Replans,
            SolveStatus = last.LastSolve,
            BrownOuts = last.PowerLosses,
            last.Faults,
            HarvestJ = new { Planned = last.ForecastJoules, Actual = last.HarvestedJoules },
            FinalStoreJ = new { Planned = last.PlannedStoreJoules, Actual = last.StoreJoules },
            LowestStoreJ = new { Planned = run.Least(wake => wake.PlannedStoreJoules), Actual = run.Least(wake => wake.StoreJoules) },
            trial.Receivers,
            SelfTest = trial.SelfTest.Statuses,
            trial.Fit,
            Corrections = corrected?.Changes,
            Lines = trial.Log.Counts,
            trial.Warnings,
        };
    }
}
