using HarvestNode.Node.Ports;

namespace HarvestNode.Devices;

/// <summary>
/// Analog Devices' MAX17048 as the gauge. Only its voltage is used, since its state of charge assumes one chemistry. It knows nothing
/// of the harvest, and gives it as zero. It is kept hibernating, at 3 µA in place of 23, so a reading is up to 45 s old.
/// </summary>
/// <remarks>
/// The registers were checked against Adafruit's MAX1704x library and Linux's max17040_battery.c, and not against the datasheet itself.
/// </remarks>
internal sealed class Max17048(II2cChip chip) : IGauge
{
    public const int Address = 0x36;

    /// <summary>The cell is also the chip's supply, which may not be higher.</summary>
    public const double HighestVolts = 4.5;

    private const int CellVoltage = 0x02;
    private const int Version = 0x08;
    private const int HibernateThresholds = 0x0A;
    private const double VoltsPerCount = 78.125e-6;

    // Without a cell every register reads as ones, and just after power-up the voltage is still zero.
    private const int NoCell = 0xFFFF;
    private const int NotConverted = 0;

    private readonly byte[] sent = new byte[3];
    private readonly byte[] answer = new byte[2];
    private bool hibernates;

    /// <summary>The MAX17043 answers at the same address, and has no hibernation.</summary>
    public bool Identifies() => Read(Version, out int version) && version >> 4 == 0x001;

    public bool TryRead(out double storeVolts, out double harvestWatts)
    {
        bool isRead = Read(CellVoltage, out int counts) && counts != NoCell && counts != NotConverted;
        hibernates = isRead && (hibernates || Hibernate());
        storeVolts = isRead ? counts * VoltsPerCount : 0;
        harvestWatts = 0;
        return isRead;
    }

    // Left to itself the chip would wake for six minutes whenever it saw the cell sag under a burst.
    private bool Hibernate()
    {
        sent[0] = HibernateThresholds;
        sent[1] = sent[2] = 0xFF;
        return chip.Write(sent, 0, 3);
    }

    private bool Read(int register, out int value)
    {
        sent[0] = (byte)register;
        bool answered = chip.WriteRead(sent, 1, answer, 2);
        value = answered ? (answer[0] << 8) | answer[1] : 0;
        return answered;
    }
}
