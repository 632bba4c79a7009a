using HarvestNode.Core;
using HarvestNode.Devices;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;
using HarvestNode.Radios.Air;
using HarvestNode.Radios.SingleChip;
using HarvestNode.Scenarios.Radios;
using HarvestNode.Simulation.Chips;

namespace HarvestNode.Tests.Radios.SingleChip;

public class BurstTests
{
    public static TheoryData<double, double, string> Links { get; } = new()
    {
        { 80, 80, "" },
        { 110, 135, "\"print_payload\": false" },
        { 152, 120, "" },
        { 125, 138, "\"spi\": \"gpio\"" },
    };

    [Theory]
    [MemberData(nameof(Links))]
    public void TheDriverAchievesEachModesRateAndDraw(double firstLossDb, double secondLossDb, string keys)
    {
        var bench = new SingleChipBench(firstLossDb, secondLossDb, keys);
        Assert.All(bench.AllModes, mode =>
        {
            (double seconds, double joules) = Measure(bench, mode, 3 * SingleChipBench.GroupBytes);
            Assert.InRange(8 * 3 * SingleChipBench.GroupBytes / seconds / mode.RateBps, 0.99, 1.01);
            Assert.InRange(joules / seconds / mode.Air.Mode.DrawWatts, 0.99, 1.01);
        });
    }

    [Theory]
    [MemberData(nameof(Links))]
    public void AShortBurstLeavesWholeAndWithinItsOverhead(double firstLossDb, double secondLossDb, string keys)
    {
        var bench = new SingleChipBench(firstLossDb, secondLossDb, keys);
        foreach (SingleChipMode mode in bench.AllModes)
        {
            foreach (int bytes in (int[])[1, 7, 100, 236, 237, 1000, SingleChipBench.GroupBytes + 1])
            {
                (double seconds, double joules) = Measure(bench, mode, bytes);
                double planned = 8 * bytes / mode.RateBps;
                Assert.InRange(seconds, 0, planned + mode.Overhead.Seconds);
                Assert.InRange(joules, 0, planned * mode.Air.Mode.DrawWatts + mode.Overhead.Joules);
            }
        }
    }

    [Fact]
    public void ABurstWithMoreBytesThanTimeStopsAtItsDuration()
    {
        var bench = new SingleChipBench();
        SingleChipMode mode = bench.Fastest(1);

        Assert.Equal(
            [0, Math.Ceiling(2 * mode.RateBps / 8)], bench.Send(mode, 1_000_000, seconds: 2).SentBytes.Select(bytes => (double)bytes));
        Assert.InRange(bench.Buses.Microseconds / 1e6, 1.9, 2 + mode.Overhead.Seconds);
    }

    [Theory]
    [InlineData(1e-6, 0.5)]
    [InlineData(3e-4, 0.01)]
    [InlineData(5e-3, 0.3)]
    [InlineData(0.025, 1)]
    public void ADuOptSetPointGoesOutWholeWithinItsTimeAndEnergy(double watts, double strongShare)
    {
        var bench = new SingleChipBench(125, 140, "\"max_power_dbm\": 14");
        Channel planned = bench.Design.PlanningChannel(bench.Channel);
        double[] rates = [planned.StrongRateBps(watts * strongShare), planned.WeakRateBps(watts * strongShare, watts * (1 - strongShare))];
        double seconds = 8 * 1000 / rates.Sum();
        var setPoint =
            new SetPoint { DurationSeconds = seconds, LayerPowerWatts = { [0] = watts * strongShare, [1] = watts * (1 - strongShare) } };
        (setPoint.Bytes[0], setPoint.Bytes[1]) = ((long)(rates[0] * seconds / 8), (long)(rates[1] * seconds / 8));
        bench.Buses.Advance(500_000);

        Assert.Equal(setPoint.Bytes, bench.Send(setPoint).SentBytes);
        Assert.Equal(
            setPoint.Bytes, Enumerable.Range(0, 2).Select(receiver => SingleChipBench.PatternBytes(bench.Receive(receiver), receiver)));
        double radiated = bench.Chip.Sent.Where(packet => packet.Bytes.Length > DirectFrame.CallBytes)
            .Sum(packet => PowerAmplifier.Watts(packet.PowerDbm) * (packet.EndMicroseconds - packet.StartMicroseconds) / 1e6);

        // Each turn's last frame may be nearly empty, which is part of a burst's overhead.
        double overhead = bench.Chip.Sent.Where(packet => packet.Bytes.Length is > DirectFrame.CallBytes and < 255).Sum(packet =>
            PowerAmplifier.Watts(packet.PowerDbm) * packet.Format.AirMicroseconds(12, bench.Link.Timing.HeaderBytes) / 1e6);
        Assert.InRange(radiated, 0, watts * seconds + overhead);
    }

