using HarvestNode.Core.Numerics;

namespace HarvestNode.Core.Exact.Newton;

/// <summary>
/// Shares each receiver's rate among its streams. A multiplexer is a balance that holds nothing: the transmitter drains it, and the
/// streams' sent bits fill it, or else padding does. Its price is minus the highest bid among its streams.
/// The slack of a stream's bits must equal that bid less the stream's gain. In a block it has a pair for the padding, and then one
/// for each stream.
/// </summary>
internal sealed class MultiplexerEquations : Equations
{
    private const int Padding = -1;

    // For each pair: the multiplexer's balance, and the stream's balance or Padding.
    private readonly int[] multiplexerOf;
    private readonly int[] streamOf;
    private int count;

    public MultiplexerEquations(Sizes sizes, Workspace workspace)
        : base(workspace)
    {
        multiplexerOf = new int[sizes.Multiplexers + sizes.Streams];
        streamOf = new int[multiplexerOf.Length];
    }

    public void Load()
    {
        BlockLayout layout = Workspace.Layout;
        count = 0;
        for (int tap = 1; tap < layout.TapCount; tap++)
        {
            if (!layout.HasMultiplexer(tap))
            {
                continue;
            }

            multiplexerOf[count] = layout.TapBalance[tap];
            streamOf[count++] = Padding;
            for (int index = layout.FirstReservoir[tap]; index < layout.FirstReservoir[tap + 1]; index++)
            {
                multiplexerOf[count] = layout.TapBalance[tap];
                streamOf[count++] = layout.Reservoirs[index].Balance;
            }
        }
    }

    /// <summary>Gives each stream half of what the transmitter was guessed to carry, up to half of what it may hold.</summary>
    public void Guess(int block, double[] held, double product)
    {
        BlockLayout layout = Workspace.Layout;
        double[] drain = Workspace.Point.Drain;
        for (int index = 0, pair = FirstPair(block), first = block * layout.BalancesPerBlock; index < count; index++, pair++)
        {
            double carried = 0.5 * drain[first + multiplexerOf[index]];
            double bits = streamOf[index] == Padding ? carried : Real.Min(carried, 0.5 * held[streamOf[index] - layout.StoreBalance]);
            if (0 < bits)
            {
                Workspace.Point.Set(pair, bits, product);
            }
        }
    }

    public override void Recentre(int block, double product)
    {
        BlockLayout layout = Workspace.Layout;
        Point point = Workspace.Point;
        int served = Workspace.Transmitter.Equations.ServedTaps[block], first = block * layout.BalancesPerBlock;
        for (int index = 0, pair = FirstPair(block); index < count; index++, pair++)
        {
            // The padding's pair is followed by the first stream's.
            bool isPadding = streamOf[index] == Padding;
            int stream = streamOf[isPadding ? index + 1 : index], reservoir = stream - layout.StoreBalance;
            bool isServed = (served >> layout.Reservoirs[reservoir].Tap & 1) != 0;
            bool applies = isPadding ? Workspace.Transmitter.Equations.NeedsPadding : Workspace.Blocks.IsWet(block, reservoir);
            if (isServed && applies)
            {
                double bid = Real.Abs(point.Price[first + multiplexerOf[index]]);
                double bits = layout.Reservoirs[reservoir].Total / Workspace.Blocks.Count;
                int level = layout.FirstPair(block) + layout.Reservoirs[reservoir].LevelPair;
                double flow = Workspace.Blocks.Inflow[first + stream] + point.Drain[first + stream] + point.Primal[level];
                point.Recentre(pair, product, 0 < flow ? flow : bits, isPadding ? bid : bid + layout.Worth[stream]);
            }
            else
            {
                point.Remove(pair);
            }
        }
    }

    public override void Linearise()
    {
        BlockLayout layout = Workspace.Layout;
        Point point = Workspace.Point;
        double[] primal = point.Primal, dual = point.Dual, price = point.Price, drain = point.Drain, worth = layout.Worth;
        double[] band = Workspace.System.Band, surplus = Workspace.System.Surplus;
        double infeasibility = 0;
        for (int block = 0, width = layout.BalancesPerBlock, first = 0; block < Workspace.Blocks.Count; block++, first += width)
        {
            for (int balance = first; balance < first + layout.MultiplexerCount; balance++)
            {
                surplus[balance] = -drain[balance];
            }

            for (int index = 0, pair = FirstPair(block); index < count; index++, pair++)
            {
                double bits = primal[pair];
                if (bits <= 0)
                {
                    continue;
                }

                int balance = first + multiplexerOf[index], stream = streamOf[index];
                double slack = dual[pair], weight = bits / slack, residual = -price[balance] - slack;
                surplus[balance] += bits;
                band[balance * width] += weight;
                if (stream != Padding)
                {
                    residual += price[first + stream] - worth[stream];
                    stream += first;
                    drain[stream] = bits;
                    band[stream * width] += weight;
                    band[balance * width + stream - balance] -= weight;
                }

                point.SetResidual(pair, residual / slack);
                infeasibility += bits * (residual < 0 ? -residual : residual);
            }

            for (int balance = first; balance < first + layout.MultiplexerCount; balance++)
            {
                infeasibility += Real.Abs(surplus[balance] * price[balance]);
            }
        }

        Workspace.System.Infeasibility += infeasibility;
    }

    public override void AddDrifts()
    {
        BlockLayout layout = Workspace.Layout;
        double[] primal = Workspace.Point.Primal, step = Workspace.System.Step, surplus = Workspace.System.Surplus;
        float[] drift = Workspace.Point.PrimalStep;
        for (int block = 0, first = 0; block < Workspace.Blocks.Count; block++, first += layout.BalancesPerBlock)
        {
            for (int index = 0, pair = FirstPair(block); index < count; index++, pair++)
            {
                int balance = first + multiplexerOf[index];
                double bits = primal[pair] * drift[pair];
                if (streamOf[index] == Padding)
                {
                    step[balance] -= bits + surplus[balance];
                }
                else
                {
                    step[balance] -= bits;
                    step[first + streamOf[index]] += bits;
                }
            }
        }
    }

    public override void RecoverSteps()
    {
        Point point = Workspace.Point;
        double[] dual = point.Dual, step = Workspace.System.Step;
        for (int block = 0, first = 0; block < Workspace.Blocks.Count; block++, first += Workspace.Layout.BalancesPerBlock)
        {
            for (int index = 0, pair = FirstPair(block); index < count; index++, pair++)
            {
                if (0 < dual[pair])
                {
                    double streamStep = streamOf[index] == Padding ? 0 : step[first + streamOf[index]];
                    point.CompleteStep(pair, (streamStep - step[first + multiplexerOf[index]]) / dual[pair]);
                }
            }
        }
    }

    private int FirstPair(int block) => Workspace.Layout.FirstPair(block) + Workspace.Layout.FirstMultiplexerPair;
}
