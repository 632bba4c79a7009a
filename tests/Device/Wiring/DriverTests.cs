using HarvestNode.Devices;
using HarvestNode.Node.Lines;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;
using HarvestNode.Node.Storage;
using HarvestNode.Radios.Air;
using HarvestNode.Radios.Frames;
using HarvestNode.Radios.SingleChip;
using HarvestNode.Wiring.SelfTests;
using nanoFramework.TestFramework;

namespace HarvestNode.DeviceTests.Wiring;

[TestClass]
internal static class DriverTests
{
    [TestMethod]
    public static void ABurstPutsTheSameBytesOnTheBusAndItsLastFrameIsReceived()
    {
        var buses = new ScriptedBuses();
        var result = new BurstResult();
        Radio(buses).Send(Burst(), buses, result);
        Assert.IsTrue(result.Fault == RadioFault.None && result.SentBytes[0] == 300 && result.SentBytes[1] == 250);
        SameBits.Record("bus", buses.Written);
        SameBits.Record("time", buses.Microseconds);

        buses.Interrupts = ScriptedBuses.RxDone;
        new Listener(
            buses, new PinMap(), Settings().Pack(), 1, new MemoryStorage(), FrameCipher.WithTables(), new LineWriter(buses)).Listen();
        Assert.IsTrue(buses.LastLine.Contains("check=ok,address=00000048,counter=5,tx_dbm=3,path_loss_db=121.5,seq=280,bytes=14"));
        SameBits.Record("line", buses.LastLine);
    }

    [TestMethod]
    public static void AStuckBusyLineKeepsThePayload()
    {
        var buses = new ScriptedBuses { IsHigh = true };
        var result = new BurstResult();
        Radio(buses).Send(Burst(), buses, result);
        Assert.IsTrue(result.Fault == RadioFault.BusyStuck && result.Frames == 0 && buses.SentBytes(0) == 0xFFFFFF00);
    }

    [TestMethod]
    public static void BurstsLeaveTheHeapAsItWas()
    {
        var buses = new ScriptedBuses();
        SingleChipRadio radio = Radio(buses);
        SetPoint burst = Burst();
        var result = new BurstResult();
        long before = 0;
        for (int hour = 0; hour < 10; hour++)
        {
            before = hour == 3 ? Heap.FreeBytes() : before;
            burst.StartSeconds = 3600 * hour;
            radio.Send(burst, buses, result);
        }

        Assert.IsTrue(result.Frames == 4 && Heap.FreeBytes() >= before);
    }

    [TestMethod]
    public static void TheDutyLimitOutlastsAReboot()
    {
        var flash = new MemoryStorage();
        for (int minute = 0; minute < 40; minute++)
        {
            Assert.IsTrue(new DutyCycleLimiter(0.01, flash).Grant(60 * minute, 1, 1) == (minute < 36 ? 1 : 0));
        }

        SameBits.Record("left", new DutyCycleLimiter(0.01, flash).AvailableSeconds(4500));
    }

    [TestMethod]
    public static void TheMeterAndTheClockKeepTheirSigns()
    {
        var buses = new ScriptedBuses();
        var clock = new Rv3028(buses, buses);
        Assert.IsTrue(
            new Ina228(buses, buses, 1).TryRead(out double volts, out double watts) && volts > 4.4999 && volts < 4.5001 && watts == 0);
        Assert.IsTrue(clock.Read(out long seconds) == ClockReading.Valid && seconds == 0x90030201 && clock.TrySet(seconds));
        SameBits.Record("bus", buses.Written);
    }

    [TestMethod]
    public static void TheOtherGaugesReadTheStore()
    {
        var buses = new ScriptedBuses();
        Assert.IsTrue(new Max17048(buses).TryRead(out double cell, out _) && cell > 3.9999 && cell < 4.0001);
        Assert.IsTrue(new Divider(buses, buses, buses, 4.9).TryRead(out double divided, out _) && divided > 3.6749 && divided < 3.6751);
        SameBits.Record("bus", buses.Written);
    }

    [TestMethod]
    public static void TheSelfTestSolvesItsDayAndSeesASteadyVoltageAsNoFall()
    {
        var buses = new ScriptedBuses();
        var lines = new LineWriter(buses);
        var board = new BoardFigures { CapacitanceFarads = 1, TestLoadOhms = 47 };
        new StoreTest(new Ina228(buses, buses, 1), buses, buses, board).Run(lines);
        Assert.IsTrue(buses.LastLine.Contains("status=no_fall"));

        SolveTest.Run(buses, lines);
        Assert.IsTrue(buses.LastLine.Contains("item=solve,status=ok"));
        SameBits.Record("line", buses.LastLine);
    }

    private static SingleChipSettings Settings()
    {
        var settings = new SingleChipSettings(new CarrierSettings { DutyLimit = 0.1 })
        {
            Sessions = new[] { Session.WellKnown(72) },
            PrintsPayload = true,
            ReachDbm = { [0] = -60, [1] = -42 },
            BaseRungs = { [0] = 5, [1] = 5 },
        };
        for (int rung = 0; rung <= LoRaRung.Fastest; rung++)
        {
            settings.PacketBytes[rung] = LoRaModem.MaxPacketBytes;
        }

        return settings;
    }

    private static SingleChipRadio Radio(ScriptedBuses buses)
    {
        SingleChipSettings settings = Settings();
        var flash = new MemoryStorage();
        var modem = new LoRaModem(buses, new PinMap(), settings.Carrier);
        return new SingleChipRadio(modem, buses, settings, new DutyCycleLimiter(0.1, flash), flash, FrameCipher.WithTables());
    }

    private static SetPoint Burst() =>
        new() { DurationSeconds = 10, LayerPowerWatts = { [0] = 0.0005, [1] = 0.0016 }, Bytes = { [0] = 300, [1] = 250 } };
}
