using HarvestNode.Scenarios;
using HarvestNode.Simulation;
using HarvestNode.Simulation.Policies;
using HarvestNode.Simulation.Results;
using static HarvestNode.Tests.Simulation.Examples;
using static HarvestNode.Tests.Simulation.Policies.Bounds.BoundChecks;

namespace HarvestNode.Tests.Simulation.Policies.Bounds;

public class MessageBoundTests
{
    // With its header it has 160 bits, which the bench node's mode sends for one joule.
    private const string Reading = """ "bytes": 13, "period_s": 1800 """;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 80)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void NoPolicyBeatsIt(int seed)
    {
        var nodes = new HardNodes(seed);
        AssertNoPolicyBeatsTheBound(nodes.WithMessages(), nodes.Weather());
    }

    [Theory]
    [InlineData(1, 1, """ "node": { "storage_j": 2, "circuit_power_w": 0.01, "max_power_w": 0.1 } """)]
    [InlineData(16, 1, """ "node": { "storage_j": 5, "idle_power_w": 1e-4, "circuit_power_w": 0.05 } """)]
    [InlineData(2, 1, """ "deadline_s": 50000 """)]
    [InlineData(2, 0, """ "node": { "storage_j": 2 } """)]
    [InlineData(2, 1, """ "node": { "storage_j": 2 }, "simulation": { "radio_scale": 0 } """)]
    public void NoPolicyBeatsItWithIdealCodes(int streams, int worth, string keys)
    {
        string stream = $$"""{ "bytes": 2000, "period_s": 1800, "worth": {{worth}} }""";
        AssertNoPolicyBeatsTheBound(
            Read($$"""
                { {{PaperChannel}}, {{keys}}, "harvester": { "panel_area_cm2": 0.05 },
                  "streams": [{{string.Join(',', Enumerable.Repeat(stream, streams))}}] }
                """),
            new RunOptions { Weather = Days(500) });
    }

    [Theory]
    [InlineData(10, "", "")]
    [InlineData(5, """, "sample_j": 1 """, "")]
    [InlineData(5, """, "lifetime_s": 1800 """, """ "burst_j": 1 """)]
    [InlineData(8, """, "lifetime_s": 7200 """, """ "burst_j": 1 """)]
    [InlineData(5, "", """ "boot_w": 1, "boot_s": 1, "awake_w": 1, "light_sleep_w": 1 """)]
    public void TenJoulesPayForHeadersSamplesBurstsAndWakes(double worth, string streamKeys, string boardKeys) =>
        Assert.InRange(Bound(BenchNode($"{{ {Reading} {streamKeys} }}", boardKeys), Dark).DeliveredWorth, worth, worth * 1.001);

    [Fact]
    public void ARadioThatDrawsDoubleDeliversHalf() =>
        Assert.Equal(5, Bound(BenchNode($"{{ {Reading} }}", truthKeys: """ "radio_scale": 2 """), Dark).DeliveredWorth, 1e-4);

    [Fact]
    public void TheBestStreamIsServedFirst()
    {
        RunResult bound = Bound(BenchNode($$"""{ {{Reading}} }, { "bytes": 13, "period_s": 21600, "worth": 5 }"""), Dark);
        Assert.Equal(4 * 5 + 6, bound.DeliveredWorth, 1e-4);
        Assert.Equal([6, 4], bound.Streams.Select(stream => stream.OnTime));
    }

    // The sun carries the 24 readings from 06:00 to 18:00. Before and after, a full store pays for 10 that cannot wait.
    [Fact]
    public void ANightGetsOneStore() => Assert.Equal(
        10 + 24 + 10,
        Bound(BenchNode($$"""{ {{Reading}}, "lifetime_s": 60 }"""), new RunOptions { Weather = Days(800) }).DeliveredWorth,
        1e-4);

    // However long they may wait, the 12 samples before 06:00 need 24 J then, and so do the 12 after 18:00.
    [Fact]
    public void ASampleCannotWaitForTheSun()
    {
        Scenario node = BenchNode($$"""{ {{Reading}}, "sample_j": 2, "lifetime_s": 3600 }""", """ "rtc": true """);
        double worth = Bound(node, new RunOptions { Weather = Days(800) }).DeliveredWorth;
        Assert.InRange(worth, 24 + 2 * 10 / 3.0, 24 + 2 * 10 / 3.0 + 1);
    }

    [Fact]
    public void ASlowRadioSendsOnlyWhatTheDayHasTimeFor() =>
        Assert.Equal(8.64, Bound(BenchNode($"{{ {Reading} }}", watts: 1e-9, bps: 0.016), Dark).DeliveredWorth, 1e-4);

    [Fact]
    public void ItStaysAboveANodeThatLiesBrownedOutEveryNight()
    {
        Scenario node = Read("""
            { "channel": { "bandwidth_hz": 125000, "noise_w_per_hz": 2e-20, "path_loss_db": [140] }, "node": { "storage_j": 300 },
              "board": { "preset": "reference", "reserve_j": 0, "deep_sleep_w": 0.003 }, "pins": { "preset": "reference" },
              "radio": { "kind": "single-chip" }, "harvester": { "panel_area_cm2": 1 }, "simulation": { "initial_charge": 0.3 },
              "streams": [{ "bytes": 20000, "period_s": 120, "lifetime_s": 600 }] }
            """);
        var options = new RunOptions { Weather = Days(700, 700, 700, 700) };
        RunResult greedy = Simulator.Run(node, options with { Policy = Policy.Greedy });
        Assert.InRange(greedy.BrownOuts, 4, int.MaxValue);
        Assert.InRange(greedy.DeliveredWorth, 1, Bound(node, options).DeliveredWorth);
    }

    private static RunOptions Dark => new() { Weather = Days(0) };

    // A full store of 10 J, one mode, and no other cost than those given.
    private static Scenario BenchNode(string streams, string boardKeys = "", string truthKeys = "", double watts = 1, double bps = 160) =>
        Read(FormattableString.Invariant($$"""
            { "channel": { "bandwidth_hz": 1000, "noise_w_per_hz": 1e-12, "path_loss_db": [70] },
              "node": { "storage_j": 10, "modes": [{ "name": "only", "draw_w": {{watts}}, "rate_bps": [{{bps}}] }] },
              "arrivals": [{ "time_s": 0, "energy_j": 10 }], "harvester": { "panel_area_cm2": 100 },
              "board": { {{boardKeys}} }, "simulation": { {{truthKeys}} }, "streams": [{{streams}}] }
            """));
}
