using HarvestNode.Core.Numerics;
using HarvestNode.Node.Bytes;

namespace HarvestNode.Node.State;

/// <summary>Whose code a wake is running. A number below these is a stream, and stands for its sample. Files store these numbers.</summary>
internal enum Activity
{
    /// <summary>The source's events, or its bulk data.</summary>
    Source = 16,
    Planner = 17,

    /// <summary>The firmware itself, with its drivers.</summary>
    Firmware = 18,
}

/// <summary>
/// Code that has hung is left out for a while, or each wake would pay for the same hang. Each activity has its own back-off, which
/// doubles with each of its hangs, up to a day. A new plan or a time file ends all of them.
/// </summary>
internal sealed class HangBackoff
{
    /// <summary>What each activity that has hung adds to a state.</summary>
    public const int ActivityBytes = 1 + sizeof(int);

    /// <summary>The most that they take without those of the streams.</summary>
    public const int PackedBytes = sizeof(int) + (Count - (int)Activity.Source) * ActivityBytes;

    private const int Count = (int)Activity.Firmware + 1;
    private const int FirstMinutes = 10;
    private const int LongestMinutes = 24 * 60;

    /// <summary>So many take the first back-off past the longest.</summary>
    private const int MostDoublings = 8;

    // Of each activity's last back-off. Its end is in minutes of node time, since a small board has little heap to spare.
    private readonly byte[] doublings = new byte[Count];
    private readonly int[] endMinutes = new int[Count];

    /// <summary>A bit for each that has hung.</summary>
    private int hungActivities;

    public bool IsEmpty => hungActivities == 0;

    /// <summary>A back-off that would end later than the longest was begun before the clock went back.</summary>
    public bool Holds(Activity activity, double nowSeconds)
    {
        double endSeconds = EndSeconds(activity);
        return HasHung((int)activity) && nowSeconds < endSeconds && endSeconds <= nowSeconds + 2 * 60 * LongestMinutes;
    }

    public bool HoldsAny(double nowSeconds)
    {
        bool holds = false;
        for (int activity = 0; hungActivities >> activity != 0 && !holds; activity++)
        {
            holds = Holds((Activity)activity, nowSeconds);
        }

        return holds;
    }

    /// <summary>The node time at which the last back-off of one that has hung ends.</summary>
    public double EndSeconds(Activity activity) => 60.0 * endMinutes[(int)activity];

    /// <summary>After a day without a hang, an activity starts again at the shortest back-off.</summary>
    public void Begin(Activity activity, double nowSeconds)
    {
        int at = (int)activity, nowMinutes = (int)(nowSeconds / 60 + 0.5);
        bool hangsAgain = HasHung(at) && nowMinutes <= endMinutes[at] + LongestMinutes;
        doublings[at] = (byte)(hangsAgain ? (int)Real.Min(doublings[at] + 1, MostDoublings) : 0);
        endMinutes[at] = nowMinutes + (int)Real.Min(FirstMinutes << doublings[at], LongestMinutes);
        hungActivities |= 1 << at;
    }

    public void Clear() => hungActivities = 0;

    /// <summary>Packs nothing when it is empty.</summary>
    public void Pack(ByteWriter writer)
    {
        if (!IsEmpty)
        {
            writer.Int32(hungActivities);
        }

        for (int activity = 0; hungActivities >> activity != 0; activity++)
        {
            if (HasHung(activity))
            {
                writer.Byte(doublings[activity]);
                writer.Int32(endMinutes[activity]);
            }
        }
    }

    public void Unpack(ByteReader reader, bool isStored)
    {
        hungActivities = isStored ? reader.Int32() & ((1 << Count) - 1) : 0;
        for (int activity = 0; hungActivities >> activity != 0; activity++)
        {
            if (HasHung(activity))
            {
                doublings[activity] = (byte)reader.Byte();
                endMinutes[activity] = reader.Int32();
            }
        }
    }

    private bool HasHung(int activity) => (hungActivities >> activity & 1) != 0;
}
