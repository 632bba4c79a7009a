namespace HarvestNode.Core.Exact.Network;

/// <summary>
/// What every block of a problem is made of, and where each part stands among the block's balances and pairs.
/// A balance is an equation with a price. The multiplexers' come first, then the store's and the queues'.
/// Queues with nothing worth sending are left out, and so are receivers without a queue.
/// </summary>
internal sealed class BlockLayout
{
    /// <summary>The store's index among the reservoirs, and among the transmitter's taps.</summary>
    public const int Store = 0;

    /// <summary>The balance of a tap that drains its one queue directly, until the reservoirs have their balances.</summary>
    private const int NotYetPlaced = -1;

    /// <summary>The store, then the queues by tap and, within a tap, by lifetime.</summary>
    public readonly Reservoir[] Reservoirs;

    /// <summary>For each tap its first reservoir, and then the number of reservoirs.</summary>
    public readonly int[] FirstReservoir;

    /// <summary>The balance that each tap drains: a reservoir's own, or a multiplexer's.</summary>
    public readonly int[] TapBalance;
    public readonly int[] TapReceiver;

    /// <summary>Where each two taps meet in a block's part of the band, in the order 00, 10, 11, 20, …</summary>
    public readonly int[] TapCells;

    /// <summary>For each balance, what the goal pays for a unit drained from it. The store's is the negative cost of spending.</summary>
    public readonly double[] Worth;

    public int ReservoirCount;
    public int TapCount;
    public int MultiplexerCount;
    public int BalancesPerBlock;
    public int PairsPerBlock;
    public int FirstMultiplexerPair;
    public int FirstTransmitterPair;
    public bool HasStreams;

    /// <summary>Where the store's balance stands among a block's. The queues' follow it.</summary>
    public int StoreBalance;

    private readonly int maxStreams;

    public BlockLayout(Sizes sizes)
    {
        maxStreams = sizes.Streams;
        Reservoirs = new Reservoir[sizes.Reservoirs];
        FirstReservoir = new int[sizes.Taps + 1];
        TapBalance = new int[sizes.Taps];
        TapReceiver = new int[sizes.Taps];
        TapCells = new int[sizes.Taps * (sizes.Taps + 1) / 2];
        Worth = new double[sizes.BalancesPerBlock];
        for (int index = 0; index < Reservoirs.Length; index++)
        {
            Reservoirs[index] = new Reservoir();
        }
    }

    /// <summary>
    /// A multiplexer shares a receiver's rate among its streams. It also takes up what a mode for several receivers leaves unused.
    /// </summary>
    public static bool NeedsMultiplexer(Problem problem, int receiver)
    {
        int streams = 0;
        for (int stream = 0; problem.Streams != null && stream < problem.Streams.Length; stream++)
        {
            streams += problem.Streams[stream].Receiver == receiver ? 1 : 0;
        }

        return streams > 1 || (streams == 1 && SharesAMode(problem.Limits.Modes, receiver));
    }

    public bool TryLoad(Problem problem)
    {
        HasStreams = problem.Streams != null;
        int maxReceivers = TapBalance.Length - 1;
        if (problem.Channel.ReceiverCount > maxReceivers || problem.StreamCount > maxStreams)
        {
            return false;
        }

        ReservoirCount = TapCount = 1;
        MultiplexerCount = 0;
        for (int receiver = 0; receiver < problem.Channel.ReceiverCount; receiver++)
        {
            AddReceiver(problem, receiver);
        }

        FirstReservoir[TapCount] = ReservoirCount;
        int maxMultiplexers = Worth.Length - Reservoirs.Length;
        if (MultiplexerCount > maxMultiplexers)
        {
            return false;
        }

        PlaceBalances(problem);
        PlaceTapCells();
        return true;
    }

    /// <summary>Orders a block's pairs: the reservoirs', the multiplexers' and the transmitter's. The timeline must be loaded.</summary>
    /// <param name="capsQueues">Whether the goal caps what every queue may leave at the horizon.</param>
    public void PlacePairs(int transmitterPairs, bool capsQueues)
    {
        int pair = 0;
        for (int index = 0; index < ReservoirCount; index++)
        {
            Reservoir reservoir = Reservoirs[index];
            reservoir.HasRoomPair = reservoir.Cap != null || (capsQueues && index != Store);
            reservoir.LevelPair = pair;
            int roomPairs = reservoir.HasRoomPair ? 1 : 0, spillPairs = reservoir.Cap != null ? 1 : 0;
            pair += 1 + roomPairs + spillPairs;
        }

        FirstMultiplexerPair = pair;
        for (int tap = 1; tap < TapCount; tap++)
        {
            // A multiplexer has a pair for its padding, and one for each stream.
            pair += HasMultiplexer(tap) ? 1 + FirstReservoir[tap + 1] - FirstReservoir[tap] : 0;
        }

        FirstTransmitterPair = pair;
        PairsPerBlock = pair + transmitterPairs;
    }

