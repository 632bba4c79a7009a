using HarvestNode.Field.Frames;

namespace HarvestNode.Field.Gateway.LoRaWan;

/// <summary>
/// The uplinks of one device that a server has brought, known by their address and counter. A join starts the counter again, and may
/// keep the address. That shows as a later uplink with a lower counter.
/// </summary>
internal sealed class TakenUplinks
{
    /// <summary>Saved uplinks may come long after later ones, so the counts before the present one are kept too.</summary>
    private const int MostCounts = 8;

    private readonly List<Count> counts = [];

    /// <returns>False for an uplink that has come before.</returns>
    public bool Add(ServerUplink uplink)
    {
        List<Count> ofAddress = counts.FindAll(count => count.Address == (uplink.Address ?? 0));
        Count? count = ofAddress.Find(count => uplink.ReceivedTicks <= count.LatestTicks) ?? ofAddress.LastOrDefault();
        if (count is null || count.IsRestartedBy(uplink))
        {
            count = new Count(uplink.Address ?? 0);
            counts.Add(count);
            if (counts.Count > MostCounts)
            {
                counts.RemoveAt(0);
            }
        }

        bool isNew = count.Used.Add(uplink.Counter);
        count.LatestTicks = Math.Max(count.LatestTicks, uplink.ReceivedTicks);
        count.NewestPayload = uplink.Counter == count.Used.Newest ? uplink.Payload : count.NewestPayload;
        return isNew;
    }

    public void Save(BinaryWriter state) => state.WriteList(counts, count =>
    {
        state.Write(count.Address);
        state.Write(count.LatestTicks);
        state.WriteCounted(count.NewestPayload);
        count.Used.Save(state);
    });

    public void Load(BinaryReader state) => state.ReadList(() =>
    {
        counts.Add(new Count(state.ReadUInt32()) { LatestTicks = state.ReadInt64(), NewestPayload = state.ReadCounted() });
        counts[^1].Used.Load(state);
    });

    /// <summary>The uplinks from one start of the counter to the next.</summary>
    private sealed class Count(uint address)
    {
        public uint Address => address;

        public UsedCounters Used { get; } = new();

        public long LatestTicks { get; set; }

        public byte[] NewestPayload { get; set; } = [];

        // A node may send its newest uplink again later, but no older one.
        public bool IsRestartedBy(ServerUplink uplink) => uplink.Counter == Used.Newest
            ? !uplink.Payload.SequenceEqual(NewestPayload)
            : uplink.Counter < Used.Newest && uplink.ReceivedTicks > LatestTicks;
    }
}
