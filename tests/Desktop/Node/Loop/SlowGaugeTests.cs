using HarvestNode.Node.Journals;
using HarvestNode.Node.Planning;
using HarvestNode.Node.Planning.Learning;
using HarvestNode.Node.Plans;
using HarvestNode.Simulation;
using HarvestNode.Simulation.Board;
using HarvestNode.Tests.Node.Messages;
using HarvestNode.Tests.Simulation;

namespace HarvestNode.Tests.Node.Loop;

/// <summary>A MAX17048's reading is up to 45 s old, so it does not show the burst that has just gone out.</summary>
public class SlowGaugeTests
{
    [Theory]
    [InlineData(10)]
    [InlineData(20)]
    public void BurstsInARowKeepTheReserve(double storeJoules)
    {
        MessageBench bench = Backlog(storeJoules);

        Assert.InRange(bench.Heard.Count, 1, bench.Offered.Count - 1);
        Assert.InRange(bench.StoreJoules, bench.Plan.Board.ReserveJoules - 0.5, storeJoules);
    }

    [Fact]
    public void SoDoesAWakeThatFollowsThemWithinTheLag()
    {
        MessageBench bench = Backlog(10).Raise(240, (0, 500));

        Assert.InRange(bench.Boots[^1].Seconds, 240, 243);
        Assert.InRange(bench.StoreJoules, bench.Plan.Board.ReserveJoules - 0.5, 10);
        Assert.Equal(bench.StoreJoules, bench.Totals[JournalField.StoreMicrojoules] / 1e6, 0.1);
    }

    [Fact]
    public void TheJournalClaimsNoReadingAfterABurst()
    {
        JournalRecord[] records = [.. Backlog(10).Records];
        JournalRecord sending = records.First(record => record[JournalField.Bursts] > 0);

        Assert.Equal((true, 0), (sending[JournalField.StoreBeforeMicrovolts] > 0, sending[JournalField.StoreAfterMicrovolts]));
    }

    [Theory]
    [InlineData((int)GaugeKind.Max17048, false)]
    [InlineData((int)GaugeKind.Adc, true)]
    public void AStoreThatIsOnlyReckonedTeachesNothingOfABurstsCost(int gauge, bool learns)
    {
        Plan plan = new MessageBench(MessageBench.Events(100)).Plan;
        plan.Board.Gauge = (GaugeKind)gauge;
        CostFit fit = new(plan);
        fit.Recall(new([]));
        Situation now = new(plan, null!, null!, null!, null) { StoreVolts = 4, StoreJoules = 50 };
        fit.Observe(now);
        (now.FollowsBurst, now.RadioJoules, now.StoreJoules) = (true, 5, 45);
        fit.Observe(now);

        Assert.Equal(learns, fit.WorstRadioScale < 2.9);
    }

    [Fact]
    public void TheSimulatedGaugeShowsALoadOnlyAfterItsNextConversion()
    {
        Supply supply = new(new World(Examples.FieldNode(""" "simulation": { "initial_charge": 0.9 } """), new RunOptions()));
        supply.WaitForPower();
        SlowConverter gauge = new(supply);
        double voltsBefore = supply.Store.Volts;

        supply.Run(10, watts: 1, Use.Radio);
        Assert.Equal(voltsBefore, gauge.Volts);
        supply.Run(45, watts: 0, Use.Sleeping);
        Assert.Equal(supply.Store.Volts, gauge.Volts, 0.001);
        Assert.True(gauge.Volts < voltsBefore - 0.01);
    }

    /// <summary>More messages than the store can pay for, in the dark.</summary>
    private static MessageBench Backlog(double storeJoules)
    {
        MessageBench bench = new MessageBench(MessageBench.Events(500)).Deploy(plan =>
            (plan.Board.Gauge, plan.QueueBytes) = (GaugeKind.Max17048, 60_000));
        (bench.StoreJoules, bench.PeakWatts) = (storeJoules, 0);
        (double Seconds, double Volts) converted = (double.MinValue, 0);
        bench.GaugeVolts = volts => (converted = bench.Seconds < converted.Seconds + 45 ? converted : (bench.Seconds, volts)).Volts;
        return bench.RunUntil(100).Raise(200, [.. Enumerable.Repeat((0, 500), 100)]);
    }
}
