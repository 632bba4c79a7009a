using HarvestNode.Node.Ports;
using HarvestNode.Tests.Node;
using HarvestNode.Tests.Support;
using static HarvestNode.Tests.Radios.LoRaWan.HandMadeFrames;

namespace HarvestNode.Tests.Radios.LoRaWan;

public class SessionSafetyTests
{
    private static readonly string[] Files = ["wan0.bin", "wan1.bin"];

    [Theory]
    [InlineData("eu868", true)]
    [InlineData("us915", true)]
    [InlineData("as923", false)]
    public void APowerCutAtAnyWriteOfAJoinAndADayRepeatsNoNonceOrCounterAndLosesNoOrder(string region, bool joins)
    {
        int write = 0;
        for (bool wasCut = true; wasCut; write++)
        {
            wasCut = Enum.GetValues<Tear>().All(tear => RunDay(new MacBench(region, joins), write, tear));
        }

        Assert.True(write > 30);
    }

    [Theory]
    [InlineData("eu868")]
    [InlineData("us915")]
    public void ADownlinkThatIsDamagedReplayedOrMalformedChangesNothing(string region)
    {
        var random = new Random(15);
        MacBench clean = new(region), bench = new(region);
        byte[] old = bench.Frames.Downlink(5, "04 00", port: 2, payload: "01", header: 0xA0);
        clean.Burst(old);
        bench.Burst(old);
        byte[] good = bench.Frames.Downlink(6, "08 07", port: 2, payload: "0102", control: 0x20);
        List<byte[]> bad =
        [
            old,
            bench.Frames.Downlink(4, "08 07"),
            bench.Frames.Downlink(6, "08 07", port: 0, payload: "06"),
            bench.Frames.Downlink(6, "08 07 03 50 07"),
            bench.Frames.Downlink(6, port: 0, payload: "08 07 05"),
            bench.Frames.Downlink(6, "08 07", header: 0x61),
            bench.Frames.Downlink(6, "08 07", header: 0x40),
            bench.Frames.Downlink(6, port: 2, payload: new string('0', 2 * 54)),
            bench.Frames.Signed([.. good[..5], 0x0F, .. good[6..^4]], 6),
            Accept(9, "0001"),
            .. Enumerable.Range(1, good.Length - 1).Select(length => good[..length]),
            .. WithOneBitFlipped(good),
            .. Enumerable.Range(0, 100).Select(_ => (byte[])[.. good[..random.Next(9)], .. Noise(random, random.Next(1, 240))]),
        ];

        // Each comes in the second window, whose frames hold 51 or 53 bytes.
        foreach (byte[] packet in bad)
        {
            bench.Network = (_, window) => window == 2 ? packet : null;
            clean.Burst();
            bench.Burst();
            Assert.Equal(Stored(clean), Stored(bench));
            Assert.False(bench.Terms.UsedDownlink);
        }

        Assert.Single(bench.Delivered);
        bench.Burst(good);
        Assert.Equal(2, bench.Delivered.Count);
    }

    [Theory]
    [InlineData("eu868", 863, 870, 13, 2.8)]
    [InlineData("us915", 902, 915, 22, 0.4)]
    [InlineData("au915", 915, 928, 22, 2.8)]
    [InlineData("as923", 915, 928, 22, 2.8)]
    public void WhateverANetworkCommandsTheNodeGoesOnSendingLawfully(string region, double low, double high, int dbm, double airSeconds)
    {
        var random = new Random(16);
        int[] sizes = [0, 0, 2, 4, 1, 4, 0, 5, 1, 1, 4, 0, 0, 5];
        var bench = new MacBench(region, joins: true);
        bench.Join("FF00" + Convert.ToHexString(Noise(random, 15)) + (low > 900 && region != "as923" ? "01" : "00"));
        long dataBytes = 0;
        for (int round = 0; round < 1500; round++)
        {
            string commands = string.Concat(Enumerable.Range(0, random.Next(8)).Select(_ => random.Next(2, 14)).Select(Command));
            (bench.Terms.IsConfirmed, bench.Terms.HasDownlink, bench.Terms.HasSpareDownlink) = (Coin(), Coin(), Coin());
            byte[]? reply = Coin() ? bench.Downlink(commands, random.Next(16) << 4) : null;
            bool hasSetClock = bench.Terms.UnixMicroseconds != 0;
            bench.Burst(reply, random.Next(8, 255), afterSeconds: 100_000);
            if (hasSetClock && bench.Result.Fault == RadioFault.DutyLimit)
            {
                bench.Burst(reply, afterSeconds: bench.Next.NotBeforeSeconds - bench.Seconds);
            }

            Assert.True(bench.Result is { Fault: RadioFault.None, AirSeconds: > 0 } && bench.LastRead.Counter == round);
            Assert.True(bench.Last.Dbm <= dbm && bench.Last.AirSeconds <= airSeconds && bench.Mode.FrameBytes >= 8);
            Assert.InRange(bench.Last.Megahertz, low, high);
            dataBytes += bench.Result.SentBytes[0];
        }

        Assert.True(dataBytes > 1500 * 8);

        bool Coin() => random.Next(2) == 0;

        // Half of the frequencies are in the band, and half of the channels exist, so that many requests are accepted.
        string Command(int id)
        {
            const int linkAdr = 3, rxParamSetup = 5, newChannel = 7, dlChannel = 10;
            if (id is rxParamSetup or newChannel or dlChannel && Coin())
            {
                string start = $"{id:X2}{random.Next(id == rxParamSetup ? 256 : 17):X2}{Hz(low + random.NextDouble() * (high - low))}";
                return id == newChannel ? $"{start}{random.Next(128):X2}" : start;
            }

            return id == linkAdr && Coin()
                ? $"03{random.Next(128):X2}{1 << random.Next(8):X2}00{random.Next(128):X2}"
                : $"{id:X2}{Convert.ToHexString(Noise(random, sizes[id]))}";
        }
    }

