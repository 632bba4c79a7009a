using System;
using HarvestNode.Node.Ports;
using nanoFramework.Runtime.Native;

namespace HarvestNode.Esp32.Ports;

/// <summary>
/// ESP-IDF's time of day, which its RTC timer carries through sleep. That it restarts before 2020 after a loss of power is read from
/// nanoFramework's source.
/// </summary>
internal sealed class Esp32Clock : IClock
{
    private const long TicksPerMicrosecond = 10;
    private const long HalfASecondTicks = TimeSpan.TicksPerSecond / 2;

    /// <summary>The runtime drops the fraction of a second when it sets the time, so the setter rounds.</summary>
    public long UnixMicroseconds
    {
        get => (DateTime.UtcNow.Ticks - DateTime.UnixEpoch.Ticks) / TicksPerMicrosecond;
        set => Rtc.SetSystemTime(new DateTime(DateTime.UnixEpoch.Ticks + value * TicksPerMicrosecond + HalfASecondTicks));
    }
}
