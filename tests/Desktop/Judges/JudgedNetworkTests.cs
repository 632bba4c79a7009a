using System.Text.Json;
using System.Text.Json.Nodes;
using HarvestNode.Tests.Simulation.Network;
using HarvestNode.Tests.Support;

namespace HarvestNode.Tests.Judges;

/// <summary>All three judges read what a LoRaWAN node and its network put on the air.</summary>
public sealed class JudgedNetworkTests : IDisposable
{
    private const string JoinKeys = """
        { "dev_eui": "F1B3D57ED0012345", "join_eui": "0102030405060708", "app_key": "000102030405060708090A0B0C0D0E0F" }
        """;

    private const string FixedKeys = """
        { "dev_addr": "01A2B3C4", "nwk_s_key": "000102030405060708090A0B0C0D0E0F", "app_s_key": "F0E1D2C3B4A5968778695A4B3C2D1E0F" }
        """;

    private readonly Scratch scratch = new();

    private string Frames => NetworkNode.FramesIn(scratch);

    public void Dispose() => scratch.Dispose();

    [SkippableTheory]
    [InlineData("eu868", 130, "2 3 4 5 6 7 8 10 13")]
    [InlineData("us915", 140, "2 3 4 5 6 8 13")]
    [InlineData("au915", 140, "2 3 4 5 6 8 9 13")]
    [InlineData("as923", 130, "2 3 4 5 6 7 8 9 10 13")]
    public void AMonthWithPowerCutsJoinsOnceAndUsesEveryCommand(string region, int lossDb, string commands)
    {
        Judge.RequireLoraPacket();
        string keys = scratch.Write("node.keys", JoinKeys);
        const string spectrum = """{ "name": "spectrum", "bytes": 300, "period_s": 86400, "worth": 5, "lifetime_s": 86400 },""";
        JsonElement run = new NetworkNode(region) { LossDb = lossDb, Streams = spectrum }.Simulate(scratch, 30, "--keys", keys);
        (JsonElement opened, JsonElement dissected) = JudgeAll(run, region, "2.15", "--keys", keys);

        Assert.Equal((1, 1), (run.Number("network", "joins"), opened.Number("sessions")));
        Assert.InRange(run.Number("power_cuts"), 100, 300);
        Assert.InRange(run.Number("delivered_share"), 0.85, 1);
        Assert.Equal(commands, string.Join(' ', dissected.GetProperty("commands_up").EnumerateObject().Select(command => command.Name)));

        // No request follows the first data frame, and frames were both heard and lost in both directions.
        JsonElement[] frames = NetworkNode.Frames(scratch);
        Assert.DoesNotContain(frames.SkipWhile(frame => frame.Packet()[0] < 0x40), frame => frame.Packet()[0] < 0x40);
        Assert.Equal(4, frames.DistinctBy(frame => (frame.IsUp(), frame.IsHeard())).Count());

        // The long message filled frames to the brim.
        Assert.Contains(frames, frame => frame.Packet().Length == 255);

        // Downlinks were heard in both windows.
        Assert.Superset(new HashSet<double> { 1, 2 }, frames.Zip(frames[1..]).Where(pair => !pair.Second.IsUp() && pair.Second.IsHeard())
            .Select(pair => Math.Round(pair.Second.Number("time_s") - pair.First.Number("time_s") - pair.First.Number("airtime_s"), 4))
            .ToHashSet());
    }

    [SkippableTheory]
    [InlineData("eu868", "")]
    [InlineData("us915", "")]
    [InlineData("us915", """ "sub_band": 7, "adr": false, """)]
    [InlineData("au915", """ "sub_band": 1, """)]
    [InlineData("as923", """ "adr": false, """)]
    public void FixedKeysNeedNoJoinAndAStrongAntennaLowersThePower(string region, string radio)
    {
        Judge.RequireLoraPacket();
        string keys = scratch.Write("node.keys", FixedKeys);
        var node = new NetworkNode(region) { Radio = radio + """ "antenna_gain_db": 12, """, LossDb = 120, CutsPerDay = 24 };
        JsonElement run = node.Simulate(scratch, 9, "--keys", keys);
        JudgeAll(run, region, "12", "--keys", keys);

        Assert.Equal(0, run.Number("network", "join_requests"));
        Assert.InRange(run.Number("delivered_share"), 0.75, 1);
    }

    [SkippableTheory]
    [InlineData("eu868")]
    [InlineData("us915")]
    [InlineData("au915")]
    [InlineData("as923")]
    public void ANodeWithTooMuchToSendKeepsItsRegionsRules(string region)
    {
        const string pictures = """
            { "name": "picture", "bytes": 4000, "period_s": 120, "lifetime_s": 7200, "confirmed": true, "worth": 500 },
            """;
        JsonElement run = new NetworkNode(region) { Streams = pictures, PanelCm2 = 100, LossDb = 120 }.Simulate(scratch, 1);

        Judge.OfAir(Frames, region).AssertKept();
        Assert.InRange(run.Number("network", "most_uplink_s_per_day"), 300, NetworkNode.Day);
    }

