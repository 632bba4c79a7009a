using HarvestNode.Reports.Pages;
using HarvestNode.Scenarios;
using HarvestNode.Simulation;
using HarvestNode.Simulation.Policies;
using HarvestNode.Simulation.Results;
using HarvestNode.Weather;

namespace HarvestNode.Reports;

/// <summary>The page of <c>simulate --report</c> and <c>compare --report</c>.</summary>
public static class SimulationReport
{
    /// <summary>Compares the runs when there are several, and follows the first through time.</summary>
    public static void Write(string path, Scenario scenario, IReadOnlyList<RunResult> runs)
    {
        RunResult run = runs.FirstOrDefault(one => one.Trace.Samples.Count > 0, runs[0]);
        string subtitle = $"{Units.Seconds(run.DurationSeconds)} simulated with the {PolicyNames.Name(run.Policy)} policy";
        Page page = new Page(scenario.Name, subtitle)
            .Facts(
                (run.HasMessages ? "Worth delivered" : "Delivered", Units.Percent(run.DeliveredShare)),
                ("Frames lost", RunTables.FramesLost(run)),
                ("Mean delay", RunTables.Delay(run.MeanDelaySeconds)),
                ("95% delay", RunTables.Delay(run.P95DelaySeconds)),
                ("Brown-outs", $"{run.BrownOuts}"),
                ("Harvested", Units.Joules(run.Energy.Harvested)),
                ("Spilled", Units.Joules(run.Energy.Spilled)))
            .Warnings([.. runs.SelectMany(one => one.Warnings).Distinct()]);
        if (runs.Count > 1)
        {
            AddComparison(page, scenario, runs);
        }

        AddFates(page, runs, run);
        if (run.Trace.Samples.Count > 1)
        {
            AddCharts(page, run);
        }

        page.Chart("Where the energy went", "", EnergyBars(runs)).Write(path);
    }

    private static string[] Names(IReadOnlyList<RunResult> runs) => [.. runs.Select(run => PolicyNames.Name(run.Policy))];

    private static void AddComparison(Page page, Scenario scenario, IReadOnlyList<RunResult> runs)
    {
        string measure = scenario.HasMessages ? "The share of the offered worth." : "The worse-served receiver's share of its data.";
        BarChart shares =
            new BarChart(Names(runs), "%", most: 100).Part("Delivered", Palette.Receivers[0], runs.Select(run => 100 * run.DeliveredShare));
        (string heading, string caption) = scenario.HasMessages
            ? ("On time, by stream", Comparison.BoundNote)
            : ("Delivery, delay and losses", "Delays count only the bits that were delivered.");
        page.Chart("Policies compared", string.Join(' ', [measure, .. Comparison.Verdict(scenario, runs)]), shares)
            .Table(heading, caption, RunTables.Policies(runs));
    }

    private static void AddFates(Page page, IReadOnlyList<RunResult> runs, RunResult followed)
    {
        // Beside real runs, the bound's counts would only mislead.
        foreach (RunResult run in runs.Where(run => run.HasMessages && (!run.IsBound || runs.Count == 1)))
        {
            page.Table($"Messages under {PolicyNames.Name(run.Policy)}", run.IsBound ? Comparison.BoundNote : "", RunTables.Streams(run));
        }

        if (!followed.HasMessages && !followed.IsBound)
        {
            string frames = $"Frames: {RunTables.Frames(followed)}.";
            page.Table($"Data under {PolicyNames.Name(followed.Policy)}", frames, RunTables.Receivers(followed));
        }
    }

    private static void AddCharts(Page page, RunResult run)
    {
        AddFlows(page, run);
        if (run.HasMessages)
        {
            AddStore(page, run);
            MessageCharts.AddLosses(page, run);
            AddLayers(page, run);
        }
        else
        {
            AddLayers(page, run);
            AddStore(page, run);
            AddQueues(page, run);
        }
    }

    private static void AddFlows(Page page, RunResult run)
    {
        (double end, double bin) = (run.DurationSeconds, Curves.BinSeconds(run.DurationSeconds));

        // Energy that comes in lumps has no meaningful power, so a short run shows running totals.
        bool asPower = end >= Harvest.DaySeconds;
        IEnumerable<(double, double)> Flow(Func<TraceSample, double> total) =>
            asPower ? Curves.Rates(Curve(run, total), bin) : Curve(run, total);
        string caption = asPower ? $"Mean power over {Units.Seconds(bin)} at a time." : "Running totals.";
        page.Chart("Harvest against spending", caption, new TimeChart(0, end, asPower ? "W" : "J")
            .Area("Harvested", Palette.Harvest, Flow(sample => sample.HarvestedJoules))
            .Area("Spilled from a full store", Palette.Loss, Flow(sample => sample.SpilledJoules))
            .Line("Spent", Palette.Spending, Flow(sample => sample.SpentJoules)));
    }