    [Fact]
    public void PlanningAWakeReadsNoFlash()
    {
        var bench = new MacBench();
        bench.Command("03 30 0700 01");
        bench.Flash.Arm(0, Tear.Untouched, _ => { });
        Assert.Throws<IOException>(() => bench.Flash.Delete("any"));
        bench.Boot().Choose(0, bench.Link, bench.Seconds, bench.Mode);
        Assert.Equal(115, bench.Mode.FrameBytes);
    }

    [Fact]
    public void ARuinedSessionSendsNothingRatherThanRepeatANonce()
    {
        var bench = new MacBench(joins: true);
        bench.Join("0001");
        Array.ForEach(Files, name => bench.Flash.Write(name, 20, new byte[9], 0, 9));
        Assert.Contains("erase the board", Assert.Throws<InvalidOperationException>(() => bench.Burst()).Message);
    }

    // Written after a join with five more channels, two uplinks, and commands that set DR3, the second window and channel 3 alone.
    [Fact]
    public void TheFrozenSampleOfVersionOneOpens()
    {
        string folder = Repository.PathOf("tests", "Desktop", "Radios", "Samples", "lorawan-v1");
        var bench = new MacBench(joins: true)
        {
            Flash = new TearingStorage(Files.ToDictionary(name => name, name => File.ReadAllBytes(Path.Combine(folder, name)))),
            Frames = Joined(7, 0),
        };
        bench.Burst(bench.Frames.Downlink(0, port: 2, payload: "01"), afterSeconds: 10_000);

        Assert.Equal(new ReadUplink(false, 0x80, 2, 1, "0507", 8), bench.LastRead);
        Assert.Equal((867.1, "SF9/125", 9), (bench.Last.Megahertz, bench.Last.Rate, bench.Last.Dbm));
        Assert.Equal([(867.1, "SF10/125"), (869.525, "SF9/125")], bench.Last.Windows.Select(window => (window.Megahertz, window.Rate)));
        Assert.Empty(bench.Delivered);
    }

    private static byte[] Noise(Random random, int count) => [.. Enumerable.Range(0, count).Select(_ => (byte)random.Next(256))];

    private static string[] Stored(MacBench bench) => [.. Files.Select(name =>
    {
        byte[] bytes = new byte[1000];
        return Convert.ToHexString(bytes, 0, bench.Flash.Read(name, 0, bytes, 0, bytes.Length));
    })];

    // The network misses the first request, and sends an order after every fourth uplink. False if the day had too few writes for the cut.
    private static bool RunDay(MacBench bench, int cutAtWrite, Tear tear)
    {
        List<string> used = [];
        int accepts = 0, orders = 0;
        bench.Terms.HasDownlink = true;
        bench.Network = (packet, window) =>
        {
            bool isRequest = packet.Bytes[0] == 0;
            if (window == 1)
            {
                used.Add(isRequest ? $"nonce {DevNonce(packet.Bytes)}" : $"counter {accepts}/{bench.LastRead.Counter}");
            }

            if (isRequest && used.Count > 1)
            {
                bench.Frames = Joined(++accepts, DevNonce(packet.Bytes));
                return Accept(accepts, "0F01");
            }

            return !isRequest && used.Count % 4 == 0 ? bench.Frames.Downlink(orders++, "06", port: 2, payload: "01") : null;
        };
        bench.Flash.Arm(cutAtWrite, tear, _ => { });
        bool wasCut = false;
        for (int hour = 0; hour < 28; hour++)
        {
            if (Record.Exception(() => bench.Burst(afterSeconds: 3600)) is { } error)
            {
                Assert.IsType<IOException>(error);
                (wasCut, bench.Link, bench.Microseconds) = (true, MacBench.NewLink(), bench.Microseconds / 2);
                bench.Flash.Arm(-1, tear, _ => { });
            }
        }

        Assert.Equal(bench.Air.Count, used.Distinct().Count());
        Assert.True(bench.Air.Count >= 26 && accepts <= 2 && bench.Delivered.Count == orders);
        return wasCut;
    }
}
