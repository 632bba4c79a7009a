using System.Text.Json.Nodes;
using HarvestNode.Scenarios;
using HarvestNode.Simulation;
using HarvestNode.Simulation.Policies;
using HarvestNode.Simulation.Results;
using HarvestNode.Tests.Support;
using HarvestNode.Weather;
using HarvestNode.Weather.Links;
using static HarvestNode.Tests.Simulation.Examples;

namespace HarvestNode.Tests.Simulation.Air;

/// <summary>The example of a soil probe on a fading link, whose streams are confirmed.</summary>
public class LearnedLinkTests
{
    private const int Soil = 1;
    private const double Day = 86_400;

    private static readonly RunOptions Bright = new() { Weather = Days([.. Enumerable.Repeat(500.0, 21)]) };
    private static readonly RunOptions Dim = new() { Weather = Days([.. Enumerable.Repeat(46.0, 21)]) };

    [Fact]
    public void WithEnergyToSpareEveryStreamIsOnTimeThoughManyFramesAreLost()
    {
        RunResult run = Simulator.Run(Probe(node => node["streams"]![0]!["period_s"] = 14_400), Bright);
        Assert.All(run.Streams, stream => Assert.InRange(stream.OnTimeShare, 0.99, 1));
        Assert.InRange(run.Frames!.Lost[0], run.Frames.Sent[0] / 20, long.MaxValue);
    }

    [Theory]
    [InlineData(128, 43)]
    [InlineData(137, 46)]
    public void WithScarceEnergyItKeepsUpWithTheBestFixedMargin(double trueLossDb, double noonWattsPerM2) =>
        Assert.InRange(LeadOverTheBestFixedMargin(trueLossDb, noonWattsPerM2), -0.01, 1);

    [Fact]
    public void OnALinkFarWorseThanStatedItFallsBehindByNoMoreThanThreePoints() =>
        Assert.InRange(LeadOverTheBestFixedMargin(142, 43), -0.03, 1);

    [Fact]
    public void InTheTightestBandItNeverChoosesARateThatNoHourHasRoomFor() => Assert.All(Enumerable.Range(1, 5), seed =>
    {
        RunResult run = Simulator.Run(Probe(node => node["radio"]!["frequency_hz"] = 868_900_000), Bright with { Seed = seed });
        Assert.InRange(run.Streams[Soil].LongestSilenceSeconds!.Value, 0, Day);
    });

    [Fact]
    public void InTheTightestBandARareLongMessageDoesNotKeepTheReadingsOffTheOnlyRungThatReaches()
    {
        Scenario scenario = Probe(node =>
        {
            node["radio"]!["frequency_hz"] = 868_900_000;
            node["channel"] = JsonNode.Parse("""
                { "bandwidth_hz": 125000, "noise_w_per_hz": 2e-20, "path_loss_db": [149], "fading_db": 2 }
                """);
            node["streams"] = JsonNode.Parse("""
                [{ "name": "photo", "bytes": 200, "period_s": 604800, "worth": 0.1, "confirmed": true },
                 { "name": "soil", "bytes": 8, "period_s": 3600, "lifetime_s": 14400, "confirmed": true }]
                """);
        });
        Assert.InRange(Simulator.Run(scenario, Bright).Streams[Soil].OnTimeShare, 0.9, 1);
    }

    [Fact]
    public void AReceiverThatIsGoneForAWeekCostsLessThanOneThatIsThereAndIsFoundAgain()
    {
        LinkTrace gone = Trace([(0, 137), (7 * Day, 250), (14 * Day, 137), (21 * Day, 137)]);
        RunResult run = Simulator.Run(Probe(), Bright with { Link = gone });
        RunResult there = Simulator.Run(Probe(), Bright with { Link = Trace([(0, 137)]) });

        Assert.InRange(run.Energy.Radio, 0, 0.9 * there.Energy.Radio);
        Assert.InRange(run.Streams[Soil].LongestSilenceSeconds!.Value, 7 * Day, 7 * Day + 3 * 3600);
        Assert.InRange(run.Streams[Soil].OnTimeShare, 0.65, 0.67);
    }

    [Fact]
    public void FrequentEventsDoNotSpendTheHoursAirOnAnnouncementsNorTheStoreOnAReceiverThatIsGone()
    {
        Scenario scenario = Probe(node =>
        {
            (node["streams"]![0]!["period_s"], node["streams"]![0]!["lifetime_s"]) = (120, 30);
            (node["node"]!["storage_j"], node["harvester"]!["panel_area_cm2"]) = (2000, 40);
        });
        RunOptions options = Bright with { Days = 4 };
        RunResult there = Simulator.Run(scenario, options), gone = Simulator.Run(scenario, options with { Link = Trace([(0, 250)]) });
        Assert.All(there.Streams, stream => Assert.InRange(stream.OnTimeShare, 0.99, 1));
        Assert.InRange(gone.Energy.Radio, 0, there.Energy.Radio / 2);
    }

    [Fact]
    public void ALinkThatGetsFarWorseIsFoundAgainAlsoWhileEnergyIsShort()
    {
        RunOptions options = Dim with { Days = 4, Link = Trace([(0, 115), (Day, 148), (9 * Day, 148)]) };
        RunResult run = Simulator.Run(Probe(node => node["channel"]!["path_loss_db"]![0] = 115), options);
        Assert.InRange(run.Streams[Soil].LongestSilenceSeconds!.Value, 0, 1.1 * Day);
    }