    [SkippableFact]
    public void TheJudgesCatchABadJoin()
    {
        new NetworkNode { LossDb = 110 }.Simulate(scratch, 1);
        string[] lines = File.ReadAllLines(Frames);
        (string request, string accept, string uplink) = (lines[0], lines[1], lines[2]);
        Judge Of(params string[] some) => Judge.OfFrames(scratch.Write("some.jsonl", string.Join('\n', some)));

        Of(request, accept, uplink).AssertKept();
        Of(request, request).AssertBroken("nonce");
        Of(request, accept, accept).AssertBroken("nonce");
        Of(WithHex(request, hex => hex[..^8] + "00000000")).AssertBroken("check");
        Of(request, WithHex(accept, hex => hex[..^8] + "00000000")).AssertBroken("check");
        Of(accept).AssertBroken("form");
        Of(request, uplink).AssertBroken("address");
        Judge.OfFrames(scratch.Write("some.jsonl", request), "--keys", scratch.Write("node.keys", JoinKeys)).AssertBroken("address");
        Judge.OfFrames(scratch.Write("some.jsonl", request), "--keys", scratch.Write("node.keys", FixedKeys)).AssertBroken("form");
    }

    [SkippableTheory]
    [InlineData(0)]
    [InlineData(240)]
    public void TsharkCatchesACommandThatIsCutShort(int payloadBytes)
    {
        // lora-packet does not read options, so it accepts both of these: a LinkADRAns with its status, and one without.
        Judge.OfTshark(OneFrame(payloadBytes, 3, 7)).AssertKept();
        Judge.OfTshark(OneFrame(payloadBytes, 3)).AssertBroken("malformed");
    }

    [SkippableTheory]
    [InlineData(230, 1, 0)]
    [InlineData(231, 0, 1)]
    [InlineData(242, 0, 1)]
    public void TsharkOnlyDissectsTheLongestFrames(int payloadBytes, int verified, int dissectedOnly)
    {
        Judge tshark = Judge.OfTshark(OneFrame(payloadBytes));

        tshark.AssertKept();
        Assert.Equal((verified, dissectedOnly), (tshark.Result.Number("verified"), tshark.Result.Number("dissected_only")));
    }

    [SkippableFact]
    public void ATsharkThatDiesIsReportedByItsSignal()
    {
        if (OperatingSystem.IsWindows())
        {
            throw new SkipException("Windows has no signals.");
        }

        string standIn = scratch.Write("tshark", "#!/bin/sh\necho noise >&2\nkill -TERM $$\n");
        File.SetUnixFileMode(standIn, UnixFileMode.UserRead | UnixFileMode.UserExecute);
        Judge tshark = Judge.OfTsharkIn(Path.GetDirectoryName(standIn)!, OneFrame(1));

        Assert.Equal((2, "tshark was ended by SIGTERM, so it has not judged these frames"), (tshark.ExitCode, tshark.Error.Trim()));
    }

    private static string WithHex(string line, Func<string, string> change)
    {
        JsonNode frame = JsonNode.Parse(line)!;
        frame["hex"] = change((string)frame["hex"]!);
        return frame.ToJsonString();
    }

    private string OneFrame(int payloadBytes, params byte[] options)
    {
        byte[] body = [0x40, 72, 0, 0, 0, (byte)options.Length, 0, 0, .. options, 1, .. new byte[payloadBytes]];
        var key = new HarvestNode.Simulation.Network.ServerKey("HarvestNode demo"u8.ToArray());
        byte[] check = key.Mic([0x49, 0, 0, 0, 0, 0, 72, 0, 0, 0, 0, 0, 0, 0, 0, (byte)body.Length, .. body]);
        return scratch.Write("one.jsonl", $$"""{ "direction": "up", "hex": "{{Convert.ToHexString([.. body, .. check])}}" }""");
    }

    private (JsonElement Opened, JsonElement Dissected) JudgeAll(JsonElement run, string region, string gainDb, params string[] keys)
    {
        Judge.OfAir(Frames, region, "--antenna-gain-db", gainDb).AssertKept();
        Judge frames = Judge.OfFrames(Frames, keys), tshark = Judge.OfTshark(Frames, keys);
        frames.AssertKept();
        tshark.AssertKept();

        JsonElement opened = frames.Result, network = run.GetProperty("network");
        Assert.Equal(network.Number("join_requests"), opened.Number("join_requests"));
        Assert.Equal(network.Number("uplinks"), opened.Number("up"));
        Assert.Equal(network.Number("downlinks"), opened.Number("down") + opened.Number("join_accepts"));
        int[] lengths = [.. NetworkNode.Frames(scratch).Select(frame => frame.Packet().Length)];
        Assert.Equal(lengths.Count(length => length <= 243), tshark.Result.Number("verified"));
        Assert.Equal(lengths.Count(length => length > 243), tshark.Result.Number("dissected_only"));
        return (opened, tshark.Result);
    }
}
