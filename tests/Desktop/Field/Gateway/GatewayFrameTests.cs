using System.Text.Json;
using HarvestNode.Field.Frames;
using HarvestNode.Field.Gateway;
using HarvestNode.Scenarios;
using HarvestNode.Scenarios.Keys;
using HarvestNode.Tests.Field.Serial;
using HarvestNode.Tests.Support;

namespace HarvestNode.Tests.Field.Gateway;

/// <summary>Which frames the gateway takes, from which sources.</summary>
public sealed class GatewayFrameTests : IDisposable
{
    private readonly GatewayBench bench = new();

    private SendingNode Node => bench.Node;

    public void Dispose() => bench.Dispose();

    // npm's lora-packet 0.9.3 made these frames, with the well-known keys and the counter 0x00030005. Their payloads count up from 0.
    [Theory]
    [InlineData(2, "4048000000000500655099635BC6E4")]
    [InlineData(7, "4048000000000500655099CF070DE0C5F9C8DCB5")]
    [InlineData(23, "4048000000000500655099CF070DE0C5A7866BCB9F9AE2594012CD99B76EDC91AAE9983B")]
    [InlineData(40, "4048000000000500655099CF070DE0C5A7866BCB9F9AE2594012CD99B76EDC91AEBCD9ED32854920BB4210C3DE158AFE4851886B69")]
    public void FramesAreThoseOfAnOutsideEncoder(int bytes, string hex)
    {
        byte[] payload = [.. Enumerable.Range(0, bytes).Select(at => (byte)at)];
        SealedFrame frame = SealedFrame.Of(Convert.FromHexString(hex))!;
        using var cipher = new SessionCipher(NodeKeys.WellKnown(72));

        Assert.Equal(0x30005u, cipher.FindCounter(frame, 0, 16));
        Assert.Equal(payload, cipher.Decrypt(frame, 0x30005));
        Assert.Equal(hex, Convert.ToHexString(WellKnownNode(0x30005).Seal(101, payload)));
    }

    [Fact]
    public void OnlyUplinksThatWereHeardCountAndADownlinkOrACallIsNoRejection()
    {
        string[] lines =
        [
            SendingNode.Line(Node.Reading(0)), SendingNode.Line(Node.Reading(1), isHeard: false),
            SendingNode.Line(Node.Seal(121, [0, 0], 0x80)), SendingNode.Line(Node.Seal(121, [1], 0x60), "down"),
            SendingNode.Line(Node.Seal(111, new byte[2 + 4 + 30])), SendingNode.Line(Node.Reading(0)),
        ];
        JsonElement totals = bench.Run("--frames", bench.Scratch.Write("frames.jsonl", string.Join("\r\n", lines)));

        Assert.Equal("""[{"name":"reading","messages":1},{"name":"picture","messages":0}]""", totals.At("streams").GetRawText());
        Assert.Equal([0, 4, 1, 30], Numbers(totals, "rejected_frames", "accepted_frames", "repeated_messages", "bulk_bytes"));
    }

    [Fact]
    public void RejectedFramesAreCountedAndChangeNothingElse()
    {
        byte[][] sound = bench.Readings(0, 4);
        byte[] forged = [.. sound[3]], turnedRound = [0x60, .. sound[2][1..]];
        forged[7] ^= 0x40;
        byte[] halfSound = Node.Pieces([.. SendingNode.Piece(1, 0, new byte[6], 0, 6), 0x3F]);
        JsonElement totals = bench.Run(bench.Frames(
        [
            forged, sound[0], new SendingNode(2).Reading(9), sound[1], sound[0], turnedRound, [], [0x40, 1, 2], halfSound, sound[3],
            Node.Seal(7, [1, 2, 3]), sound[2], sound[3],
        ]));

        Assert.Equal([0, 1, 3, 2], GatewayBench.Counts(bench.Written));
        Assert.Equal(
            [9, 2, 1, 2, 4], Numbers(totals, "rejected_frames", "forged_frames", "foreign_frames", "replayed_frames", "malformed_frames"));
    }

    [Theory]
    [InlineData(0xFFFEu, 0u)]
    [InlineData(5u, 200_000u)]
    [InlineData(0x1234_FFFFu, 0u)]
    [InlineData(0xFFFF_FFF0u, 1u)]
    public void TheCountersUpperHalfIsFound(uint first, uint skip)
    {
        Node.Counter = first;
        JsonElement totals = bench.Run(bench.Frames(Enumerable.Range(0, 5).Select(number =>
        {
            byte[] frame = Node.Reading(number);
            Node.Counter += skip;
            return frame;
        })));

        Assert.Equal([0, 1, 2, 3, 4], GatewayBench.Counts(bench.Written));
        Assert.Equal(0, totals.Number("rejected_frames"));
    }

    [Fact]
    public void AFarCounterNeedsASecondFrameOrTheSourcesWord()
    {
        Node.Counter = 0x7000_0000;
        byte[] frame = Node.Reading(0);
        string log = bench.Scratch.Write("receiver.log", new LogBuilder().Frame(frame, 0x7000_0000).ToString());

        Assert.Equal([0, 2], Numbers(bench.Run(bench.Frames([frame, frame])), "accepted_frames", "forged_frames"));
        Assert.Equal([1, 0], Numbers(bench.Run("--log", log), "accepted_frames", "forged_frames"));
    }

