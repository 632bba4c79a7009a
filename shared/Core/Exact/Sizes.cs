namespace HarvestNode.Core.Exact;

/// <summary>The most that a solver has room for. Every array is sized from these, once.</summary>
internal sealed class Sizes
{
    public int Epochs;
    public int Blocks;
    public int Receivers = 2;
    public int Streams;

    /// <summary>How many different channels follow one another.</summary>
    public int Channels = 1;

    /// <summary>Whether memory is short, so that there is no room for what is rarely needed.</summary>
    public bool IsCapped;

    public bool HasLayers;
    public bool HasModes;
    public int Modes;

    /// <summary>The most modes that no other beats, in any one channel.</summary>
    public int UsefulModes;

    /// <summary>The receivers that may need a multiplexer.</summary>
    public int Multiplexers;

    public int Queues => Streams > Receivers ? Streams : Receivers;

    /// <summary>The transmitter has a tap for the store, and one for each receiver.</summary>
    public int Taps => 1 + Receivers;

    public int Reservoirs => 1 + Queues;

    public int BalancesPerBlock => Multiplexers + Reservoirs;

    /// <summary>
    /// The pairs where blocks meet. The store and each stream have a level, a room and a spill. A receiver's queue has a level, and a
    /// room too while <see cref="Goal.KeepShare"/> caps it. A capped workspace holds fewer blocks then, and keeps no space for that.
    /// </summary>
    public int BoundaryPairs
    {
        get
        {
            const int CappedReservoir = 3;
            int perReceiver = IsCapped ? 1 : 2;
            return CappedReservoir + (Streams > 0 ? CappedReservoir * Queues : perReceiver * Receivers);
        }
    }

    public int PairsPerBlock
    {
        get
        {
            int multiplexers = Multiplexers == 0 ? 0 : Streams + Multiplexers;
            int layers = HasLayers ? Taps + Bursts.Pairs : 0;
            int modes = HasModes ? ModeEquations.FirstMode + UsefulModes : 0;
            return BoundaryPairs + multiplexers + (layers > modes ? layers : modes);
        }
    }

    /// <summary>
    /// An epoch takes at most a segment for each tap. It takes the last of them only if the transmitter is on throughout, and then its
    /// first segment goes on from the epoch before. A capped workspace counts on that.
    /// </summary>
    public int ModeSegments
    {
        get
        {
            int segments = IsCapped ? Receivers * (Epochs + 1) + Blocks : Taps * (Epochs + 1);
            return HasModes ? segments : 0;
        }
    }

    /// <summary>The size of <see cref="ModeCorner"/>'s dictionary.</summary>
    public int CornerCells => HasModes ? (Taps + 1) * (UsefulModes + 1) : 0;

    /// <summary>A board's room for problems without streams: so many blocks, and modes or else layers.</summary>
    public static Sizes Capped(int epochs, int modes, int blocks, int receivers) => new()
    {
        Epochs = epochs,
        Blocks = blocks,
        Receivers = receivers,
        IsCapped = true,
        HasLayers = modes == 0,
        HasModes = modes > 0,
        Modes = modes,
        UsefulModes = modes,
    };

    /// <summary>Room for this problem, with a block for every epoch.</summary>
    public static Sizes Of(Problem problem)
    {
        problem.Validate();
        RadioMode[]? modes = problem.Limits.Modes;
        var sizes = new Sizes
        {
            Epochs = problem.Arrivals.Count + ExpiriesBetweenRows(problem),
            Receivers = problem.Channel.ReceiverCount,
            Streams = problem.StreamCount,
            Channels = 1 + ChannelChanges(problem.Arrivals),
            HasLayers = modes == null,
            HasModes = modes != null,
            Modes = modes == null ? 0 : modes.Length,
            UsefulModes = modes == null ? 0 : modes.Length,
        };
        sizes.Blocks = sizes.Epochs + 1;
        for (int receiver = 0; receiver < sizes.Receivers; receiver++)
        {
            sizes.Multiplexers += BlockLayout.NeedsMultiplexer(problem, receiver) ? 1 : 0;
        }

        return sizes;
    }

    private static int ChannelChanges(Arrivals arrivals)
    {
        int changes = 0;
        for (int row = 1; row < arrivals.Count; row++)
        {
            changes += arrivals.ChannelChange(row) == null ? 0 : 1;
        }

        return changes;
    }

    // Each of these starts an epoch of its own, unless another stream's data expires at the same instant.
    private static int ExpiriesBetweenRows(Problem problem)
    {
        double[] times = problem.Arrivals.Times;
        int rows = problem.Arrivals.Count, expiries = 0;
        for (int stream = 0; problem.Streams != null && stream < problem.Streams.Length; stream++)
        {
            for (int row = 0, later = 0; row < rows; row++)
            {
                double expiry = times[row] + problem.Streams[stream].LifetimeSeconds;
                while (later < rows - 1 && times[later] < expiry)
                {
                    later++;
                }

                bool expires = 0 < problem.Arrivals.BitColumns[stream][row] && expiry < problem.DeadlineSeconds;
                expiries += expires && times[later] != expiry ? 1 : 0;
            }
        }

        return expiries;
    }
}
