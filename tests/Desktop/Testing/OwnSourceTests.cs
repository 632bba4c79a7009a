using HarvestNode.Node.Messages;
using HarvestNode.Testing;
using HarvestNode.Tests.Simulation;
using HarvestNode.Tests.Support;

namespace HarvestNode.Tests.Testing;

public sealed class OwnSourceTests : IDisposable
{
    private const int Alarm = 0;

    private const string Sunny = """
        "harvester": { "panel_area_cm2": 30, "sky": { "days": 3 } },
        "node": { "storage_j": 1000 },
        "streams": [
          { "name": "alarm", "bytes": 8, "kind": "poisson", "period_s": 20000, "worth": 50, "lifetime_s": 7200 },
          { "name": "reading", "bytes": 8, "period_s": 900, "lifetime_s": 14400 }]
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(0)]
    [InlineData(6)]
    public void TheReceiverGetsTheSourcesBytes(int cutsPerDay)
    {
        Outcome run = Node(Stamp, $$""", "simulation": { "power_cuts_per_day": {{cutsPerDay}} }""").Run();
        StreamOutcome readings = run.Streams["reading"];
        Assert.Equal((3 * 96L, readings.OnTime), (readings.Offered, (long)readings.Messages.Count));
        Assert.InRange(readings.OnTimeShare, 0.9, 1);
        Assert.All(readings.Messages, message => Assert.InRange(BitConverter.ToDouble(message.Bytes) - message.TakenSeconds, 0, 1));
        Assert.Empty(run.Faults);
    }

    [Fact]
    public void ASourceThatQueuesNothingDeliversNothing()
    {
        Outcome run = Node((_, _, _) => { }).Run();
        Assert.Equal(0, run.DeliveredShare);
        Assert.All(run.Streams.Values, stream => Assert.Equal(stream.Offered, stream.Skipped));
    }

    [Fact]
    public void AnExceptionIsInTheOutcomeAndTheNodeCarriesOn()
    {
        var console = new StringWriter();
        SimulatedNode node = Node((stream, seconds, outbox) =>
            Stamp(stream, seconds is > 9000 and < 12000 ? throw new InvalidOperationException("no probe") : seconds, outbox));
        Outcome run = (node with { Console = console }).Run();
        Assert.NotEmpty(run.Faults);
        Assert.All(run.Faults, fault => Assert.Equal("no probe", fault.Exception.Message));
        Assert.All(run.Faults, fault => Assert.InRange(fault.TimeSeconds, 9000, 13000));
        Assert.Contains("probe", console.ToString());
        Assert.Equal(3, run.Streams["reading"].Skipped);
    }

    [Fact]
    public void ANodeWithoutAnEventPinAsksForEventsAllTheSame()
    {
        string file = Sensors.Write(scratch, """
            "pins": { "preset": "reference" }, "streams": [{ "name": "reading", "bytes": 8, "period_s": 900 }]
            """);
        var node = new SimulatedNode(file) { Days = 1, Source = () => new StubSource(Stamp, (_, _) => throw new NotSupportedException()) };
        Assert.InRange(node.Run().Faults.Count, 24, int.MaxValue);
    }

    [Fact]
    public void AMessageForNoStreamIsTheSourcesFault() => Assert.IsType<ArgumentOutOfRangeException>(
        Node((_, seconds, outbox) => Stamp(7, seconds, outbox)).Run().Faults[0].Exception);

    [Fact]
    public void AHangFailsTheRun()
    {
        var release = new TaskCompletionSource();
        SimulatedNode node = Node((_, _, _) => release.Task.Wait()) with { HangTimeout = TimeSpan.FromMilliseconds(50) };
        Assert.StartsWith("Sample, called", Assert.Throws<TimeoutException>(node.Run).Message);
        release.SetResult();
    }

    [Fact]
    public void DeepSleepWipesTheSourcesFields()
    {
        static IMessageSource Counter()
        {
            int count = 0;
            return new StubSource((stream, seconds, outbox) => outbox.TryQueue(stream, seconds, [(byte)++count], 0, 1));
        }

        Outcome run = (Node(Stamp) with { Source = Counter }).Run();
        Assert.InRange(run.Streams["reading"].Messages.Max(message => message.Bytes[0]), 1, 2);
        Assert.Contains(run.Warnings, warning => warning.Contains("queued 1 bytes for stream reading", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("")]
    [InlineData(""", "pins": { "preset": "reference" }""")]
    public void EachEventReachesTheSource(string pins)
    {
        Queue<double> latched = [];
        List<double> happened = [];
        void TakeEvents(double seconds, IMessageOutbox outbox)
        {
            while (latched.TryDequeue(out double eventSeconds))
            {
                happened.Add(eventSeconds);
                outbox.TryQueue(Alarm, seconds, BitConverter.GetBytes(eventSeconds), 0, 8);
            }
        }

        SimulatedNode node = Node(Stamp, pins) with
        {
            Source = () => new StubSource(Stamp, TakeEvents),
            OnEvent = (_, seconds) => latched.Enqueue(seconds),
        };
        StreamOutcome alarms = node.Run().Streams["alarm"];
        Assert.InRange(alarms.OnTime, Math.Max(5, alarms.Offered - 1), alarms.Offered);
        Assert.Equal(happened.Take((int)alarms.OnTime), alarms.Messages.Select(message => BitConverter.ToDouble(message.Bytes)));
    }

    [Fact]
    public void MessagesThatTheScenarioDoesNotExpectCountAsOffered()
    {
        Outcome plain = Node(Stamp).Run();
        Outcome run = Node((stream, seconds, outbox) => Array.ForEach([Alarm, stream, stream], each => Stamp(each, seconds, outbox))).Run();
        Assert.Equal(plain.Streams["alarm"].Offered + 3 * 96, run.Streams["alarm"].Offered);
        Assert.Equal(2 * 3 * 96, run.Streams["reading"].Offered);
        Assert.InRange(run.Streams["reading"].OnTimeShare, 0.9, 1);
    }

    [Fact]
    public void BadInputNamesItsPlace()
    {
        static string Refusal(SimulatedNode node) => Assert.Throws<InvalidDataException>(node.Run).Message;
        Assert.StartsWith("missing.json", Refusal(new SimulatedNode("missing.json")));
        Assert.StartsWith("missing.csv", Refusal(Node(Stamp) with { WeatherFile = "missing.csv" }));
        Assert.StartsWith("Days: ", Refusal(Node(Stamp) with { Days = double.NaN }));
        Assert.Contains("Add \"streams\"", Refusal(new SimulatedNode(Repository.Example("field-node.json"))));
    }

    private static void Stamp(int stream, double seconds, IMessageOutbox outbox) =>
        outbox.TryQueue(stream, seconds, [0xFF, .. BitConverter.GetBytes(seconds)], 1, 8);

    private SimulatedNode Node(Action<int, double, IMessageOutbox> sample, string moreSections = "") =>
        new(Sensors.Write(scratch, Sunny + moreSections)) { Source = () => new StubSource(sample) };
}
