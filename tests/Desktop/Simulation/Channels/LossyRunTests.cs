using System.Text.Json;
using HarvestNode.Scenarios;
using HarvestNode.Simulation;
using HarvestNode.Simulation.Policies;
using HarvestNode.Simulation.Results;
using HarvestNode.Tests.Support;
using HarvestNode.Weather.Links;

namespace HarvestNode.Tests.Simulation.Channels;

public sealed class LossyRunTests : IDisposable
{
    private const double OneDeviation = 0.1587;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(SolverChoice.Exact)]
    [InlineData(SolverChoice.DuOpt)]
    public void BulkDataIsLostWhileTheTraceIsBadAndOnlyThere(SolverChoice solver)
    {
        var options = new RunOptions { Solver = solver, Days = 2, Trace = true };
        RunResult clear = Examples.Run(Examples.FieldNode(), options with { Link = Steady(110, 110) });
        RunResult cut = Examples.Run(
            Examples.FieldNode(), options with { Link = new LinkTrace([[new(0, 110)], [new(0, 110), new(86_400, 190)]]) });
        double sentInTheDark = cut.Trace.Bursts.Where(burst => burst.StartSeconds > 86_400).Sum(burst => burst.SentBits[1]);

        Assert.Equal(clear.SentBits, clear.DeliveredBits);
        Assert.Equal(clear.SentBits, cut.SentBits);
        Assert.InRange(sentInTheDark, 1e4, cut.SentBits[1] - 1e4);
        Assert.Equal(0, cut.LostBits[0] + cut.Frames!.Lost[0]);
        Assert.Equal(sentInTheDark, cut.LostBits[1], tolerance: 0.02 * sentInTheDark);
        Assert.Equal(cut.SentBits[1] - cut.LostBits[1], cut.DeliveredBits[1]);
    }

    // Half of the full frames arrive 0 to 2.25 dB under the datasheet's SNR, and a power step adds up to 1 dB to the margin.
    [Fact]
    public void AFixedMarginLosesWhatTheFadingPutsBelowTheThreshold()
    {
        Scenario scenario = Examples.FieldNode(""" "channel": { "fading_db": 8 }, "radio": { "margin_db": 7 } """);
        RunResult run = Examples.Run(scenario);
        RunResult bound = Simulator.Run(scenario, new RunOptions { Policy = Policy.Clairvoyant });

        Assert.InRange(run.LostBits.Sum() / run.SentBits.Sum(), 0.09, 0.2);
        Assert.Equal(run.LostBits.Sum() / run.SentBits.Sum(), (double)run.Frames!.Lost.Sum() / run.Frames.Sent.Sum(), tolerance: 0.01);
        Assert.True(run.DeliveredShare < bound.DeliveredShare);
    }

    [Theory]
    [InlineData(0, "", 0)]
    [InlineData(4, "", 0.5)]
    [InlineData(4, """, "max_loss_db": [74, 79]""", OneDeviation)]
    public void AModemLosesTheFramesThatMeetMoreThanItsReach(double fadingDb, string reach, double share)
    {
        RunResult run = Examples.Run(Examples.Read($$"""
            {
              "channel": { "bandwidth_hz": 1000, "noise_w_per_hz": 1e-12, "path_loss_db": [70, 75], "fading_db": {{fadingDb}} },
              "node": { "modes": [{ "name": "m", "draw_w": 1e-5, "rate_bps": [500, 500]{{reach}} }] },
              "arrivals": [{ "time_s": 0, "energy_j": 5, "bits": [2e7, 2e7] }]
            }
            """));

        Assert.All([0, 1], receiver => Assert.Equal(2e7 * (1 - share), run.DeliveredBits[receiver], tolerance: share > 0 ? 2e5 : 0));
    }

    [Fact]
    public void DelaysCountOnlyWhatArrived()
    {
        Scenario scenario = Examples.Read($$"""
            {
              {{Examples.PaperChannel}},
              "node": { "modes": [{ "name": "m", "draw_w": 1e-3, "rate_bps": [512, 0] }] },
              "arrivals": [{ "time_s": 0, "energy_j": 0.0101, "bits": [10240, 0] }, { "time_s": 1000, "energy_j": 1 }]
            }
            """);
        RunResult all = Examples.Run(scenario);
        RunResult early = Examples.Run(scenario, new RunOptions { Link = new([[new(0, 70), new(1000, 99), new(2000, 99)], [new(0, 75)]]) });

        Assert.InRange(early.DeliveredShare, 0.4, 0.6);
        Assert.InRange(all.P95DelaySeconds!.Value, 1000, 1030);
        Assert.InRange(early.MeanDelaySeconds!.Value, 0, all.MeanDelaySeconds!.Value - 1);
        Assert.InRange(early.P95DelaySeconds!.Value, 0, 1005);
    }

    [Fact]
    public void ARepeatAfterAPowerCutIsNotLostTwice()
    {
        Scenario scenario = Examples.FieldNode(""" "simulation": { "power_cuts_per_day": 200 } """);
        RunResult run = Examples.Run(scenario, new RunOptions { Link = Steady(190, 190) });

        Assert.True(run.Balances.Sum(balance => balance.RewoundBits) > 0);
        Assert.Equal(run.SentBits, run.LostBits);
        Assert.Null(run.MeanDelaySeconds);
    }

    [Theory]
    [InlineData("""{ "kind": "superposition", "margin_db": 3 }""", 1.0 / 6)]
    [InlineData("""{ "kind": "console" }""", 0.5)]
    public void MessagesInLostFramesCountAsLost(string radio, double share)
    {
        RunResult run = Simulator.Run(Examples.Read($$"""
            {
              "channel": { "bandwidth_hz": 1000, "noise_w_per_hz": 1e-15, "path_loss_db": [70, 75], "fading_db": 5 },
              "node": { "storage_j": 140 }, "radio": {{radio}}, "harvester": { "panel_area_cm2": 100 },
              "streams": [{ "name": "a", "bytes": 8, "period_s": 300, "lifetime_s": 200, "receiver": 2 }]
            }
            """), new RunOptions { Days = 6 });
        StreamResult stream = run.Streams[0];

        Assert.Equal(stream.OnTime + stream.Lost, run.Frames!.Sent[1]);
        Assert.Equal(stream.Lost, run.Frames.Lost[1]);
        Assert.Equal(64 * stream.Lost, run.LostBits[1]);
        Assert.Equal(share, (double)stream.Lost / run.Frames.Sent[1], tolerance: 0.05);
    }

    // Each message takes two frames. The silence runs from the middle of one to the middle of the next with the same number on the air.
    [Fact]
    public void PiecesThatAReceiverJoinsWronglyAfterALongSilenceDeliverNothing()
    {
        Scenario scenario = Examples.Read("""
            {
              "channel": { "bandwidth_hz": 1000, "noise_w_per_hz": 1e-15, "path_loss_db": [70, 75] },
              "node": { "storage_j": 1e4 }, "radio": { "kind": "superposition" }, "harvester": { "panel_area_cm2": 1000 },
              "streams": [{ "name": "a", "bytes": 90, "period_s": 100, "lifetime_s": 20 }]
            }
            """);
        var options = new RunOptions { Days = 0.5, Trace = true, Policy = Policy.Greedy };
        IReadOnlyList<AppliedBurst> bursts = Simulator.Run(scenario, options).Trace.Bursts;
        double BeforeLastFrame(int burst) => bursts[burst].StartSeconds + bursts[burst].DurationSeconds - 0.2;
        LossSample[] silence = [new(0, 70), new(BeforeLastFrame(10), 150), new(BeforeLastFrame(266), 70), new(1e6, 70)];
        RunResult run = Simulator.Run(scenario, options with { Link = new LinkTrace([silence, silence]) });

        Assert.Equal(2 * 256, run.Frames!.Lost[0]);
        Assert.Equal(257, run.Streams[0].Lost);
    }

    [Fact]
    public void EveryCommandThatSimulatesTakesALink()
    {
        string node = Repository.Example("field-node.json"), dead = scratch.Write("dead.csv", "time_s,a,b\n0,199,199\n");
        JsonElement run = Cli.Json("simulate", node, "--days", "1", "--link", dead);
        JsonElement compared = Cli.Json("compare", node, "--days", "1", "--link", dead);
        JsonElement Swept(params string[] more) => Cli.Json(["sweep", node, "--days", "1", "--seeds", "2", .. more]);

        Assert.Equal(run.GetProperty("sent_bits").GetRawText(), run.GetProperty("lost_bits").GetRawText());
        Assert.Equal(run.GetProperty("frames_sent").GetRawText(), run.GetProperty("frames_lost").GetRawText());
        Assert.Equal(0, run.GetProperty("delivered_share").GetDouble());
        Assert.Equal(0, compared.GetProperty("policies")[0].GetProperty("delivered_share").GetDouble());
        Assert.NotEqual(Swept().GetProperty("fingerprint").GetString(), Swept("--link", dead).GetProperty("fingerprint").GetString());
        Cli.Run("tune", Sensors.Example, "-o", scratch.PathOf("out.json"), "--link", "absent.csv")
            .AssertBadInput("absent.csv: no such file");
    }

    [Fact]
    public void SolveIgnoresFading()
    {
        double Seconds(string fading) => Cli.Json("solve", scratch.Write("s.json", $$"""
            {
              "channel": { "bandwidth_hz": 1000, "noise_w_per_hz": 1e-12, "path_loss_db": [70, 75]{{fading}} },
              "arrivals": [{ "time_s": 0, "energy_j": 1, "bits": [9000, 9000] }]
            }
            """)).GetProperty("completion_time_s").GetDouble();

        Assert.Equal(Seconds(""), Seconds(""", "fading_db": 5, "shadowing_db": 3"""));
    }

    private static LinkTrace Steady(double firstDb, double secondDb) => new([[new(0, firstDb)], [new(0, secondDb)]]);
}
