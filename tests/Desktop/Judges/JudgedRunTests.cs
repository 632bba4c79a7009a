using System.Text.Json;
using HarvestNode.Tests.Support;

namespace HarvestNode.Tests.Judges;

/// <summary>The judges read what the real drivers put on the air. Each test also shows that its run was a hard one.</summary>
public sealed class JudgedRunTests : IDisposable
{
    private const string Messages = """
        "streams": [
          { "name": "far",  "bytes": 3000,  "period_s": 120, "lifetime_s": 7200, "confirmed": true, "receiver": 2, "worth": 20 },
          { "name": "near", "bytes": 20000, "period_s": 300, "lifetime_s": 7200, "confirmed": true },
          { "name": "ping", "bytes": 8,     "period_s": 20,  "lifetime_s": 30,   "confirmed": true, "receiver": 2, "worth": 5 }
        ]
        """;

    private const string Bulk = """
        "traffic": { "kind": "periodic", "source": "pattern", "period_s": 900, "bits_per_day": [2e9, 2e9] }
        """;

    private readonly Scratch scratch = new();

    private string Frames => scratch.PathOf("frames.jsonl");

    private string Keys => scratch.PathOf("node.keys");

    /// <summary>Each with a path loss at which the far receiver needs nearly all the power that is allowed.</summary>
    public static TheoryData<string, long, int, bool> Channels()
    {
        (string, long, int)[] channels =
        [
            ("eu868", 868_100_000, 128), ("eu868", 868_950_000, 128), ("eu868", 869_525_000, 143),
            ("us915", 914_200_000, 143), ("au915", 922_300_000, 141), ("as923", 923_200_000, 128),
        ];
        TheoryData<string, long, int, bool> cases = [];
        foreach ((string region, long frequencyHz, int lossDb) in channels)
        {
            cases.Add(region, frequencyHz, lossDb, true);
            cases.Add(region, frequencyHz, lossDb, false);
        }

        return cases;
    }

    public void Dispose() => scratch.Dispose();

    [SkippableFact]
    public void LoraPacketOpensEveryFrameOfAWeekWithPowerCuts()
    {
        Judge.RequireLoraPacket();
        JsonElement run = Simulate("7", """
            "channel": { "bandwidth_hz": 125000, "noise_w_per_hz": 2e-20, "path_loss_db": [128, 134, 138], "fading_db": 5 },
            "radio": { "kind": "single-chip", "output": "antenna", "region": "eu868", "frequency_hz": 868100000 },
            "harvester": { "panel_area_cm2": 10 },
            "simulation": { "power_cuts_per_day": 24 },
            "streams": [
              { "name": "alarm",   "bytes": 12,   "period_s": 7200, "kind": "poisson", "worth": 50, "confirmed": true, "receiver": 3 },
              { "name": "status",  "bytes": 24,   "period_s": 600,  "lifetime_s": 3600, "confirmed": true, "receiver": 2 },
              { "name": "picture", "bytes": 4000, "period_s": 7200, "kind": "poisson", "worth": 20, "confirmed": true },
              { "name": "weather", "bytes": 48,   "period_s": 1800, "receiver": 3 }
            ]
            """);
        JsonElement[] lines = [.. File.ReadLines(Frames).Select(line => JsonElement.Parse(line))];
        Judge judge = Judge.OfFrames(Frames, "--keys", Keys);

        judge.AssertKept();
        Judge.OfAir(Frames, "eu868").AssertKept();
        Assert.Equal(lines.Length, judge.Result.GetProperty("up").GetInt32() + judge.Result.GetProperty("down").GetInt32());
        Assert.InRange(run.GetProperty("power_cuts").GetInt32(), 100, 300);
        Assert.InRange(lines[^1].GetProperty("time_s").GetDouble(), 6.9 * 86400, 7.01 * 86400);

        // Frames were both heard and lost, in both directions, at each of the three receivers.
        Assert.Equal(2 * 2 * 3, lines.DistinctBy(line =>
            (line.GetProperty("heard").GetBoolean(), line.GetProperty("direction").GetString(), line.GetProperty("receiver").GetInt32()))
            .Count());
    }

    [SkippableFact]
    public void CountersSurviveCutsInsideBurstsAndPassSixteenBits()
    {
        Judge.RequireLoraPacket();
        Simulate("1.5", $$"""
            "channel": { "bandwidth_hz": 125000, "noise_w_per_hz": 2e-20, "path_loss_db": [100, 120] },
            "radio": { "kind": "single-chip", "output": "antenna", "region": "us915" },
            "harvester": { "panel_area_cm2": 100 },
            "simulation": { "power_cuts_per_day": 8000, "power_cut_s": 1 },
            {{Bulk}}
            """);
        Judge judge = Judge.OfFrames(Frames, "--keys", Keys);

        judge.AssertKept();
        Judge.OfAir(Frames, "us915").AssertKept();

        // A cut inside a burst leaves counters unused.
        int highest = judge.Result.GetProperty("highest_counter").GetInt32();
        Assert.InRange(highest, 1 << 16, int.MaxValue);
        Assert.InRange(judge.Result.GetProperty("up").GetInt32(), 1000, highest - 100);
    }

    [SkippableTheory]
    [MemberData(nameof(Channels))]
    public void ANodeWithTooMuchToSendKeepsItsRegionsRules(string region, long frequencyHz, int lossDb, bool hasMessages)
    {
        // With this much gain, every region's limit lies under the chip's own.
        JsonElement run = Simulate("0.6", $$"""
            "channel": { "bandwidth_hz": 125000, "noise_w_per_hz": 2e-20, "path_loss_db": [100, {{lossDb}}], "fading_db": 4 },
            "radio": { "kind": "single-chip", "output": "antenna", "region": "{{region}}", "frequency_hz": {{frequencyHz}},
                       "antenna_gain_db": 12 },
            "harvester": { "panel_area_cm2": 100 },
            "simulation": { "power_cuts_per_day": 48 },
            {{(hasMessages ? Messages : Bulk)}}
            """);
        Judge judge = Judge.OfAir(Frames, region, "--antenna-gain-db", "12");

        judge.AssertKept();
        JsonElement node = judge.Result.GetProperty("uses").EnumerateArray().Single(use => use.GetProperty("sender").ValueEquals("node"));
        double limit = node.GetProperty("duty_limit").GetDouble();
        Assert.InRange(node.GetProperty("duty").GetDouble(), limit < 1 ? limit / 2 : 0.1, limit);
        Assert.True(Sum(run, "delivered_bits") < Sum(run, "offered_bits"));
        if (hasMessages)
        {
            // A node that learns its links reaches the limit itself, so one more dB would be too much.
            Judge.OfAir(Frames, region, "--antenna-gain-db", "13").AssertBroken("power");
            Judge.OfFrames(Frames, "--keys", Keys).AssertKept();
        }
    }

    private static double Sum(JsonElement run, string name) => run.GetProperty(name).EnumerateArray().Sum(bits => bits.GetDouble());

    private JsonElement Simulate(string days, string members)
    {
        string scenario = scratch.Write("node.json", $$"""
            { "node": { "storage_j": 140 }, "board": { "preset": "reference" }, "pins": { "preset": "reference" }, {{members}} }
            """);
        scratch.Write("node.keys", """
            { "dev_addr": "01A2B3C4", "nwk_s_key": "000102030405060708090A0B0C0D0E0F", "app_s_key": "F0E1D2C3B4A5968778695A4B3C2D1E0F" }
            """);
        return Cli.Json("simulate", scenario, "--days", days, "--keys", Keys, "--frames", Frames);
    }
}
