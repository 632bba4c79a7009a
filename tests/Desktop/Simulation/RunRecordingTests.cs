using System.Text.Json;
using HarvestNode.Node.Payloads;
using HarvestNode.Receiver;
using HarvestNode.Scenarios;
using HarvestNode.Simulation;
using HarvestNode.Simulation.Board;
using HarvestNode.Simulation.Results;
using HarvestNode.Simulation.Signals;
using HarvestNode.Tests.Support;

namespace HarvestNode.Tests.Simulation;

/// <summary>From the plan through the node loop, the driver's bus bytes, the chip models and noise, to each receiver's bytes.</summary>
public class RunRecordingTests
{
    private static readonly string PaperNode = Repository.Example("paper-node.json");

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void BothReceiversGetTheirBytesAtTheScheduledPowers(bool isDuOpt)
    {
        var scenario = Scenario.Load(PaperNode);
        var air = new AirLog(Impairments.Worst);
        RunResult run = Simulator.Run(
            scenario, new RunOptions { Solver = isDuOpt ? SolverChoice.DuOpt : SolverChoice.Exact, Radio = air.OpenRadio, Trace = true });
        Assert.Equal(run.OfferedBits, run.DeliveredBits);
        for (int receiver = 0; receiver < 2; receiver++)
        {
            IReadOnlyList<ReceivedFrame> frames =
                SlotReceiver.Receive(air.Listen(Listening.At(scenario.Channel, receiver, seed: receiver)));
            Assert.Equal(Pattern(receiver, run.OfferedBits[receiver]), new ReceivedBytes(frames, receiver).Bytes.ToArray());
        }

        // As a meter on the bench would, the powers are measured with less noise than a single frame at the design point has.
        IReadOnlyList<ReceivedFrame> metered = SlotReceiver.Receive(air.Listen(new Listening(1e-10, 0)));
        Assert.Contains(metered, frame => frame.Layer == 1);
        for (int receiver = 0; receiver < 2; receiver++)
        {
            var queue = new Queue<ReceivedFrame>(metered.Where(frame => frame.Receiver == receiver && frame.Payload!.Length > 0));
            foreach (AppliedBurst burst in run.Trace.Bursts)
            {
                for (double bits = burst.SentBits[receiver]; bits > 0; bits -= 8 * queue.Dequeue().Payload!.Length)
                {
                    Assert.Equal(0, 10 * Math.Log10(queue.Peek().LayerPower / burst.LayerPowerWatts[receiver]), tolerance: 0.2);
                }
            }

            Assert.Empty(queue);
        }
    }

    [Fact]
    public void ReceiveDecodesWhatSimulateRecords()
    {
        using var scratch = new Scratch();
        string recording = scratch.PathOf("air.sigmf-meta");
        double bits = Cli.Json("simulate", PaperNode, "--record", recording, "--record-at", "2").GetProperty("offered_bits")[1].GetDouble();
        JsonElement second = Cli.Json("receive", recording).GetProperty("receivers")[1];
        Assert.Equal(Convert.ToHexStringLower(Pattern(1, bits)), second.GetProperty("payload_hex").GetString());
    }

    [Fact]
    public void SimulateAndPlanWarnOfADuOptRateThatNoRungCarries()
    {
        using var scratch = new Scratch();
        string starved = scratch.Write("starved.json", """
            { "channel": { "bandwidth_hz": 1000, "noise_w_per_hz": 1e-15, "path_loss_db": [70, 75] }, "radio": { "kind": "superposition" },
              "arrivals": [ { "time_s": 0, "energy_j": 0.0005, "bits": [0, 4000] }, { "time_s": 30, "energy_j": 0.01 } ] }
            """);
        Assert.Contains("its rungs span", Cli.Run("simulate", starved, "--solver", "duopt").Error, StringComparison.Ordinal);
        Assert.DoesNotContain("its rungs span", Cli.Run("simulate", PaperNode, "--solver", "duopt").Error, StringComparison.Ordinal);
        Assert.Contains("its rungs span", PlanWarnings(starved, "duopt"), StringComparison.Ordinal);
        Assert.Equal("", PlanWarnings(starved, "exact") + PlanWarnings(PaperNode, "duopt"));

        string sunny = scratch.Write("sunny.json", """
            { "channel": { "bandwidth_hz": 1000, "noise_w_per_hz": 1e-15, "path_loss_db": [70, 75] }, "radio": { "kind": "superposition" },
              "harvester": {} }
            """);
        Assert.Contains("no rung", PlanWarnings(sunny, "duopt"), StringComparison.Ordinal);

        string PlanWarnings(string scenario, string solver) =>
            Cli.Run("plan", scenario, "--solver", solver, "-o", scratch.PathOf("plan.bin")).Error;
    }

    [Fact]
    public void ARecordingEndsAtItsLimitAndTheRunGoesOn()
    {
        var air = new AirLog(Impairments.Worst, mostSeconds: 3);
        Assert.Equal(1, Simulator.Run(Scenario.Load(PaperNode), new RunOptions { Radio = air.OpenRadio }).DeliveredShare);
        Assert.True(air.IsFull);
        Assert.InRange(air.Emissions.Sum(emission => emission.EndSeconds - emission.StartSeconds), 3, 3.6);
    }

    [Fact]
    public void RecordingNeedsTheSuperpositionRadio()
    {
        Cli.Run("simulate", Repository.Example("field-node.json"), "--record", "air.cf32").AssertBadInput("--record", "superposition");
        Cli.Run("simulate", PaperNode, "--record-at", "1").AssertBadInput("need --record");
        Cli.Run("simulate", PaperNode, "--record", "air.sigmf").AssertBadInput(".sigmf-meta");
    }

    private static byte[] Pattern(int receiver, double bits) =>
        [.. Enumerable.Range(0, (int)(bits / 8)).Select(at => TestPattern.ByteAt(receiver, at))];
}
