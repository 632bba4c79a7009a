using HarvestNode.Files;
using HarvestNode.Node.Planning;
using HarvestNode.Radios.SingleChip;
using HarvestNode.Scenarios;
using HarvestNode.Scenarios.Plans;
using HarvestNode.Simulation.Chips;
using HarvestNode.Tests.Radios.SingleChip;

namespace HarvestNode.Tests.Wiring;

public class ScenarioToReceiverTests
{
    private static readonly Scenario Bursts = Scenario.Read(JsonPlace.Parse("bench.json", """
        {
          "channel": { "bandwidth_hz": 125000, "noise_w_per_hz": 2e-20, "path_loss_db": [134, 125] },
          "radio": { "kind": "single-chip", "max_power_dbm": 14 },
          "pins": { "preset": "heltec-v3" },
          "arrivals": [
            { "time_s": 0, "energy_j": 0.02, "bits": [24000, 40000] },
            { "time_s": 20, "energy_j": 0.1, "bits": [8000, 0] },
            { "time_s": 40, "energy_j": 0.5, "bits": [16000, 56000] }
          ]
        }
        """u8.ToArray()));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ThreeBoardsPackedFromOneScenarioDeliverItsBytesUnderEitherSolver(bool usesDuOpt)
    {
        var options = new PlanOptions { Solver = usesDuOpt ? SolverChoice.DuOpt : SolverChoice.Exact };
        var node = new ModelBoard(PlanBuilder.Build(Bursts, options).Bytes);
        node.Buses.Advance(1_000_000);
        node.Run(Planners.Create, untilSeconds: 600);

        List<AirPacket> air = node.Chip.Sent;
        Assert.InRange(air.Max(packet => packet.PowerDbm), -9, 14);
        Assert.Equal([6000, 12_000], Enumerable.Range(0, 2).Select(receiver =>
        {
            // The very first announcement is lost, if there is any.
            var board = new ModelBoard(PlanBuilder.Build(Bursts, new PlanOptions { Receiver = receiver }).Bytes);
            var path = new Sx1262Reception(air, Bursts.Channel.PathLossDb(receiver), SingleChipBench.NoiseWattsPerHz)
            {
                FadeDb = at => at == air.FindIndex(packet => packet.Bytes.Length == DirectFrame.CallBytes) ? 99 : 0,
            };
            board.Listen(path, air[^1].EndMicroseconds);
            return SingleChipBench.PatternBytes(board.Log, receiver);
        }));
    }
}
