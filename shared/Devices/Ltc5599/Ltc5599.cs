namespace HarvestNode.Devices;

/// <summary>
/// The LTC5599 I/Q modulator. A transfer is the register's address shifted left, with bit 0 set to read, and one data byte.
/// </summary>
/// <remarks>
/// The gain steps, offsets, supply range and common mode are the datasheet's. The SPI format, the bands and the reset values are those
/// of the driver in hennichodernich/ltc5599-iio.
/// </remarks>
internal sealed class Ltc5599(ISpiChip chip)
{
    public const int MaxAttenuationDb = 19;
    public const double CommonModeVolts = 1.4;

    private const int BandRegister = 0x00;
    private const int GainRegister = 0x01;
    private const int OffsetIRegister = 0x02;
    private const int OffsetQRegister = 0x03;
    private const int GainRatioRegister = 0x04;
    private const int PhaseBalanceRegister = 0x05;

    private const int NoOffset = 0x80;
    private const int EqualGains = 0x80;
    private const int NoPhaseShift = 0x10;

    // Set at reset. AGCTRL and QDISABLE, the two bits below it, stay clear: digital gain, and both mixers.
    private const int TempUpdt = 0x80;

    private readonly byte[] write = new byte[2];
    private readonly byte[] read = new byte[2];

    /// <summary>
    /// Sets every register that shapes the signal, since the chip keeps them while disabled. False if one reads back wrong.
    /// </summary>
    public bool Configure(int band) =>
        SetAttenuation(MaxAttenuationDb) && Set(BandRegister, band) && Set(OffsetIRegister, NoOffset) && Set(OffsetQRegister, NoOffset)
        && Set(GainRatioRegister, EqualGains) && Set(PhaseBalanceRegister, NoPhaseShift);

    public bool SetAttenuation(int decibels) => Set(GainRegister, TempUpdt | decibels);

    // SPI has no acknowledge, and a gain that did not arrive could exceed the power limit.
    private bool Set(int register, int value)
    {
        write[0] = (byte)(register << 1);
        write[1] = (byte)value;
        chip.Transfer(write, null, 2);
        write[0] |= 1;
        write[1] = 0xFF;
        chip.Transfer(write, read, 2);
        return read[1] == value;
    }
}
