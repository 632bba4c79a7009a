using HarvestNode.Core;
using HarvestNode.Node.Plans;
using HarvestNode.Scenarios;
using HarvestNode.Tests.Simulation;
using HarvestNode.Tests.Support;

namespace HarvestNode.Tests.Scenarios;

/// <summary>Every later release must open these files as they are.</summary>
public class StoredScenarioTests
{
    private static readonly string Sample = Repository.PathOf("tests", "Desktop", "Scenarios", "Samples", "version-1.json");
    private static readonly string WideSample = Repository.PathOf("tests", "Desktop", "Scenarios", "Samples", "version-2.json");

    [Fact]
    public void Version1OpensWhole()
    {
        var scenario = Scenario.Load(Sample);
        Assert.Equal(("Every section", 1, 86_400), (scenario.Name, scenario.Channel.Strong, scenario.DeadlineSeconds));
        Assert.Equal((140, 0.1, 0.4), (scenario.Limits.StorageJoules, scenario.Limits.MaxPowerWatts, scenario.Limits.AmplifierEfficiency));
        Assert.Equal((60, 40_000, 80_000), (scenario.Arrivals.Joules[0], scenario.Arrivals.Bits(0, 0), scenario.Arrivals.Bits(1, 1)));
        Assert.Equal((RadioKind.SingleChip, false), (scenario.Radio!.Kind, scenario.Pins.IsWired(Pin.JournalButton)));
        Assert.Equal((48, 8, "ghi"), (scenario.Board.WindowEpochs, scenario.Harvester.PanelAreaCm2, scenario.Harvester.Hints.Column));
        Assert.Equal((ArrivalPattern.Poisson, 7, 0.9), (scenario.Traffic.Kind, scenario.Truth.Seed, scenario.Truth.HarvestScale));
    }

    [Fact]
    public void Version1SolvesAndSimulates()
    {
        Assert.Equal(1, Cli.Json("solve", Sample).GetProperty("delivered_share").GetDouble());
        Assert.InRange(Cli.Json("simulate", Sample).GetProperty("delivered_share").GetDouble(), 0.5, 1);
    }

    [Fact]
    public void Version2OpensWhole()
    {
        Problem problem = Scenario.LoadAny(WideSample).ToProblem();
        Assert.Equal((3, 135), (problem.Channel.ReceiverCount, problem.Channel.PathLossDb(2)));
        Assert.Equal([136, NodeLimits.Unlimited], problem.Limits.Modes!.Select(mode => mode.MaxLossDb(2)));
        Assert.Equal(
            [("alarm", 2, 50, 60), ("log", 0, 1, NodeLimits.Unlimited)],
            problem.Streams!.Select(stream => (stream.Name, stream.Receiver, stream.WorthPerBit, stream.LifetimeSeconds)));
        Assert.Equal((40_000, 100), (problem.Arrivals.Bits(0, 1), problem.Arrivals.Bits(1, 0)));
        Assert.Null(problem.Arrivals.ChannelChange(0));
        Assert.Equal(150, problem.Arrivals.ChannelChange(1)!.PathLossDb(2));
    }

    [Fact]
    public void Version2WithMessagesOpensWholeAndSimulates()
    {
        var scenario = Scenario.Load(Sensors.Stored);
        Assert.Equal(
            [("alarm", 2, 12, 7200, 50), ("status", 0, 24, 900, 24), ("picture", 1, 600, 3600, 1)],
            scenario.Messages.Select(stream => stream.Planned)
                .Select(stream => (stream.Name, stream.Receiver, stream.Bytes, stream.PeriodSeconds, stream.Worth)));
        (StreamSettings alarm, MessageStream status, StreamSettings picture) =
            (scenario.Messages[0], scenario.Messages[1].Planned, scenario.Messages[2]);
        Assert.Equal((ArrivalPattern.Poisson, true, 60), (alarm.Kind, alarm.IsConfirmed, alarm.Planned.LifetimeSeconds));
        Assert.Equal((true, 0.01, 0.1, 1800), (status.IsPeriodic, status.SampleJoules, status.FloorShare, status.HoldSeconds));
        Assert.Equal((ArrivalPattern.Bursty, 1200, 9000), (picture.Kind, picture.BurstSeconds, picture.GapSeconds));
        Assert.Equal((20_000, 21, 3600), (scenario.Traffic.QueueBytes, scenario.Pins.Map[Pin.Event], scenario.Board.OutageSeconds));
        Assert.InRange(Cli.Json("simulate", Sensors.Stored).GetProperty("delivered_share").GetDouble(), 0.8, 1);
    }

    // The joule buys 2 s of the near mode, which carries the first alarm and 10,000 bits of the log. The second alarm is out of reach.
    [Fact]
    public void Version2Solves() =>
        Assert.Equal(200 * 50 + 10_000, Cli.Json("solve", WideSample).GetProperty("delivered_worth").GetDouble(), 0.1);
}