    private static void AddStore(Page page, RunResult run)
    {
        TimeChart chart =
            new TimeChart(0, run.DurationSeconds, "J").Band("Stored energy", Palette.Store, Curve(run, sample => sample.StoreJoules));
        MessageCharts.AddFloors(chart, run);
        string floors = run.HasMessages ? " Below its floor, a stream's samples are skipped and its events wait." : "";
        chart.Marks("Brown-out", Palette.Loss, run.Trace.BrownOutSeconds);
        page.Chart("Store", "The energy above the brown-out level." + floors, chart);
    }

    private static void AddQueues(Page page, RunResult run) => page
        .Chart("Queues", "Data that has arrived and is not yet sent.", new TimeChart(0, run.DurationSeconds, "bit")
            .Line("Receiver 1", Palette.Receivers[0], Curve(run, sample => sample.FirstQueuedBits))
            .Line("Receiver 2", Palette.Receivers[1], Curve(run, sample => sample.SecondQueuedBits)));

    private static IEnumerable<(double, double)> Curve(RunResult run, Func<TraceSample, double> value) =>
        run.Trace.Samples.Select(sample => (sample.TimeSeconds, value(sample)));

    private static void AddLayers(Page page, RunResult run)
    {
        if (run.Trace.Bursts is not [var first, ..] bursts)
        {
            return;
        }

        // Single bursts can be told apart over a few days at most.
        double start = Math.Floor(first.StartSeconds / Harvest.DaySeconds) * Harvest.DaySeconds;
        double known = bursts.Count < run.Bursts ? bursts[^1].StartSeconds + bursts[^1].DurationSeconds : run.DurationSeconds;
        double end = Math.Min(known, start + 3 * Harvest.DaySeconds);

        // A mode knows the powers of two layers only.
        int receivers = run.OfferedBits.Length;
        bool hasPowers = receivers <= 2 && bursts.Any(burst => burst.LayerPowerWatts.Sum() > 0);
        string unit = hasPowers ? "W" : "bit/s";
        LevelSpan SpanOf(AppliedBurst burst) =>
            new(burst.StartSeconds, burst.DurationSeconds, hasPowers ? burst.LayerPowerWatts : burst.RateBps);
        LevelSpan[] spans = [.. bursts.TakeWhile(burst => burst.StartSeconds < end).Select(SpanOf)];
        (TimeChart chart, string note) = LayerChart.Of(spans, start, end, unit, receivers);
        string part = end - start < run.DurationSeconds ? $", over the first {Units.Seconds(end - start)} of sending" : "";
        page.Chart(hasPowers ? "Power layers" : "Rates", $"What each receiver is sent, one stacked on the other{part}.{note}", chart);
        bool isMostlySilent = spans.Sum(span => span.DurationSeconds) < (end - start) / 10;
        if (spans.Length > 0 && isMostlySilent)
        {
            AddCloseUp(page, spans, unit, receivers);
        }
    }

    private static void AddCloseUp(Page page, LevelSpan[] spans, string unit, int receivers)
    {
        LevelSpan longest = spans.MaxBy(span => span.DurationSeconds);
        LevelSpan[] near = [.. spans.Where(span => Math.Abs(span.StartSeconds - longest.StartSeconds) <= 2 * longest.DurationSeconds)];
        double start = near[0].StartSeconds, seconds = near[^1].StartSeconds + near[^1].DurationSeconds - start;
        (TimeChart chart, string note) = LayerChart.Of(
            [.. near.Select(span => span with { StartSeconds = span.StartSeconds - start })], 0, 1.05 * seconds, unit, receivers);
        page.Chart("The longest burst", $"A close-up that starts {Units.Seconds(start)} into the run.{note}", chart);
    }

    private static BarChart EnergyBars(IReadOnlyList<RunResult> runs)
    {
        (string unit, double joules) = runs.Max(run => run.Energy.Spent + run.Energy.Spilled) >= 1e4 ? ("kJ", 1e3) : ("J", 1.0);
        return new BarChart(Names(runs), unit)
            .Part("Radio", Palette.Receivers[0], runs.Select(run => run.Energy.Radio / joules))
            .Part("Solving", Palette.Receivers[1], runs.Select(run => run.Energy.Solving / joules))
            .Part("Waking", Palette.Harvest, runs.Select(run => run.Energy.Waking / joules))
            .Part("Sleeping and leakage", Palette.Plan, runs.Select(run => (run.Energy.Sleeping + run.Energy.Leaked) / joules))
            .Part("Spilled", Palette.Loss, runs.Select(run => run.Energy.Spilled / joules));
    }
}
