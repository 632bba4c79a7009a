using HarvestNode.Core.Numerics;
using HarvestNode.Node.Bytes;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Storage;

namespace HarvestNode.Radios.Air;

/// <summary>
/// Holds the time on air to a share of every sliding hour. A burst is booked in flash before it starts, and counts until an hour after
/// its end, so neither deep sleep nor a power cut can make the node forget it. Setting the clock forward ages the bookings with it.
/// </summary>
/// <remarks>
/// The files' body is a count of bookings (u8), oldest first. Each is its burst's end in node time and its time on air (two f64, in s).
/// </remarks>
/// <param name="storage">Without it, the bookings last only as long as this object.</param>
/// <param name="hasTrueClock">False when the time goes by the processor's own clock, which is not exact in sleep.</param>
internal sealed class DutyCycleLimiter(double limit, IStorage? storage, bool hasTrueClock = true) : IAirTime
{
    /// <summary>The span over which the rules count time on air.</summary>
    public const double HourSeconds = NodeTime.HourSeconds;

    /// <summary>"HNAR".</summary>
    private const int Magic = 0x52414E48;
    private const int Version = 1;
    private const int MaxBookings = 12;

    /// <summary>An estimate of how fast an ESP32's RC oscillator may run.</summary>
    private const double FastestClock = 1.05;

    private const int FileBytes = 1 + 16 * MaxBookings + TwinFiles.FrameBytes;

    private readonly TwinFiles? files =
        storage == null ? null : new TwinFiles(storage, new byte[FileBytes], "air0.bin", "air1.bin", Magic, Version);

    private readonly double[] endSeconds = new double[MaxBookings];
    private readonly double[] airSeconds = new double[MaxBookings];
    private int count;
    private bool loaded;

    public double Limit => limit;

    public double AvailableSeconds(double nowSeconds)
    {
        if (1 <= limit)
        {
            return double.MaxValue;
        }

        if (!loaded && files != null)
        {
            Load(files.Open());
            loaded = true;
        }

        double left = limit * HourSeconds;
        double forgottenSeconds = nowSeconds - (hasTrueClock ? 1 : FastestClock) * HourSeconds;
        int kept = 0;
        bool jumpedBack = count > 0 && nowSeconds + HourSeconds < endSeconds[count - 1];
        for (int i = 0; i < count; i++)
        {
            // Every earlier burst is over by now, whatever it booked and even if the clock has jumped back.
            endSeconds[kept] = Real.Min(endSeconds[i], nowSeconds);
            airSeconds[kept] = airSeconds[i];
            if (forgottenSeconds < endSeconds[kept])
            {
                left -= airSeconds[kept++];
            }
        }

        count = kept;
        if (jumpedBack)
        {
            // Bookings far in the future would come back at each boot, and keep the node silent until the clock caught up.
            Save();
        }

        return Real.Max(left, 0);
    }

    /// <summary>
    /// Books as much of the wanted time on air as the hour has left, for a burst that lasts no longer than this, and returns it.
    /// </summary>
    public double Grant(double startSeconds, double lastsSeconds, double wantedAirSeconds)
    {
        double granted = Real.Min(wantedAirSeconds, AvailableSeconds(startSeconds));
        if (1 <= limit || granted <= 0)
        {
            return granted;
        }

        if (count == MaxBookings)
        {
            MergeClosest();
        }

        endSeconds[count] = startSeconds + lastsSeconds;
        airSeconds[count++] = granted;
        Save();
        return granted;
    }

    // Two neighbours merge at the later one's end, which errs towards silence. That holds the earlier one's air time back for longer,
    // so the pair is chosen where the air time, times the delay, is least.
    private void MergeClosest()
    {
        int first = 0;
        for (int i = 1; i + 1 < count; i++)
        {
            first = MergeCost(i) < MergeCost(first) ? i : first;
        }

        airSeconds[first + 1] += airSeconds[first];
        count--;
        for (int i = first; i < count; i++)
        {
            endSeconds[i] = endSeconds[i + 1];
            airSeconds[i] = airSeconds[i + 1];
        }
    }

    private double MergeCost(int first) => airSeconds[first] * (endSeconds[first + 1] - endSeconds[first]);

    private void Save()
    {
        if (files == null)
        {
            return;
        }

        ByteWriter writer = files.Begin();
        writer.Byte(count);
        for (int i = 0; i < count; i++)
        {
            writer.Double(endSeconds[i]);
            writer.Double(airSeconds[i]);
        }

        files.Save();
    }

    private void Load(ByteReader reader)
    {
        int bookings = reader.Byte();
        for (count = 0; count < bookings && count < MaxBookings; count++)
        {
            endSeconds[count] = reader.Double();
            airSeconds[count] = reader.Double();
        }
    }
}
