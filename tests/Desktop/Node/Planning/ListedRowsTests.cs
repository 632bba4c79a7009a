using HarvestNode.Core;
using HarvestNode.Scenarios;
using HarvestNode.Simulation;
using HarvestNode.Simulation.Results;
using static HarvestNode.Tests.Simulation.Examples;

namespace HarvestNode.Tests.Node.Planning;

public class ListedRowsTests
{
    private const string ThreeEpochs = """
        "arrivals": [{ "time_s": 0, "energy_j": 0.2, "bits": [0, 9000] }, { "time_s": 10, "bits": [35000, 0] },
            { "time_s": 20, "energy_j": 0.8 }]
        """;

    [Theory]
    [InlineData("", false)]
    [InlineData("", true)]
    [InlineData(""" "storage_j": 0.5, "max_power_w": 0.04 """, false)]
    [InlineData(""" "idle_power_w": 0.0005, "circuit_power_w": 0.002, "amplifier_efficiency": 0.9 """, false)]
    [InlineData("""
        "modes": [{ "name": "a", "draw_w": 0.02, "rate_bps": [1500, 0] }, { "name": "b", "draw_w": 0.05, "rate_bps": [900, 700] }]
        """, false)]
    public void TheNodeFinishesWhenTheSolverSays(string node, bool usesDuOpt)
    {
        Scenario scenario = Read($$"""{ {{PaperChannel}}, "node": { {{node}} }, {{ThreeEpochs}} }""");
        ISolver solver = usesDuOpt ? new DuOptSolver(3) : new ExactSolver(3, 2);
        solver.Solve(scenario.ToProblem());
        RunResult run = Run(scenario, new RunOptions { Solver = usesDuOpt ? SolverChoice.DuOpt : SolverChoice.Exact });
        Assert.Equal([35000, 9000], run.DeliveredBits);
        Assert.Equal(solver.Schedule.CompletionTimeSeconds, run.LastSentSeconds, 2e-3 * run.LastSentSeconds);
        Assert.Equal((1, 0), (run.Solves, run.BrownOuts));
    }

    [Fact]
    public void ADeadlineGetsTheBestShareAndNothingAfterIt()
    {
        Scenario scenario = Read($$"""{ {{PaperChannel}}, "deadline_s": 24, {{ThreeEpochs}} }""");
        var solver = new ExactSolver(3, 0);
        Assert.Equal(SolveStatus.BestShare, solver.Solve(scenario.ToProblem()));
        RunResult run = Run(scenario);
        Assert.Equal(solver.DeliveredShare, run.DeliveredShare, 1e-3);
        Assert.Equal(24, run.LastSentSeconds, 0.01);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TooLittleEnergyStillDeliversALevelShare(bool usesDuOpt)
    {
        Scenario scenario = Read($$"""{ {{PaperChannel}}, "arrivals": [{ "time_s": 0, "energy_j": 0.1, "bits": [8000, 8000] }] }""");
        RunResult run = Run(scenario, new RunOptions { Solver = usesDuOpt ? SolverChoice.DuOpt : SolverChoice.Exact });
        Assert.InRange(run.DeliveredShare, 0.42, 0.1 / scenario.ToProblem().LeastEnergyJoules());
        Assert.Equal(run.DeliveredBits[0], run.DeliveredBits[1], 8.0);
    }

    [Fact]
    public void RowsBeyondTheWindowAreReachedByReplanning()
    {
        string rows = string.Join(
            ",", Enumerable.Range(0, 40).Select(row => $$"""{ "time_s": {{10 * row}}, "energy_j": 0.3, "bits": [4001, 2003] }"""));
        RunResult run = Run(Read($$"""{ {{PaperChannel}}, "board": { "window_epochs": 8 }, "arrivals": [{{rows}}] }"""));
        Assert.Equal([160_040, 80_120], run.DeliveredBits);
        Assert.InRange(run.Solves, 5, 20);
        Assert.InRange(run.LastSentSeconds, 390, 400);
    }

    [Fact]
    public void OfTooManyModesTheNodeKeepsThoseThatTheOptimumUses()
    {
        string modes = string.Join(",", Enumerable.Range(1, 40).Select(step => $$"""
            { "name": "m{{step}}", "draw_w": {{0.0002 * step * step}},
              "rate_bps": [{{step % 2 * 200 * step}}, {{(1 - step % 2) * 100 * step}}] }
            """));
        Scenario scenario = Read($$"""{ {{PaperChannel}}, "node": { "modes": [{{modes}}] }, {{ThreeEpochs}} }""");
        var solver = new ExactSolver(3, 40);
        solver.Solve(scenario.ToProblem());
        RunResult run = Run(scenario);
        Assert.Equal(solver.Schedule.CompletionTimeSeconds, run.LastSentSeconds, 0.05);
        Assert.Contains("keeps the most useful of these 40", Assert.Single(run.Warnings), StringComparison.Ordinal);
    }
}
