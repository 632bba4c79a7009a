using HarvestNode.Devices;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;
using HarvestNode.Scenarios.Boards;
using HarvestNode.Simulation.Chips;

namespace HarvestNode.Tests.Devices;

public class Sx1262Tests
{
    private readonly PinMap pins = PinSettings.Read(null).Map;
    private readonly CarrierSettings carrier = new();
    private readonly ModelBuses buses = new(new CarrierSettings());

    [Fact]
    public void EveryPacketIsOnAirForTheTimeOfSemtechsFormula()
    {
        var chip = new Sx1262Model(buses, pins);
        var modem = new LoRaModem(buses, pins, carrier);
        Assert.True(modem.Wake());
        for (int rung = 0; rung < LoRaRung.Count; rung++)
        {
            for (int bytes = 1; bytes <= 255; bytes++)
            {
                Assert.True(modem.Send(rung, dbm: 0, new byte[255], bytes, startMicroseconds: 0));
                Assert.Equal(chip.Sent[^1].EndMicroseconds - chip.Sent[^1].StartMicroseconds, LoRaRung.AirMicroseconds(rung, bytes));
            }
        }
    }

    // From sx126x_get_lora_time_on_air_numerator in Semtech's sx126x_driver 2.3.2, over the bandwidth.
    [Theory]
    [InlineData(0, 4, 827_392)]
    [InlineData(0, 255, 9_019_392)]
    [InlineData(1, 100, 2_215_936)]
    [InlineData(2, 8, 247_808)]
    [InlineData(3, 51, 328_704)]
    [InlineData(4, 200, 563_712)]
    [InlineData(5, 255, 399_616)]
    [InlineData(6, 17, 31_360)]
    [InlineData(7, 1, 9_280)]
    [InlineData(8, 128, 36_640)]
    [InlineData(9, 255, 34_640)]
    public void TimeOnAirEqualsThatOfSemtechsDriver(int rung, int bytes, int microseconds) =>
        Assert.Equal(microseconds, LoRaRung.AirMicroseconds(rung, bytes));

    [Theory]
    [InlineData(433_920_000, true)]
    [InlineData(869_850_000, true)]
    [InlineData(915_000_000, false)]
    public void TheCarrierIsOnFrequencyAndTakesAboutItsEstimatedTime(long frequencyHz, bool hasTcxo)
    {
        (carrier.FrequencyHz, carrier.TcxoCode) = (frequencyHz, hasTcxo ? 2 : CarrierSettings.NoTcxo);
        var chip = new Sx1262Model(buses, pins, hasTcxo);
        var driver = new Sx1262(buses, pins, carrier);

        Assert.True(driver.Wake() && driver.StartCarrier(-3));
        Assert.Equal((ChipMode.Carrier, -3), (chip.Mode, chip.PowerDbm));
        Assert.Equal(frequencyHz, chip.FrequencyHz, 0.5);
        driver.Standby();
        driver.Sleep();
        Assert.Equal(ChipMode.Sleep, chip.Mode);
        Assert.InRange((double)buses.Microseconds / (Sx1262.WakeMicroseconds(carrier) + Sx1262.CarrierMicroseconds(carrier)), 0.8, 1);
    }

    [Fact]
    public void EachPowerStepIsASettingThatSemtechRatesAtItAndTakesTheCurrentThatPlansCountOn()
    {
        var chip = new Sx1262Model(buses, pins);
        var driver = new Sx1262(buses, pins, carrier);
        for (int dbm = -9; dbm <= 22; dbm++)
        {
            Assert.True(driver.Wake() && driver.StartCarrier(dbm));
            Assert.Equal(dbm, chip.Amplifier.OutputDbm);
            Assert.Equal(chip.Amplifier.Milliamps, 1000 * PowerAmplifier.SupplyAmps(dbm), tolerance: 1e-9);
        }
    }

    [Fact]
    public void AChipLeftTransmittingByAnEarlierBootIsPutToSleep()
    {
        var chip = new Sx1262Model(buses, pins);
        var earlier = new Sx1262(buses, pins, carrier);
        Assert.True(earlier.Wake() && earlier.StartCarrier(22));

        new Sx1262(buses, pins, carrier).Sleep();
        Assert.Equal(ChipMode.Sleep, chip.Mode);
    }

