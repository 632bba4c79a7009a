using HarvestNode.Node.Plans;
using HarvestNode.Scenarios;
using HarvestNode.Simulation;
using HarvestNode.Simulation.Policies;
using HarvestNode.Simulation.Results;
using HarvestNode.Tests.Reference;
using HarvestNode.Tests.Support;
using static HarvestNode.Tests.Simulation.Examples;

namespace HarvestNode.Tests.Node.Planning;

public class WeatherTests
{
    [Fact]
    public void ItSolvesAboutOnceADayAndWakesFarLessOftenThanEveryEpoch()
    {
        RunResult run = Run(FieldNode(), new RunOptions { Weather = Days(700, 700, 700, 700) });
        Assert.InRange(run.Solves, 3, 7);
        Assert.InRange(run.Boots, 4 * 24, 4 * 48);
        Assert.Equal(0, run.Energy.Spilled, 1.0);
    }

    [Theory]
    [InlineData(200, 800)]
    [InlineData(800, 200)]
    public void ItLearnsToMakeUpForAForecastThatIsFourTimesWrong(double told, double truth)
    {
        var options = new RunOptions { Weather = Days([.. Enumerable.Repeat(truth, 8)]) };
        RunResult misled = Run(FieldNode(), options with { Forecast = ForecastChoice.From(Days(told)) });
        Assert.InRange(misled.DeliveredShare / Run(FieldNode(), options).DeliveredShare, 0.96, 1.02);
        Assert.InRange(misled.Solves, 2, 14);
        Assert.Equal(0, misled.BrownOuts);
    }

    [Fact]
    public void DearSolvesAreFewerAndPaidFor()
    {
        RunResult Solving(double secondsPerWork) => Run(
            FieldNode($$""" "board": { "solve_s_per_work": {{secondsPerWork}} } """),
            new RunOptions { Weather = Days(900, 150, 900), Days = 12, Forecast = ForecastChoice.Yesterday });
        RunResult cheap = Solving(1e-7), dear = Solving(1e-3);
        Assert.True(dear.Solves < cheap.Solves / 2, $"{dear.Solves} against {cheap.Solves}");
        Assert.True(dear.Energy.Solving > 10 * cheap.Energy.Solving && dear.BrownOuts == 0);
    }

    [Theory]
    [InlineData(96)]
    [InlineData(8)]
    public void ItKeepsEnoughForTheNightBeyondItsWindow(int windowEpochs)
    {
        // The plan's own reserve would last two hours.
        var scenario = FieldNode($$""" "board": { "reserve_j": 3, "window_epochs": {{windowEpochs}} } """);
        var options = new RunOptions { Weather = Days(700, 700, 700), Trace = true };
        RunResult run = Run(scenario, options);
        Assert.Equal(0, run.BrownOuts);
        Assert.InRange(run.Trace.Samples.Min(sample => sample.StoreJoules), 1, 15);
        Assert.True(Run(scenario, options with { Policy = Policy.Greedy }).BrownOuts > 0);
    }