    [Fact]
    public void AFastClockWithoutARealTimeClockKeepsTheDutyLimit()
    {
        Scenario scenario = Probe(node =>
        {
            (node["streams"]![Soil]!["bytes"], node["board"]!["rtc"]) = (4000, false);
            node["simulation"] = new JsonObject { ["clock_drift_ppm"] = 30_000 };
        });
        var frames = new StringWriter();
        Simulator.Run(scenario, Bright with { Days = 2, Frames = frames });

        (double Start, double Seconds)[] uplinks = [.. Lines(frames).Where(line => (string?)line["direction"] == "up")
            .Select(line => ((double)line["time_s"]!, (double)line["airtime_s"]!))];
        double busiest =
            uplinks.Max(first => uplinks.Where(frame => frame.Start - first.Start is >= 0 and < 3600).Sum(frame => frame.Seconds));
        Assert.InRange(busiest, 30, 36);
    }

    [Fact]
    public void AMessageThatIsNotConfirmedIsSentOnceAndItsMarginFollowsTheStatedFading()
    {
        Scenario Unconfirmed(double? marginDb) => Probe(node =>
        {
            Assert.All(node["streams"]!.AsArray(), stream => stream!["confirmed"] = false);
            node["radio"]!["margin_db"] = marginDb;
        });
        var frames = new StringWriter();
        RunResult planned = Simulator.Run(Unconfirmed(null), Dim with { Frames = frames });

        Assert.DoesNotContain("down", frames.ToString());
        Assert.InRange(planned.Streams[Soil].Lost, 1, planned.Streams[Soil].OnTime / 4);
        Assert.InRange(planned.DeliveredShare, Simulator.Run(Unconfirmed(3), Dim).DeliveredShare + 0.03, 1);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(4.0)]
    public void TheBoundStaysABound(double? marginDb)
    {
        Scenario scenario = Probe(node => node["radio"]!["margin_db"] = marginDb);
        RunOptions options = Dim with { Days = 5, Link = Trace([(0, 100)]) };
        double bound = Simulator.Run(scenario, options with { Policy = Policy.Clairvoyant }).DeliveredWorth;
        Assert.All(
            [Policy.Replan, Policy.Threshold, Policy.Greedy],
            policy => Assert.InRange(Simulator.Run(scenario, options with { Policy = policy }).DeliveredWorth, 1, bound));
    }

    [Fact]
    public void SavingTheFramesChangesNothingAndALongMessageHasOneAcknowledgementForManyFrames()
    {
        Scenario scenario = Probe(node => (node["streams"]![Soil]!["bytes"], node["streams"]![Soil]!["period_s"]) = (2000, 7200));
        RunOptions options = Bright with { Days = 5 };
        var frames = new StringWriter();
        RunResult run = Simulator.Run(scenario, options with { Frames = frames }), plain = Simulator.Run(scenario, options);

        Assert.Equal(plain.Streams, run.Streams);
        Assert.Equal(plain.Energy, run.Energy);
        JsonNode[] lines = Lines(frames);
        int answers = lines.Count(line => (string?)line["direction"] == "down");
        Assert.InRange(answers, run.Streams[Soil].OnTime, (lines.Length - answers) / 2);
    }

    private static double LeadOverTheBestFixedMargin(double trueLossDb, double noonWattsPerM2)
    {
        WeatherSeries weather = Days([.. Enumerable.Repeat(noonWattsPerM2, 21)]);
        var random = new Random(1);
        double Fade() => 5 * Math.Sqrt(-2 * Math.Log(random.NextDouble())) * double.CosPi(2 * random.NextDouble());
        LinkTrace[] traces =
            [.. Enumerable.Range(0, 5).Select(_ => Trace(Enumerable.Range(0, 5003).Select(at => (0.05 * at, trueLossDb + Fade()))))];

        // In so short a run the luck of one alarm, or of one brown-out, is worth more than the point that is allowed.
        double Share(double? marginDb)
        {
            Scenario scenario = Probe(node =>
            {
                node["streams"]!.AsArray().RemoveAt(0);
                node["radio"]!["margin_db"] = marginDb;
            });
            return traces.Average(trace => Simulator.Run(scenario, new RunOptions { Weather = weather, Link = trace }).DeliveredShare);
        }

        double best = Enumerable.Range(0, 4).Max(step => Share(2.5 * step));
        Assert.InRange(best, 0.3, 0.99);
        return Share(null) - best;
    }

    private static JsonNode[] Lines(StringWriter frames) =>
        [.. frames.ToString().Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line)!)];

    private static LinkTrace Trace(IEnumerable<(double Seconds, double LossDb)> rows) =>
        new([[.. rows.Select(row => new LossSample(row.Seconds, row.LossDb))]]);

    private static Scenario Probe(Action<JsonNode>? change = null)
    {
        JsonNode node = JsonNode.Parse(File.ReadAllText(Repository.Example("fading-node.json")))!;
        change?.Invoke(node);
        if (node["radio"]!["margin_db"] is null)
        {
            node["radio"]!.AsObject().Remove("margin_db");
        }

        return Read(node.ToJsonString());
    }
}