    [Fact]
    public void AChipLeftAsleepByAnEarlierBootIsNotTouched()
    {
        var chip = new Sx1262Model(buses, pins);
        var earlier = new Sx1262(buses, pins, carrier);
        Assert.True(earlier.Wake());
        earlier.Sleep();
        long before = buses.Microseconds;
        buses.Watch(pins[Pin.RadioReset], high => Assert.True(high));

        new Sx1262(buses, pins, carrier).Sleep();
        Assert.Equal((ChipMode.Sleep, before), (chip.Mode, buses.Microseconds));
    }

    [Fact]
    public void AChipThatWakesBehindTheDriversBackIsPutToSleepAgain()
    {
        var chip = new Sx1262Model(buses, pins);
        var driver = new Sx1262(buses, pins, carrier);
        Assert.True(driver.Wake());
        driver.Sleep();
        buses.OpenOutput(pins[Pin.RadioReset], high: false);
        buses.Advance(1000);
        buses.OpenOutput(pins[Pin.RadioReset], high: true);
        buses.Advance(1_000_000);
        Assert.NotEqual(ChipMode.Sleep, chip.Mode);

        driver.Sleep();
        Assert.Equal(ChipMode.Sleep, chip.Mode);
    }

    [Theory]
    [InlineData(300, 4)]
    [InlineData(2500, 4000)]
    public void TheSelfTestFindsWhatATransferReallyTakes(int commandMicroseconds, int byteMicroseconds)
    {
        carrier.ByteMicroseconds = byteMicroseconds;
        var real = new ModelBuses(new CarrierSettings { CommandMicroseconds = commandMicroseconds, ByteMicroseconds = byteMicroseconds });
        _ = new Sx1262Model(real, pins);
        var driver = new Sx1262(real, pins, carrier);

        Assert.True(driver.Wake());
        Assert.Equal(commandMicroseconds * 1e-6, driver.MeasureTransferSeconds(), tolerance: 0.00012);
    }

    [Fact]
    public void AnAbsentChipAndAWrongOscillatorAreFaults()
    {
        var driver = new Sx1262(buses, pins, carrier);
        Assert.Equal((false, RadioFault.NoAcknowledge), (driver.Wake(), driver.Fault));

        _ = new Sx1262Model(buses, pins, hasTcxo: false);
        Assert.Equal((false, RadioFault.Timeout), (driver.Wake(), driver.Fault));
    }

    [Theory]
    [InlineData("BUSY", "8400 8000")]
    [InlineData("SetPaConfig", "D1")]
    [InlineData("damage", "9505070001")]
    [InlineData("out of range", "8E1702")]
    [InlineData("STDBY_RC", "8A01")]
    [InlineData("STDBY_RC", "897F")]
    [InlineData("SetModulationParams", "8C000800100100")]
    [InlineData("SetPacketParams", "9504070001 8E1602 83000000")]
    [InlineData("low-data-rate", "8B0C040100")]
    [InlineData("15.1", "9504070001 8E1602 8B05060100 8C000C00100100 83000000")]
    [InlineData("15.2", "0D08D8C8 9504070001 8E1602 D1")]
    [InlineData("standby", "9504070001 8E1602 D1 8636000000")]
    [InlineData("standby", "9504070001 8E1602 D1 8400")]
    [InlineData("being sent", "9504070001 8E1602 8B07040100 8C000800100100 83000000 0E0001")]
    [InlineData("image", "861B000000 8B07040100 8C000800100100 82FFFFFF")]
    [InlineData("unknown", "8F00")]
    public void TheModelRejectsIllegalSequences(string rule, string commands)
    {
        _ = new Sx1262Model(buses, pins);
        Assert.True(new Sx1262(buses, pins, carrier).Wake());
        byte[][] transfers = [.. commands.Split(' ').Select(Convert.FromHexString)];
        Array.ForEach(transfers[..^1], Transfer);

        Assert.Contains(rule, Assert.Throws<IllegalSequenceException>(() => Transfer(transfers[^1])).Message);
    }

    private void Transfer(byte[] bytes)
    {
        buses.Advance(1000);
        buses.OpenSpi(0, 0, 0, pins[Pin.RadioSelect]).Transfer(bytes, null, bytes.Length);
    }
}
