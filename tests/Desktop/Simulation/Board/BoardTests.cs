using HarvestNode.Field.Reading;
using HarvestNode.Node.Journals;
using HarvestNode.Node.Ports;
using HarvestNode.Radios.Air;
using HarvestNode.Simulation;
using HarvestNode.Simulation.Board;
using HarvestNode.Simulation.Link;
using HarvestNode.Simulation.Policies;
using HarvestNode.Simulation.Results;
using static HarvestNode.Tests.Simulation.Examples;

namespace HarvestNode.Tests.Simulation.Board;

public class BoardTests
{
    [Fact]
    public void TheNodesJournalAgreesWithTheSimulator()
    {
        var log = new StringWriter();
        RunResult run = Run(FieldNode(), new RunOptions { Weather = Days(600, 0, 0, 0, 0, 0, 0, 0, 0, 600, 600), Console = log });
        JournalRecord last =
            ConsoleLine.Find(log.ToString().Split('\n').Last(line => line.Contains(",journal,", StringComparison.Ordinal)))!.ToRecord()!;
        Assert.Equal(1, run.BrownOuts);
        Assert.Equal(run.BrownOuts, last[JournalField.PowerLosses]);
        Assert.Equal([8.0 * last[JournalField.SentBytes], 8.0 * last[JournalField.SentBytes + 1]], run.SentBits);
        Assert.Equal(run.Solves, last[JournalField.Replans]);
        Assert.Equal(0, last[JournalField.Faults]);
    }

    [Fact]
    public void ARunIsTheSameEveryTimeAndTracingDoesNotChangeIt()
    {
        var scenario = FieldNode(
            """ "simulation": { "meter_noise": 0.1, "meter_noise_v": 0.01, "power_cuts_per_day": 3 }, "traffic": { "kind": "poisson" } """);
        RunResult plain = Run(scenario), traced = Run(scenario, new RunOptions { Trace = true });
        Assert.Equal(plain.Energy, traced.Energy);
        Assert.Equal(plain.SentBits, traced.SentBits);
        Assert.NotEqual(plain.SentBits, Run(scenario, new RunOptions { Seed = 2 }).SentBits);
        Assert.Equal(plain.Energy.Final, traced.Trace.Samples[^1].StoreJoules);
        Assert.Equal(plain.SentBits[0], traced.Trace.Bursts.Sum(burst => burst.SentBits[0]));
    }

    [Theory]
    [InlineData(""" "simulation": { "power_cuts_per_day": 20 } """, 0.8)]
    [InlineData(""" "simulation": { "clock_drift_ppm": 50000 }, "board": { "rtc": false } """, 0.95)]
    [InlineData(""" "simulation": { "power_cuts_per_day": 1, "power_cut_s": 7200 }, "board": { "rtc": false } """, 0.6)]
    [InlineData(""" "simulation": { "meter_noise": 0.3, "meter_noise_v": 0.02 } """, 0.97)]
    [InlineData(""" "simulation": { "radio_scale": 1.3, "idle_scale": 1.3, "wake_scale": 1.3, "capacitance_scale": 0.8 } """, 0.7)]
    [InlineData(""" "pins": { "preset": "esp32-classic" } """, 0.97)]
    [InlineData(""" "pins": { "preset": "heltec-v3" } """, 0.9)]
    public void TheNodeKeepsDeliveringOnAnImperfectBoard(string fault, double keptShare)
    {
        RunResult sound = Run(FieldNode()), run = Run(FieldNode(fault));
        Assert.InRange(run.DeliveredShare / sound.DeliveredShare, keptShare, 1.01);
        Assert.Equal(0, run.BrownOuts);
        Assert.Equal(fault.Contains("power_cuts", StringComparison.Ordinal), run.PowerCuts > 0);
    }

    [Fact]
    public void ASampleThatAFastClockTakesEarlyAgesFromThen()
    {
        RunResult run = Simulator.Run(Read("""
            {
              "channel": { "bandwidth_hz": 125000, "noise_w_per_hz": 2e-20, "path_loss_db": [130, 130] }, "node": { "storage_j": 140 },
              "board": { "preset": "reference", "rtc": false }, "radio": { "kind": "single-chip" }, "harvester": { "panel_area_cm2": 5 },
              "simulation": { "clock_drift_ppm": 20000 }, "streams": [{ "name": "s", "bytes": 10, "period_s": 3600, "lifetime_s": 600 }]
            }
            """), new RunOptions());
        Assert.InRange(run.MeanDelaySeconds!.Value, 0, 600);
    }

    [Fact]
    public void ABurstThatTheDutyLimitRefusesCostsNothing()
    {
        var options = new RunOptions();
        var world = new World(FieldNode(""" "radio": { "duty_limit": 0.01 } """), options);
        var supply = new Supply(world);
        var accounts = new RunAccounts(world, supply, code: null);
        var board = new SimulatedBoard(world, supply, accounts, options);
        var radio = new SimulatedRadio(board, world, new DutyCycleLimiter(0.01, null), accounts, driver: null);
        var burst = new SetPoint { Mode = 0, DurationSeconds = 7200 };
        var result = new BurstResult(2);
        var payloads = MemoryPayloads.Random(1, 1_000_000, 0);
        burst.Bytes[0] = payloads.QueuedBytes(0);
        Assert.True(board.TryBoot());
        radio.Send(burst, payloads, result);
        (burst.StartSeconds, double joules) = (supply.Seconds, supply.Store.Joules);
        Assert.True(result.SentBytes[0] > 0);

        radio.Send(burst, payloads, result);
        Assert.Equal((RadioFault.DutyLimit, 0, joules), (result.Fault, result.SentBytes[0], supply.Store.Joules));
    }

    [Fact]
    public void AFlatStoreStartsOnceWithoutABootLoop()
    {
        RunResult run = Run(FieldNode(""" "simulation": { "initial_charge": 0 } """), new RunOptions { Weather = Days(300), Trace = true });
        Assert.InRange(run.Trace.Bursts[0].StartSeconds / 3600, 7, 10);
        Assert.InRange(run.Boots, 12, 40);
        Assert.Equal(0, run.BrownOuts);
    }

    [Fact]
    public void AFullQueueDropsAndCounts()
    {
        var scenario = FieldNode(""" "traffic": { "source": "application", "queue_bytes": 100000 } """);
        RunResult run = Run(scenario, new RunOptions { Weather = Days(600) });
        Assert.True(run.DroppedBits[0] > 0.2 * run.OfferedBits[0] && run.SentBits[0] > 0.2 * run.OfferedBits[0]);
        Assert.InRange(run.QueuedBits[0], 0, 800_000);
    }

    [Fact]
    public void ResultsConvergeAsTheEpochShrinks()
    {
        // A quarter-hour of this panel's noon is more than the store holds.
        double Share(int epochSeconds) => Run(
            FieldNode($$"""
                "board": { "epoch_s": {{epochSeconds}} }, "harvester": { "panel_area_cm2": 15 }, "traffic": { "bits_per_day": [2e8, 1e8] }
                """),
            new RunOptions { Weather = Days(900), Policy = Policy.Clairvoyant }).DeliveredShare;
        Assert.Equal(Share(100), Share(900), 0.002 * Share(100));
    }
}