    public bool HasMultiplexer(int tap) => TapBalance[tap] < MultiplexerCount;

    public int FirstPair(int block) => Point.FirstBlockPair + block * PairsPerBlock;

    public int FirstCell(int block) => block * BalancesPerBlock * BalancesPerBlock;

    /// <summary>The worth of all the streams' data.</summary>
    public double OfferedWorth()
    {
        double worth = 0;
        for (int index = 1; index < ReservoirCount; index++)
        {
            worth += Worth[Reservoirs[index].Balance] * Reservoirs[index].Total;
        }

        return worth;
    }

    /// <summary>A number that tells whether a point made for one problem fits another.</summary>
    public long Shape()
    {
        // The factors are primes above the most streams, pairs of reservoirs and balances.
        long shape = PairsPerBlock * 2 + (HasStreams ? 1 : 0);
        for (int index = 1; index < ReservoirCount; index++)
        {
            shape = ((shape * 17 + Reservoirs[index].Queue) * 53 + Reservoirs[index].LevelPair) * 29 + Reservoirs[index].Balance;
        }

        return shape;
    }

    /// <summary>The tap of a receiver, or 0 when it has nothing to receive.</summary>
    public int TapOf(int receiver)
    {
        int tap = TapCount - 1;
        while (tap > 0 && TapReceiver[tap] != receiver)
        {
            tap--;
        }

        return tap;
    }

    private static bool SharesAMode(RadioMode[]? modes, int receiver)
    {
        for (int mode = 0; modes != null && mode < modes.Length; mode++)
        {
            double[] rates = modes[mode].Rates;
            for (int other = 0; other < rates.Length; other++)
            {
                if (other != receiver && 0 < rates[other] && 0 < rates[receiver])
                {
                    return true;
                }
            }
        }

        return false;
    }

    private void AddReceiver(Problem problem, int receiver)
    {
        DataStream[]? streams = problem.Streams;
        int first = ReservoirCount;
        for (int queue = 0; queue < problem.Arrivals.QueueCount; queue++)
        {
            bool belongs = streams == null ? queue == receiver : streams[queue].Receiver == receiver && 0 < streams[queue].WorthPerBit;
            if (belongs && 0 < problem.Arrivals.TotalBits(queue))
            {
                InsertByLifetime(streams, queue, first);
            }
        }

        if (ReservoirCount > first)
        {
            FirstReservoir[TapCount] = first;
            TapReceiver[TapCount] = receiver;
            TapBalance[TapCount++] = NeedsMultiplexer(problem, receiver) ? MultiplexerCount++ : NotYetPlaced;
        }
    }

    private void InsertByLifetime(DataStream[]? streams, int queue, int first)
    {
        int at = ReservoirCount++;
        Reservoirs[at].Tap = TapCount;
        for (; at > first && streams![queue].LifetimeSeconds < streams[Reservoirs[at - 1].Queue].LifetimeSeconds; at--)
        {
            Reservoirs[at].Queue = Reservoirs[at - 1].Queue;
        }

        Reservoirs[at].Queue = queue;
    }

    private void PlaceBalances(Problem problem)
    {
        BalancesPerBlock = MultiplexerCount + ReservoirCount;
        TapBalance[Store] = StoreBalance = MultiplexerCount;
        for (int balance = 0; balance < BalancesPerBlock; balance++)
        {
            Worth[balance] = 0;
        }

        for (int index = 0; index < ReservoirCount; index++)
        {
            Reservoir reservoir = Reservoirs[index];
            reservoir.Balance = StoreBalance + index;
            Worth[reservoir.Balance] = index == Store || problem.Streams == null ? 0 : problem.Streams[reservoir.Queue].WorthPerBit;
            if (TapBalance[reservoir.Tap] == NotYetPlaced)
            {
                TapBalance[reservoir.Tap] = reservoir.Balance;
            }
        }
    }

    private void PlaceTapCells()
    {
        for (int tap = 0, cell = 0; tap < TapCount; tap++)
        {
            for (int other = 0; other <= tap; other++)
            {
                int row = TapBalance[tap] < TapBalance[other] ? TapBalance[tap] : TapBalance[other];
                int column = TapBalance[tap] + TapBalance[other] - row;
                TapCells[cell++] = row * BalancesPerBlock + column - row;
            }
        }
    }
}