    [Fact]
    public void TwoReceiversLogsMergeByCounterAndTheirCommonFramesAreNoReplays()
    {
        Random random = new(5);
        LogBuilder near = new(), far = new();
        far.Frame([.. Node.Reading(0)[..6], 0xFF, 0x7F, .. new byte[9]], null);
        int common = 0;
        for (int number = 0; number < 3000; number++)
        {
            (long counter, byte[] frame, int heardBy) = (Node.Counter, Node.Reading(number), random.Next(3));
            Array.ForEach<LogBuilder>(heardBy switch { 0 => [near], 1 => [far], _ => [near, far] }, log => log.Frame(frame, counter));
            common += heardBy == 2 ? 1 : 0;
        }

        JsonElement totals = bench.Run(
            "--log", bench.Scratch.Write("near.log", near.ToString()), "--log", bench.Scratch.Write("far.log", far.ToString()));

        Assert.Equal(Enumerable.Range(0, 3000), GatewayBench.Counts(bench.Written));
        Assert.Equal([1, common], Numbers(totals, "rejected_frames", "repeated_frames"));
    }

    [SkippableFact]
    public async Task TwoPortsAreFollowedAtOnceAndReadingsAreWrittenAsTheyCome()
    {
        using PseudoTerminal one = new(bench.Scratch.PathOf("one")), other = new(bench.Scratch.PathOf("other"));
        using var stop = new CancellationTokenSource();
        var settings = new GatewaySettings(GatewayNode.ReadAll(
            [bench.Command[3]], Scenario.Load(bench.Command[1])))
        {
            Ports = [one.Port, other.Port],
            JsonLinesPath = bench.JsonLines[1],
        };
        var run = OwnThread.Run(() => GatewayRun.Run(settings, stop.Token));
        one.Write("boot chatter\n" + new LogBuilder().Frame(Node.Reading(0), 0));
        other.Write(new LogBuilder().Frame(Node.Reading(1), 1).ToString());
        GatewayBench.Await(() => File.Exists(bench.JsonLines[1]) && File.ReadAllText(bench.JsonLines[1]).Count('\n') == 2);
        await stop.CancelAsync();

        Assert.Equal(2, (await run).AcceptedFrames);
        Assert.Equal([0, 1], GatewayBench.Counts(bench.Written).Order());
    }

    [Fact]
    public void AFolderOfKeysGivesManyNodesAndOneMayHaveItsOwnScenario()
    {
        SendingNode second = new(2), third = new(3);
        string folder = Directory.CreateDirectory(bench.Scratch.PathOf("fleet")).FullName;
        bench.Scratch.Write("fleet/second.json", second.KeyFile);
        bench.Scratch.Write("fleet/third.json", third.KeyFile);
        bench.Scratch.Write(
            "fleet/third.scenario.json", SendingNode.Scenario.Replace("\"reading\"", "\"level\"", StringComparison.Ordinal));
        string[] frames = bench.Frames([Node.Reading(0), second.Reading(0), third.Reading(0)]);

        JsonElement totals = bench.Run([.. frames, "--keys", folder]);

        Assert.Equal(
            ["reading 2", "picture 0", "level 1"],
            totals.At("streams").EnumerateArray().Select(one => $"{one.At("name")} {one.At("messages")}"));
        Cli.Run([.. bench.Command, .. frames, "--keys", bench.Scratch.Write("copy.json", Node.KeyFile)]).AssertBadInput("is also that of");
    }

    [Fact]
    public void WithoutKeysTheWellKnownOnesAreUsedAndNamed()
    {
        Cli run = Cli.Run([.. bench.Command[..2], .. bench.Frames([WellKnownNode(0).Reading(0), Node.Reading(1)]), "--json"]);

        Assert.Equal([1, 1], Numbers(JsonElement.Parse(run.Output), "accepted_frames", "foreign_frames"));
        Assert.Contains("well-known keys", run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void ABadLineIsACountedWarningAndAFileOfNothingElseIsAnError()
    {
        string[] frames = bench.Frames([Node.Reading(0)]);
        File.AppendAllLines(frames[1], ["", "{\"direction\":\"up\"", "[1]", """{"direction":"up","heard":true,"hex":"4"}"""]);
        Cli run = Cli.Run([.. bench.Command, .. bench.Frames([Node.Reading(1)]), "--json"]);

        Assert.Equal([2, 3, 0], Numbers(JsonElement.Parse(run.Output), "accepted_frames", "bad_lines", "rejected_frames"));
        Assert.Contains("frames.jsonl: line 5: \"hex\" must be", run.Error, StringComparison.Ordinal);
        Cli.Run([.. bench.Command, "--frames", bench.Command[3]]).AssertBadInput("holds no line of a frames file");
        Cli.Run([.. bench.Command, "--log", frames[1]]).AssertBadInput("holds no whole line from a receiver");
        Cli.Run([.. bench.Command, .. frames, "--csv", frames[1]]).AssertBadInput("would be overwritten");
        Cli.Run(bench.Command).AssertBadInput("needs something to read");
    }

    private static SendingNode WellKnownNode(uint counter) =>
        new(72, [.. "HarvestNode demo"u8], [.. "HarvestNode open"u8]) { Counter = counter };

    private static int[] Numbers(JsonElement totals, params string[] names) => [.. names.Select(name => (int)totals.Number(name))];
}
