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
