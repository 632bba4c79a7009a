using HarvestNode.Core;
using HarvestNode.DeviceTests.Node.Fixtures;
using HarvestNode.Node.Journals;
using HarvestNode.Node.Loop;
using HarvestNode.Node.Planning;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Storage;
using HarvestNode.Scenarios.Plans;
using Xunit.Abstractions;

namespace HarvestNode.Tests.Node.Loop;

public class MemoryTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData(96, 72 * 1024, (int)SolverKind.Exact, 16)]
    [InlineData(96, 72 * 1024, (int)SolverKind.Exact, 0)]
    [InlineData(96, 72 * 1024, (int)SolverKind.DuOpt, 0)]
    [InlineData(32, 45 * 1024, (int)SolverKind.Exact, 16)]
    [InlineData(32, 45 * 1024, (int)SolverKind.Exact, 0)]
    [InlineData(32, 45 * 1024, (int)SolverKind.DuOpt, 0)]
    public void TheWholeNodeFitsItsHeapAndTheFootprintIsCloseAbove(int windowEpochs, int limitBytes, int solver, int modes)
    {
        Plan plan = TestPlans.Field();
        (plan.WindowEpochs, plan.Solver, plan.Source) = (windowEpochs, (SolverKind)solver, SourceKind.Sensor);
        plan.AirModes = [.. Enumerable.Range(1, modes).Select(i => new AirMode(new RadioMode($"mode {i}", 0.1 * i, 90 * i, 50), 1, 1, i))];
        plan.Limits.Modes = modes == 0 ? null : [.. plan.AirModes.Select(air => air.Mode)];
        AssertFits(plan, limitBytes, $"{windowEpochs} epochs, {plan.Solver}, {modes} modes");
    }

    [Theory]
    [InlineData(1, 1, 96, 72 * 1024)]
    [InlineData(3, 2, 96, 72 * 1024)]
    [InlineData(16, 1, 96, 72 * 1024)]
    [InlineData(1, 8, 96, 72 * 1024)]
    [InlineData(8, 4, 96, 72 * 1024)]
    [InlineData(16, 8, 96, 72 * 1024)]
    [InlineData(1, 1, 12, 45 * 1024)]
    [InlineData(3, 2, 12, 45 * 1024)]
    public void SoDoesANodeWithMessages(int streams, int receivers, int windowEpochs, int limitBytes)
    {
        Plan plan = WidePlans.Of(streams, receivers);
        (plan.WindowEpochs, plan.QueueBytes) = (windowEpochs, 64 << 10);
        AssertFits(plan, limitBytes, $"{windowEpochs} epochs, {streams} streams, {receivers} receivers");
    }

    [Theory]
    [InlineData(2, 1)]
    [InlineData(16, 4)]
    [InlineData(8, 8)]
    public void SoDoesANodeWhoseBurstsAreAcknowledged(int streams, int receivers)
    {
        Plan plan = WidePlans.Of(streams, receivers);
        (plan.AcknowledgedFrames, plan.QueueBytes) = (14, 64 << 10);
        AssertFits(plan, 72 * 1024, $"acknowledged, {streams} streams, {receivers} receivers");
    }

    [Theory]
    [InlineData(1)]
    [InlineData(16)]
    public void SoDoesANodeOnANetwork(int streams)
    {
        Plan plan = WidePlans.Of(streams, receivers: 1);
        (plan.AcknowledgedFrames, plan.DailyLimits, plan.QueueBytes) = (1, new DailyLimits(30, 10), 64 << 10);
        AssertFits(plan, 72 * 1024, $"on a network, {streams} streams");
    }

    [Theory]
    [InlineData(16, 8, 72 * 1024)]
    [InlineData(8, 8, 45 * 1024)]
    public void SoDoesANodeWithThresholds(int streams, int receivers, int limitBytes)
    {
        Plan plan = WidePlans.Of(streams, receivers);
        (plan.Policy, plan.QueueBytes) = (PolicyKind.Threshold, 64 << 10);
        AssertFits(plan, limitBytes, $"thresholds, {streams} streams, {receivers} receivers");
    }

    [Theory]
    [InlineData((int)SourceKind.TestPattern, 0)]
    [InlineData((int)SourceKind.Sensor, 0)]
    [InlineData((int)SourceKind.TestPattern, 3)]
    [InlineData((int)SourceKind.TestPattern, 16)]
    public void AfterStartUpNothingIsAllocated(int source, int streams)
    {
        Plan plan = streams == 0 ? TestPlans.Field() : WidePlans.Of(streams, receivers: streams / 2);
        plan.Source = (SourceKind)source;
        MemoryStorage storage = TestPlans.Deploy(plan, TestPlans.Days(1));
        TestPlans.MakeRoomForEveryFile(storage, plan);
        TestBoard board = new(storage) { EventSeconds = 10_000, EventGapSeconds = 20_000 };
        NodeLoop loop = new(board, Planners.Create);
        board.RunUntil(loop, TestBoard.DaySeconds);
        long replans = loop.Totals[JournalField.Replans], before = GC.GetAllocatedBytesForCurrentThread();
        board.RunUntil(loop, 12 * TestBoard.DaySeconds);
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.True(loop.Totals[JournalField.Replans] > replans && loop.Totals[JournalField.Faults] == 0);
    }

    private void AssertFits(Plan plan, int limitBytes, string name)
    {
        TestBoard board = new(TestPlans.Deploy(plan, TestPlans.Days(1)));
        PlannerFactory planners = Planners.Create;
        NodeLoop loop = new(board, planners);
        board.Boot(loop);
        long bytes = EspHeap.Bytes(new object?[] { loop, Statics() }, board, board.Storage, planners);
        long footprint = PlanFit.HeapBytes(plan);
        output.WriteLine($"{name}: {bytes} bytes, footprint {footprint}");
        Assert.InRange(footprint, bytes, Math.Min(limitBytes, 1.1 * bytes));
    }

    private static object?[] Statics() =>
        [.. new[] { typeof(NodeLoop), typeof(Plan), typeof(Channel) }.SelectMany(type => EspHeap.Statics(type.Assembly))];
}
