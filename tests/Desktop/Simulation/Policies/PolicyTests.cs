using HarvestNode.Simulation;
using HarvestNode.Simulation.Policies;
using HarvestNode.Simulation.Results;
using HarvestNode.Weather;
using static HarvestNode.Tests.Simulation.Examples;

namespace HarvestNode.Tests.Simulation.Policies;

public class PolicyTests
{
    private const string Superposition = """
        "radio": { "kind": "superposition" }, "channel": { "bandwidth_hz": 1000, "noise_w_per_hz": 1e-15, "path_loss_db": [70, 75] },
        "traffic": { "bits_per_day": [4e6, 4e6] }
        """;

    [Theory]
    [InlineData(900, 13, "")]
    [InlineData(500, 8, "")]
    [InlineData(700, 12, Superposition)]
    public void ReplanOnYesterdaysWeatherNearsClairvoyantAndBeatsGreedy(double peakWattsPerM2, double daylightHours, string changes)
    {
        var sky = new SyntheticSky { Days = 20, PeakWattsPerM2 = peakWattsPerM2, DaylightHours = daylightHours, Cloudiness = 0.5 };
        var options = new RunOptions { Weather = sky.Generate(3), Forecast = ForecastChoice.Yesterday };
        RunResult Under(Policy policy) => Run(FieldNode(changes), options with { Policy = policy });
        RunResult replan = Under(Policy.Replan), bound = Under(Policy.Clairvoyant);
        Assert.InRange(bound.DeliveredShare, 0.01, 0.9);
        Assert.InRange(replan.DeliveredShare / bound.DeliveredShare, 0.9, 1);
        Assert.True(replan.DeliveredShare > Under(Policy.Greedy).DeliveredShare);
        Assert.True(replan.BrownOuts <= bound.BrownOuts);
    }

    [Theory]
    [InlineData("")]
    [InlineData(""" "traffic": { "kind": "bursty", "bits_per_day": [4e6, 1e6] } """)]
    [InlineData(""" "radio": { "duty_limit": 0.01 } """)]
    [InlineData(""" "board": { "preset": "bench" }, "node": { "storage_j": 30 } """)]
    [InlineData("""
        "radio": { "kind": "console" }, "channel": { "bandwidth_hz": 500 }, "node": { "circuit_power_w": 0.02, "max_power_w": 0.1 }
        """)]
    [InlineData(""" "simulation": { "radio_scale": 0.7, "harvest_scale": 1.3, "capacitance_scale": 1.2 } """)]
    [InlineData(""" "traffic": { "source": "sensor", "bits_per_day": null } """)]
    public void NoPolicyBeatsClairvoyant(string changes)
    {
        var options = new RunOptions { Weather = Days(800, 200), Forecast = ForecastChoice.Perfect with { Error = 0.3 } };
        double[] shares = [.. PolicyNames.All.Select(policy => Run(FieldNode(changes), options with { Policy = policy }).DeliveredShare)];
        double bound = PolicyNames.All.Zip(shares).Single(pair => pair.First == Policy.Clairvoyant).Second;
        Assert.All(shares, share => Assert.InRange(share, 0.3 * bound, bound));
        Assert.True(bound > 0);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(2, 1, 0, 0, 1, 2)]
    [InlineData(30, 0, 0, 0, 0, 0, 0, 0, 30)]
    public void NoPolicyBeatsClairvoyantByLyingBrownedOut(params int[] peaks)
    {
        var options = new RunOptions { Weather = Days([.. peaks.Select(peak => (double)peak)]) };
        RunResult greedy = Run(FieldNode(), options with { Policy = Policy.Greedy });
        Assert.True(greedy.BrownOuts > 0);
        Assert.InRange(greedy.DeliveredShare, 1e-4, Run(FieldNode(), options with { Policy = Policy.Clairvoyant }).DeliveredShare);
    }

    [Fact]
    public void ANodeThatNeverStartsIsReported()
    {
        RunResult run = Run(FieldNode(""" "simulation": { "initial_charge": 0 } """), new RunOptions { Weather = Days(1) });
        Assert.Equal(0, run.Boots);
        Assert.Contains("never started", Assert.Single(run.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void HalfThePanelDeliversAboutHalf()
    {
        RunResult half = Run(FieldNode(""" "harvester": { "panel_area_cm2": 2.5 } """)), whole = Run(FieldNode());
        Assert.InRange(half.DeliveredShare / whole.DeliveredShare, 0.45, 0.55);
    }

    [Fact]
    public void ALargerPanelDeliversSoonerUnderADutyLimit()
    {
        var options = new RunOptions { Weather = Days(500, 700, 730, 530, 310, 260, 430) };
        double DelaySeconds(int areaCm2) => Run(FieldNode($$"""
            "channel": { "path_loss_db": [120, 130] }, "radio": { "output": "antenna", "region": "eu868", "max_power_dbm": 14 },
            "harvester": { "panel_area_cm2": {{areaCm2}} }, "traffic": { "bits_per_day": [2e6, 1e6] },
            "simulation": { "harvest_scale": 0.7, "idle_scale": 1.3, "radio_scale": 1.3, "capacitance_scale": 1.2 }
            """), options).MeanDelaySeconds!.Value;
        Assert.InRange(DelaySeconds(8), 0, Math.Min(3600, DelaySeconds(2)));
    }

    [Fact]
    public void TheOfflineScheduleNeedsARightForecast()
    {
        var options = new RunOptions { Weather = Days(900, 150, 900, 150), Policy = Policy.Offline };
        RunResult right = Run(FieldNode(), options), wrong = Run(FieldNode(), options with { Forecast = ForecastChoice.Yesterday });
        Assert.InRange(right.DeliveredShare / Run(FieldNode(), options with { Policy = Policy.Clairvoyant }).DeliveredShare, 0.85, 1);
        Assert.True(wrong.DeliveredShare < 0.5 * right.DeliveredShare && wrong.Energy.Spilled > 1000);
    }

    [Fact]
    public void OfflineSharesWhatItMissesBetweenTheReceivers()
    {
        var options = new RunOptions { Weather = Days(100, 100, 300, 300), Policy = Policy.Offline };
        RunResult run = Run(FieldNode(""" "simulation": { "harvest_scale": 0.6 } """), options);
        double[] shares = [.. run.SentBits.Zip(run.OfferedBits, (sent, offered) => sent / offered)];
        Assert.InRange(shares[0] / shares[1], 0.98, 1.02);
    }

    [Fact]
    public void OfflineSendsItsArrearsInOneBurstUnderADutyLimit()
    {
        var options = new RunOptions { Weather = Days(600, 0, 0, 600, 600), Forecast = ForecastChoice.Yesterday, Trace = true };
        RunResult run = Run(FieldNode(""" "radio": { "duty_limit": 0.01 } """), options with { Policy = Policy.Offline });
        Assert.InRange(run.Trace.Bursts.Max(burst => burst.DurationSeconds), 0.01 * 3600 / 2, 3600);
    }
}
