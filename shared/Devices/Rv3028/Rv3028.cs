using HarvestNode.Node.Ports;

namespace HarvestNode.Devices;

/// <summary>Micro Crystal's RV-3028-C7. The node uses its "power lost" flag and its Unix counter, which lasts until 2106.</summary>
/// <remarks>The registers were checked against Linux's rtc-rv3028.c, and not against the datasheet itself.</remarks>
internal sealed class Rv3028(II2cChip chip, IBusTimer timer) : IRealTimeClock
{
    public const int Address = 0x52;

    private const int Status = 0x0E;
    private const int Control1 = 0x0F;
    private const int Control2 = 0x10;
    private const int UnixTime = 0x1B;
    private const int ClockOut = 0x35;
    private const int Backup = 0x37;

    private const int PowerLost = 1 << 0;
    private const int EepromBusy = 1 << 7;
    private const int NoEepromRefresh = 1 << 3;
    private const int RestartSecond = 1 << 0;
    private const int ClockOutOn = 1 << 7;
    private const int TrickleCharger = 1 << 5;
    private const int LevelSwitchOver = 3 << 2;
    private const int FastEdgeDetection = 1 << 4;

    private const int MaxReadings = 4;
    private const int MaxPolls = 20;
    private const int PollMicroseconds = 10_000;

    private readonly byte[] sent = new byte[5];
    private readonly byte[] answer = new byte[4];

    public ClockReading Read(out long unixSeconds)
    {
        unixSeconds = 0;
        if (!Read(Status, 1, out long status))
        {
            return ClockReading.NoAnswer;
        }

        if ((status & PowerLost) != 0)
        {
            return ClockReading.PowerLost;
        }

        // The counter runs on while it is read, so a carry can tear one reading.
        long last = -1;
        for (int reading = 0; reading < MaxReadings && Read(UnixTime, 4, out long seconds); reading++)
        {
            if (seconds == last)
            {
                unixSeconds = seconds;
                return ClockReading.Valid;
            }

            last = seconds;
        }

        return ClockReading.NoAnswer;
    }

    /// <summary>
    /// The flag is cleared last, so a setting that breaks off is not trusted. Restarting the second keeps a tick out of the write.
    /// </summary>
    public bool TrySet(long unixSeconds) =>
        unixSeconds is >= 0 and <= uint.MaxValue
        && Configure()
        && Change(Control2, clear: 0, set: RestartSecond)
        && Write(UnixTime, 4, unixSeconds)
        && Write(Status, 1, 0);

    /// <summary>
    /// As sold, the chip ignores its coin cell and drives its clock output. Both settings live in RAM that is loaded from EEPROM each day.
    /// With that refresh off they last exactly as long as the time does, and the EEPROM is never written.
    /// </summary>
    private bool Configure() =>
        Change(Control1, clear: 0, set: NoEepromRefresh)
        && AwaitEeprom()
        && Change(Backup, clear: TrickleCharger, set: LevelSwitchOver | FastEdgeDetection)
        && Change(ClockOut, clear: ClockOutOn, set: 0);

    private bool AwaitEeprom()
    {
        for (int poll = 0; poll < MaxPolls && Read(Status, 1, out long status); poll++)
        {
            if ((status & EepromBusy) == 0)
            {
                return true;
            }

            timer.Wait(PollMicroseconds);
        }

        return false;
    }

    private bool Change(int register, int clear, int set) =>
        Read(register, 1, out long value) && Write(register, 1, ((int)value & ~clear) | set);

    private bool Write(int register, int bytes, long value)
    {
        sent[0] = (byte)register;
        for (int i = 1; i <= bytes; i++, value >>= 8)
        {
            sent[i] = (byte)(value & 0xFF);
        }

        return chip.Write(sent, 0, 1 + bytes);
    }

    private bool Read(int register, int bytes, out long value)
    {
        sent[0] = (byte)register;
        bool answered = chip.WriteRead(sent, 1, answer, bytes);
        value = 0;
        for (int i = bytes - 1; i >= 0 && answered; i--)
        {
            value = (value << 8) | answer[i];
        }

        return answered;
    }
}