    [Fact]
    public void NothingExceedsTheConfiguredPower()
    {
        var bench = new SingleChipBench(keys: "\"max_power_dbm\": 5");
        bench.Send(new SetPoint { DurationSeconds = 1, LayerPowerWatts = { [0] = 3, [1] = 3 }, Bytes = { [0] = 9, [1] = 9 } });
        BurstResult forged =
            bench.Send(new SetPoint { DurationSeconds = 1, Mode = 0, Setting = LoRaMode.Setting(0, 0, 6), Bytes = { [0] = 9 } });

        Assert.Equal(5, bench.Chip.Sent.Max(packet => packet.PowerDbm));
        Assert.Equal((RadioFault.NoUsableRate, 0), (forged.Fault, forged.Frames));
    }

    [Fact]
    public void BusyStuckAtAnyMomentEndsTheBurstWithTheTransmitterOffAndThePayloadKept()
    {
        var whole = new SingleChipBench();
        whole.Send(whole.Fastest(0), 500);
        for (long at = 0; at < whole.Buses.Microseconds - 3000; at += 1700)
        {
            var bench = new SingleChipBench();
            bench.Buses.Elapsed = _ => bench.Chip.StuckBusy = bench.Buses.Microseconds >= at;
            BurstResult result = bench.Send(bench.Fastest(0), 500);

            Assert.Equal(RadioFault.BusyStuck, result.Fault);
            Assert.Equal(ChipMode.StandbyRc, bench.Chip.Mode);
            Assert.False(bench.Buses.Level(bench.Pins[Pin.RadioAntennaSwitch]));
            Assert.Equal(result.SentBytes[0], bench.SentBytes(0));
            int headerBytes = bench.Link.Timing.HeaderBytes;
            Assert.InRange(bench.SentBytes(0), 0, bench.Chip.Sent.Sum(packet => Math.Max(0, packet.Bytes.Length - headerBytes)));

            (bench.Buses.Elapsed, bench.Chip.StuckBusy) = (null, false);
            Assert.Equal(RadioFault.None, bench.Send(bench.Fastest(0), 500).Fault);
        }
    }

    [Fact]
    public void ATransmissionThatNeverEndsTimesOut()
    {
        var bench = new SingleChipBench();
        bench.Buses.Elapsed = _ => bench.Chip.NeverFinishes = bench.Chip.Sent.Count == 1;
        BurstResult result = bench.Send(bench.Fastest(0), 1000);

        Assert.Equal((RadioFault.Timeout, SingleChipBench.FrameBytes, ChipMode.Sleep), (result.Fault, bench.SentBytes(0), bench.Chip.Mode));
    }

    [Fact]
    public void AGreedyCallerGetsTheDutyLimitInEverySlidingHourAndNoMore()
    {
        var bench = new SingleChipBench(keys: "\"region\": \"eu868\", \"frequency_hz\": 868.95e6");
        for (int burst = 0; burst < 30; burst++)
        {
            Assert.Equal(RadioFault.DutyLimit, bench.Send(bench.Fastest(burst % 2), 1_000_000).Fault);
            bench.Buses.Advance(420_000_000);
        }

        List<AirPacket> sent = bench.Chip.Sent;
        double busiest = sent.Max(first => sent
            .Where(packet =>
                packet.EndMicroseconds > first.StartMicroseconds && packet.StartMicroseconds < first.StartMicroseconds + 3600e6)
            .Sum(packet => packet.EndMicroseconds - packet.StartMicroseconds) / 1e6);
        Assert.InRange(busiest, 3.5, 3.6);
    }

    [Theory]
    [InlineData(120)]
    [InlineData(900)]
    public void AModeScaledToTheDutyLimitKeepsItsRateForHours(int epochSeconds)
    {
        var bench = new SingleChipBench(keys: "\"duty_limit\": 0.01");
        SingleChipMode mode = bench.Fastest(1);
        long bytes = (long)(mode.RateBps * epochSeconds / 8);
        for (int epoch = 0; epoch < 100; epoch++)
        {
            bench.Buses.Advance(epoch * epochSeconds * 1_000_000L - bench.Buses.Microseconds);
            bench.Send(mode, bytes, epochSeconds);
        }

        Assert.InRange(bench.SentBytes(1) / (100.0 * bytes), 0.98, 1);
    }

    private static (double Seconds, double Joules) Measure(SingleChipBench bench, SingleChipMode mode, long bytes)
    {
        bench.Buses.Advance(5_000_000);
        (long start, double coulombs) = (bench.Buses.Microseconds, bench.Chip.SupplyCoulombs);
        BurstResult result = bench.Send(mode, bytes);
        Assert.Equal((RadioFault.None, bytes, ChipMode.Sleep), (result.Fault, result.SentBytes.Sum(), bench.Chip.Mode));
        double seconds = (bench.Buses.Microseconds - start) / 1e6;
        return (seconds, seconds * bench.Design.Setup.ProcessorWatts + bench.Design.Setup.StoreWatts(bench.Chip.SupplyCoulombs - coulombs));
    }
}
