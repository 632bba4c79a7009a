using System.Text.Json;
using HarvestNode.Node.Payloads;
using HarvestNode.Node.Planning;
using HarvestNode.Scenarios;
using HarvestNode.Scenarios.Keys;
using HarvestNode.Scenarios.Plans;
using HarvestNode.Simulation.Chips;
using HarvestNode.Tests.Radios.SingleChip;
using HarvestNode.Tests.Support;
using HarvestNode.Tests.Wiring;

namespace HarvestNode.Tests.Field.Gateway;

/// <summary>The whole way of a reading, with the firmware's own code at both ends of the air.</summary>
public sealed class NodeToBrokerTests : IDisposable
{
    // In half an hour the node takes 30 readings, and 3 pictures of three frames each.
    private const string Design = """
        { "channel": { "bandwidth_hz": 125000, "noise_w_per_hz": 2e-20, "path_loss_db": [120] },
          "radio": { "kind": "single-chip" }, "board": { "preset": "reference" }, "node": { "storage_j": 140 },
          "streams": [
            { "name": "reading", "bytes": 3, "period_s": 60,
              "fields": [{ "name": "level", "type": "u16", "scale": 0.5 }, { "name": "state", "type": "u8" }] },
            { "name": "picture", "bytes": 600, "period_s": 600 } ] }
        """;

    private readonly GatewayBench bench = new();

    public void Dispose() => bench.Dispose();

    [SkippableFact]
    public async Task EveryMessageOfTheRealDriverReachesABrokerThatRestartsWithItsValues()
    {
        using var broker = new Mosquitto();
        List<string> printed = ReceiverLog(Scenario.Load(bench.Scratch.Write("node.json", Design)), KeyFile.Read(bench.Command[3]));
        string log = bench.Scratch.PathOf("receiver.log");
        string[] command = [.. bench.Command, "--log", log, .. bench.State, .. broker.Options, "--mqtt-wait", "100"];

        File.WriteAllLines(log, printed[..(printed.Count / 2)]);
        Cli.Json(command);
        broker.Stop();
        File.WriteAllLines(log, printed);
        Task<JsonElement> duringOutage = OwnThread.Run(() => Cli.Json(command));
        GatewayBench.Await(() => duringOutage.IsCompleted || Directory.GetFiles(Path.Join(bench.State[1], "outbox")).Length > 0);
        broker.Start();

        Assert.Equal(0, (await duringOutage).Number("rejected_frames"));
        ILookup<string, JsonElement> heard = broker.Collect().ToLookup(one => one.Topic, one => one.Payload);
        JsonElement[] readings = [.. heard["harvestnode/01000001/reading"]], pictures = [.. heard["harvestnode/01000001/picture"]];
        byte[] pattern = [.. Enumerable.Range(0, 600).Select(at => TestPattern.ByteAt(0, at))];
        Assert.Equal(Enumerable.Range(0, 30), readings.Select(one => (int)one.Number("number")));
        Assert.All(readings, one =>
            Assert.Equal(((pattern[0] + (256 * pattern[1])) / 2.0, pattern[2]), (one.Number("values.level"), one.Number("values.state"))));
        Assert.Equal(Enumerable.Repeat(Convert.ToHexString(pattern), 3), pictures.Select(one => one.At("values.hex").GetString()));
    }

    [Fact]
    public void ASimulatedWeekOfLostFramesGivesTheMessagesThatTheSimulatorCounts()
    {
        string scenario = bench.Scratch.Write("node.json", """
            { "channel": { "bandwidth_hz": 125000, "noise_w_per_hz": 2e-20, "path_loss_db": [130], "fading_db": 7 },
              "radio": { "kind": "single-chip" }, "board": { "preset": "reference" }, "node": { "storage_j": 140 },
              "harvester": { "panel_area_cm2": 6, "sky": { "days": 7 } },
              "streams": [
                { "name": "reading", "bytes": 24, "period_s": 900, "confirmed": true },
                { "name": "log", "bytes": 500, "period_s": 1200 },
                { "name": "picture", "bytes": 4000, "period_s": 10800, "confirmed": true } ] }
            """);
        string[] shared = ["--keys", bench.Command[3], "--frames", bench.Scratch.PathOf("frames.jsonl")];
        JsonElement run = Cli.Json(["simulate", scenario, .. shared]), totals = Cli.Json(["gateway", scenario, .. shared]);

        Assert.True(run.At("streams")[1].Number("lost") > 0);
        Assert.Equal(
            run.At("streams").EnumerateArray().Select(stream => stream.Number("on_time")),
            totals.At("streams").EnumerateArray().Select(stream => stream.Number("messages")));
        Assert.Equal(0, totals.Number("rejected_frames"));
    }

    private static List<string> ReceiverLog(Scenario scenario, NodeKeys keys)
    {
        // Thresholds of zero send each sample at once.
        var node = new ModelBoard(PlanBuilder.Build(scenario, new PlanOptions { UsesThresholds = true, Keys = [keys] }).Bytes);
        node.Buses.Advance(1_000_000);
        node.Run(Planners.Create, untilSeconds: 1790);

        List<AirPacket> air = node.Chip.Sent;
        var board = new ModelBoard(PlanBuilder.Build(scenario, new PlanOptions { Receiver = 0, Keys = [keys] }).Bytes);
        board.Listen(new Sx1262Reception(air, scenario.Channel.PathLossDb(0), SingleChipBench.NoiseWattsPerHz), air[^1].EndMicroseconds);
        return board.Printed;
    }
}
