using System.Text.Json;
using HarvestNode.Core;
using HarvestNode.Field.Correcting;
using HarvestNode.Field.Fitting;
using HarvestNode.Field.Reading;

namespace HarvestNode.Field;

/// <summary>A trial's tables for people, the same on the terminal and on the page. The first row of each is its header.</summary>
public static class FieldTables
{
    public static string Heading(JournalRun run) => run.Number is null
        ? "No journal record"
        : $"Run {run.Number} of plan {run.Plan}: {run.Wakes.Count} records over {Units.Seconds(run.Last.Seconds - run.StartSeconds)}";

    public static IEnumerable<string[]> Totals(JournalRun run)
    {
        Wake last = run.Last;
        string meter = run.Figures?.HasGauge == false ? " (not measured)" : "";
        yield return ["", "Planned", "Actual"];
        yield return ["Harvest" + meter, Units.Joules(last.ForecastJoules), Units.Joules(last.HarvestedJoules)];
        yield return ["Store at the end" + meter, Units.Joules(last.PlannedStoreJoules), Units.Joules(last.StoreJoules)];
        yield return ["Lowest store" + meter, Units.Joules(run.Least(wake => wake.PlannedStoreJoules)),
            Units.Joules(run.Least(wake => wake.StoreJoules))];
        for (int receiver = 0; receiver < run.ReceiverCount; receiver++)
        {
            if (!run.HasMessages)
            {
                yield return [$"Offered for receiver {receiver + 1}", "", Units.Bits(run.OfferedBits[receiver])];
            }

            string planned = Text(run.PlannedBits?[receiver], Units.Bits);
            yield return [$"Sent to receiver {receiver + 1}", planned, Units.Bits(run.SentBits[receiver])];
        }

        yield return ["Dropped from full queues", "", Units.Bits(run.DroppedBits.Sum())];
        yield return ["Bursts", "", $"{last.Bursts}"];
        yield return ["Re-plans", "", $"{last.Replans}"];
        if (last.LastSolve is SolveStatus status)
        {
            yield return ["Last solve", "", Name(status)];
        }

        yield return ["Brown-outs and power cuts", "0", $"{last.PowerLosses}"];
        yield return ["Faults", "0", $"{last.Faults}"];
    }

    /// <summary>What only a receiver's log can tell is left empty without it.</summary>
    public static IEnumerable<string[]> Streams(IEnumerable<StreamTally> streams) =>
    [
        ["Stream", "Offered", "Sent", "On time", "Lost", "Skipped", "Expired", "Dropped", "Queued", "Longest silence"],
        .. streams.Select(stream => new[]
        {
            stream.Name, $"{stream.Offered:N0}", $"{stream.Sent:N0}", $"{stream.OnTime:N0}", $"{stream.Lost:N0}", $"{stream.Skipped:N0}",
            $"{stream.Expired:N0}", $"{stream.Dropped:N0}", $"{stream.Queued:N0}", Units.Seconds(stream.LongestSilenceS),
        }),
    ];

    public static IEnumerable<string[]> Orders(IEnumerable<ObeyedOrder> orders) =>
    [
        ["Order obeyed at", "Stream", "Change"],
        .. orders.Select(order => new[]
        {
            Units.Seconds(order.TimeS), order.Stream ?? "",
            order switch
            {
                { Reset: true } => "back to the plan",
                { PeriodS: long period } => $"period {period} s",
                { Worth: double worth } => $"worth {worth}",
                _ => "not in this log",
            },
        }),
    ];

    /// <summary>As JSON spells it.</summary>
    public static string Name(SolveStatus status) => JsonNamingPolicy.SnakeCaseLower.ConvertName(status.ToString());

    public static IEnumerable<string[]> Receivers(IEnumerable<ReceiverTally?> tallies) =>
    [
        ["Receiver", "Received", "Loss", "Packets", "CRC errors", "Forged", "Foreign", "Replayed", "Path loss", "Its spread", "SNR"],
        .. tallies.OfType<ReceiverTally>().Select(tally => new[]
        {
            $"{tally.Receiver}", Units.Bits(tally.ReceivedBits), Text(tally.Loss, Units.Percent), $"{tally.Packets}", $"{tally.CrcErrors}",
            $"{tally.ForgedFrames}", $"{tally.ForeignFrames}", $"{tally.ReplayedFrames}",
            Text(tally.PathLossDb, Decibels), Text(tally.PathLossSpreadDb, Decibels), Text(tally.SnrDb, Decibels),
        }),
    ];

    public static IEnumerable<string[]> Fit(NodeFit fit) =>
    [
        ["", "Planned", "Fitted", "95% margin", "Determined"],
        .. Figures(fit).Select(figure => new[]
        {
            figure.Name, Text(figure.Estimate.Planned, figure.Unit), Text(figure.Estimate.Fitted, figure.Unit),
            Text(figure.Estimate.Margin, margin => "± " + figure.Unit(margin)), figure.Estimate.Determined.ToString().ToLowerInvariant(),
        }),
    ];

    public static IEnumerable<string[]> Corrections(IEnumerable<CorrectedScenario.Change> changes) =>
    [
        ["Scenario key", "Was", "Corrected"],
        .. changes.Select(change => new[] { change.Key, $"{change.From:G4}", $"{change.To:G4}" }),
    ];

    /// <summary>What would determine each figure better.</summary>
    public static IEnumerable<string> Advice(NodeFit fit) => Figures(fit).Where(figure => figure.Estimate.Advice is not null)
        .GroupBy(figure => figure.Estimate.Advice, figure => figure.Name)
        .Select(advice => $"{string.Join(", ", advice)}: {advice.Key}");

    private static (string Name, FittedFigure Estimate, Func<double, string> Unit)[] Figures(NodeFit fit) =>
    [
        ("Capacitance", fit.CapacitanceF, farads => $"{farads:G4} F"),
        ("Idle draw", fit.IdleW, Units.Watts),
        ("Harvest scale", fit.HarvestScale, scale => $"{scale:0.000}"),
        ("Cost per burst", fit.BurstJ, Units.Joules),
        ("Cost per wake", fit.WakeJ, Units.Joules),
    ];

    private static string Decibels(double decibels) => $"{decibels:0.0} dB";

    private static string Text(double? value, Func<double, string> unit) => value is double known ? unit(known) : "";
}