    [Fact]
    public void TheReserveLearnsANightThatCostsFarMoreThanThePlanSays()
    {
        var scenario =
            FieldNode(""" "simulation": { "idle_scale": 2, "radio_scale": 1.3, "capacitance_scale": 0.8, "initial_charge": 1 } """);
        var options = new RunOptions { Weather = Days(700, 300, 700, 700) };
        Assert.Equal(0, Run(scenario, options).BrownOuts);
        Assert.True(Run(scenario, options with { Policy = Policy.Greedy }).BrownOuts >= 3);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ADutyLimitHoldsInEverySlidingHour(bool isGreedy)
    {
        var options = new RunOptions { Weather = Days(700), Policy = isGreedy ? Policy.Greedy : Policy.Replan, Trace = true };
        var bursts = Run(FieldNode(""" "radio": { "duty_limit": 0.01 } """), options).Trace.Bursts;
        double NominalSeconds(AppliedBurst burst) => burst.SentBits.Sum() / burst.RateBps.Sum();
        double busiest =
            bursts.Max(first => bursts.Where(burst => burst.StartSeconds - first.StartSeconds is >= 0 and < 3590).Sum(NominalSeconds));

        // A mode's rates are those at 80% of the limit.
        Assert.InRange(0.8 * 0.01 * busiest, 25, 36.01);
    }

    [Fact]
    public void ASmallStoreIsNotWokenFlatOnADullDayAfterABrightOne()
    {
        var scenario = FieldNode(""" "node": { "storage_j": 50 }, "harvester": { "panel_area_cm2": 15 } """);
        RunResult run = Run(scenario, new RunOptions { Weather = Days(900, 15, 900), Forecast = ForecastChoice.Yesterday });
        Assert.Equal(0, run.BrownOuts);
    }

    [Fact]
    public void BehindALongBacklogBothReceiversGetTheSameShare()
    {
        RunResult run = Run(FieldNode(""" "board": { "window_epochs": 16 } """), new RunOptions { Weather = Days(300, 900, 200) });
        Assert.Equal(run.DeliveredBits[0] / run.OfferedBits[0], run.DeliveredBits[1] / run.OfferedBits[1], 0.01);
    }

    [Theory]
    [InlineData(259_200, 0)]
    [InlineData(0, 1)]
    public void ItLastsThroughTwoDaysOfSnowThatNoForecastAnnounced(int outageSeconds, int brownOuts)
    {
        var options = new RunOptions { Weather = Days(800, 800, 300, 0, 0, 800), Forecast = ForecastChoice.Yesterday };
        Assert.Equal(brownOuts, Run(FieldNode($$""" "board": { "outage_s": {{outageSeconds}} } """), options).BrownOuts);
    }

    [Fact]
    public void InADarkAndFickleSeasonItHoldsEnoughForADayDarkerThanAnyBefore()
    {
        var options = new RunOptions { Weather = Days(50, 10, 45, 15, 10, 50, 15, 45, 4, 30), Forecast = ForecastChoice.Yesterday };
        Assert.Equal(0, Run(FieldNode(), options).BrownOuts);
        Assert.True(Run(FieldNode(), options with { Policy = Policy.Greedy }).BrownOuts > 0);
    }

    [Theory]
    [InlineData(600, 60)]
    [InlineData(40, 3600)]
    public void ATrickleOfDataLeavesAtOnceOrInADarkSeasonWithinTheHour(double peak, double longestSeconds)
    {
        RunResult run = Run(
            FieldNode(""" "traffic": { "bits_per_day": [19200, 19200] } """), new RunOptions { Weather = Days(peak, peak) });
        Assert.InRange(run.DeliveredShare, 0.98, 1);
        Assert.InRange(run.P95DelaySeconds!.Value, 0, longestSeconds);
    }

    [Fact]
    public void DuOptRunsOnWeatherWithinTheRadiosLimits()
    {
        RunResult run = Run(FieldNode(), new RunOptions { Weather = Days(700), Solver = SolverChoice.DuOpt, Trace = true });
        Assert.True(run.DeliveredShare > 0 && run.BrownOuts == 0);
        Assert.All(run.Trace.Bursts, burst => Assert.InRange(burst.LayerPowerWatts.Sum(), 0, 0.1585));
        Assert.Contains("storage_j", Assert.Single(run.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void IdealCodesThatWaitForTheSunFinishSoonAfterDawn()
    {
        var options = new RunOptions { Weather = Days(700) };
        Scenario scenario = Read(ReferenceCase.Worked("three-epoch-stall").Json);
        RunResult run = Run(scenario, options);
        Assert.Equal(1, run.DeliveredShare);
        Assert.InRange(run.P95DelaySeconds!.Value, 0, 7 * 3600);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ThePapersNodeTakesWeatherAsItsBudgetForRadiatedPower(bool byDuOpt)
    {
        var options = new RunOptions { Weather = Days(700), Solver = byDuOpt ? SolverChoice.DuOpt : SolverChoice.Exact };
        RunResult run = Run(Scenario.Load(Repository.Example("paper-node.json")), options);
        Assert.InRange(run.DeliveredShare, 0.99, 1);
        Assert.InRange(run.Energy.Spent, 0, 0.1);
    }
}
