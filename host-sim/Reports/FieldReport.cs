using HarvestNode.Field;
using HarvestNode.Field.Reading;
using HarvestNode.Reports.Pages;

namespace HarvestNode.Reports;

/// <summary>The page of <c>field --report</c>.</summary>
public static class FieldReport
{
    public static void Write(string path, string title, FieldTrial trial)
    {
        Page page = new Page(title, FieldTables.Heading(trial.Run)).Facts(Facts(trial)).Warnings(trial.Warnings);
        if (trial.Run.HasMessages)
        {
            page.Table("Messages", "On time and lost need the receiver's log.", FieldTables.Streams(trial.Streams));
        }

        if (trial.Orders.Count > 0)
        {
            page.Table("Orders", "Changes to the streams that came by downlink.", FieldTables.Orders(trial.Orders));
        }

        if (trial.Run.Wakes.Count > 1)
        {
            AddCharts(page, trial);
        }

        page.Table("Planned against actual", "Totals since the plan's first boot.", FieldTables.Totals(trial.Run));
        if (trial.Receivers.Any(tally => tally is not null))
        {
            page.Table("Receivers", "The path loss is that of the packets that were heard.", FieldTables.Receivers(trial.Receivers));
        }

        page.Table("The node's real figures", string.Join(" ", FieldTables.Advice(trial.Fit)), FieldTables.Fit(trial.Fit));
        page.Write(path);
    }

    private static IEnumerable<(string, string)> Facts(FieldTrial trial)
    {
        Wake last = trial.Run.Last;
        long sentBits = trial.Run.SentBits.Sum();
        yield return trial.Run.HasMessages
            ? ("Messages sent", $"{trial.Streams.Sum(stream => stream.Sent):N0}")
            : ("Sent", Units.Bits(sentBits));
        yield return trial.Run.HasMessages
            ? ("Of the worth offered", Share(trial.SentWorth, trial.OfferedWorth))
            : ("Of the data offered", Share(sentBits, trial.Run.OfferedBits.Sum()));
        yield return ("Harvested", Units.Joules(last.HarvestedJoules));
        yield return ("Of the forecast", Share(last.HarvestedJoules, last.ForecastJoules));
        yield return ("Re-plans", $"{last.Replans}");
        yield return ("Brown-outs", $"{last.PowerLosses}");
    }

    private static string Share(double? part, double? whole) => whole > 0 && part / whole is double share ? Units.Percent(share) : "none";

    private static void AddCharts(Page page, FieldTrial trial)
    {
        Wake[] wakes = InRisingTime(trial.Run.Wakes);
        AddHarvest(page, wakes);
        AddStore(page, wakes, trial.Run);
        foreach ((int stream, StreamTally tally) in trial.Streams.Index())
        {
            AddMessages(page, wakes, stream, tally.Name);
        }

        for (int receiver = 0; receiver < trial.Run.ReceiverCount && !trial.Run.HasMessages; receiver++)
        {
            AddData(page, wakes, receiver);
        }
    }

    // A clock that was set back would draw over what is there.
    private static Wake[] InRisingTime(IEnumerable<Wake> wakes)
    {
        List<Wake> kept = [];
        foreach (Wake wake in wakes)
        {
            if (kept.Count == 0 || wake.Seconds > kept[^1].Seconds)
            {
                kept.Add(wake);
            }
        }

        return [.. kept];
    }

    private static void AddHarvest(Page page, Wake[] wakes)
    {
        // The node samples about hourly, and finer bins would only show the forecast's lumps.
        double spanSeconds = wakes[^1].Seconds - wakes[0].Seconds;
        double binSeconds = Math.Max(spanSeconds > 6 * Curves.Hour ? Curves.Hour : 0, Curves.BinSeconds(spanSeconds));
        page.Chart("Harvest", "What the node metered or inferred, against the forecast in its plan.", NewChart(wakes, "W")
            .Area("Harvested", Palette.Harvest, Curves.Rates(Curve(wakes, wake => wake.HarvestedJoules), binSeconds))
            .Line("Forecast", Palette.Spending, Curves.Rates(Curve(wakes, wake => wake.ForecastJoules), binSeconds)));
    }

    private static void AddStore(Page page, Wake[] wakes, JournalRun run)
    {
        IEnumerable<double> Rises(Func<Wake, long> count) =>
            run.Pairs.Where(pair => count(pair.To) > count(pair.From)).Select(pair => pair.To.Seconds);
        page.Chart("Store", "At the start of each wake, by the size in the plan.", NewChart(wakes, "J")
            .Area("Actual", Palette.Store, Curve(wakes, wake => wake.StoreJoules))
            .Line("Planned", Palette.Spending, Curve(wakes, wake => wake.PlannedStoreJoules))
            .Line("Reserve", Palette.Plan, Curve(wakes, wake => wake.ReserveJoules), dashed: true)
            .Marks("Re-plan", Palette.Receivers[0], Rises(wake => wake.Replans))
            .Marks("Brown-out", Palette.Loss, Rises(wake => wake.PowerLosses)));
    }

    private static void AddMessages(Page page, Wake[] wakes, int stream, string name)
    {
        IEnumerable<(double, double)> Total(Func<StreamCounts, double> count) =>
            Curve(wakes.Where(wake => stream < wake.Streams.Count), wake => count(wake.Streams[stream]));
        page.Chart($"Messages of {name}", "Running totals, as the node counts them.", NewChart(wakes, "")
            .Area("Sent", Palette.Receivers[0], Total(counts => counts.Sent))
            .Line("Offered", Palette.Plan, Total(counts => counts.Offered), dashed: true)
            .Line("Skipped", Palette.Harvest, Total(counts => counts.Skipped))
            .Line("Expired", Palette.Loss, Total(counts => counts.Expired))
            .Line("Dropped", Palette.Receivers[1], Total(counts => counts.Dropped)));
    }

    private static void AddData(Page page, Wake[] wakes, int receiver) =>
        page.Chart($"Data for receiver {receiver + 1}", "Running totals.", NewChart(wakes, "bit")
            .Area("Sent", Palette.Receivers[receiver], Curve(wakes, wake => wake.SentBits[receiver]))
            .Line("Planned", Palette.Spending, Curve(wakes, wake => wake.PlannedBits[receiver]))
            .Line("Offered", Palette.Plan, Curve(wakes, wake => wake.OfferedBits[receiver]), dashed: true));

    private static TimeChart NewChart(Wake[] wakes, string unit) => new(wakes[0].Seconds, wakes[^1].Seconds, unit);

    private static IEnumerable<(double, double)> Curve(IEnumerable<Wake> wakes, Func<Wake, double> figure) =>
        wakes.Select(wake => (wake.Seconds, figure(wake)));
}
