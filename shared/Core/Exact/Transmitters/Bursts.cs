using HarvestNode.Core.Numerics;

namespace HarvestNode.Core.Exact.Transmitters;

/// <summary>
/// The on-time t of superposition with a fixed draw, where a short burst can beat sending throughout. A block's seconds on and of silence
/// are like a level and its room. Their two pairs follow those of the taps, whose first each method is given.
/// </summary>
/// <remarks>
/// At fixed rates, the bits and the headroom grow with t. To keep their products, their slacks must fall by the same share. That acts on
/// the rates like a rise in price of e·Δt/t, where e holds minus the headroom's slack and then the receivers' slacks. Let d be the block's
/// drains, R its response from <see cref="LayerEquations"/>, and v and s the pairs of its taps. Then
/// <code>
/// c   = d/t − R·e                  the column: what one more second on drains
/// 1/W = (on-time's slack + Σ v·s/t − eᵀ·R·e) / t + silence's slack / silence
/// Δt  = drift − W·cᵀ·Δp
/// </code>
/// Putting Δt into the drains adds W·c·cᵀ to the block's matrix, so the band gains no row for the on-time.
/// </remarks>
internal sealed class Bursts
{
    public const int On = 0;
    public const int Silence = 1;
    public const int Pairs = 2;

    private readonly Workspace workspace;
    private readonly LayerSlopes slopes;

    // For each block: what one more second on drains from each tap, how far the on-time moves for a unit of profit, and its drift.
    private readonly double[] columns;
    private readonly double[] weights;
    private readonly double[] drifts;

    public Bursts(Sizes sizes, Workspace workspace, LayerSlopes slopes)
    {
        this.workspace = workspace;
        this.slopes = slopes;
        columns = new double[sizes.Blocks * sizes.Taps];
        weights = new double[sizes.Blocks];
        drifts = new double[sizes.Blocks];
    }

    /// <summary>Re-centres or removes a block's two pairs, and returns its seconds on.</summary>
    public double Recentre(int block, int first, bool applies, double product)
    {
        Point point = workspace.Point;
        int pairs = first + workspace.Layout.TapCount;
        double seconds = workspace.Blocks.Seconds(block);
        if (!applies)
        {
            point.Remove(pairs + On);
            point.Remove(pairs + Silence);
            return seconds;
        }

        double before = 0 < point.Primal[pairs + On] ? point.Primal[pairs + On] : seconds;
        double perSecond = (workspace.Transmitter.Equations.Turnover(block) + product) / before;
        point.Primal[pairs + On] = before;
        point.RecentreUpTo(pairs + On, product, 0.5 * seconds, before, perSecond);
        point.RecentreUpTo(pairs + Silence, product, 0.5 * seconds, before, perSecond);

        // A longer burst keeps its rates.
        for (int pair = first; before < point.Primal[pairs + On] && pair < pairs; pair++)
        {
            point.Primal[pair] *= point.Primal[pairs + On] / before;
        }

        return point.Primal[pairs + On];
    }

    /// <summary>Sets the two pairs' residuals, given what a second on earns, and adds weight · column · column to the band.</summary>
    public void Linearise(int block, int first, double profit)
    {
        Point point = workspace.Point;
        BlockLayout layout = workspace.Layout;
        int taps = layout.TapCount, pairs = first + taps;
        double on = point.Primal[pairs + On], onSlack = point.Dual[pairs + On];
        double silence = point.Primal[pairs + Silence], silenceSlack = point.Dual[pairs + Silence];
        double spare = workspace.Blocks.Seconds(block) - on - silence, residual = silenceSlack - profit - onSlack;
        point.SetResidual(pairs + On, residual / onSlack);
        point.SetResidual(pairs + Silence, spare / silence);
        workspace.System.Infeasibility += on * Real.Abs(residual) + Real.Abs(spare) * silenceSlack;

        // Three things resist a change of the on-time: its own pair, the taps' pairs, and the pair of silence.
        double tapsResistance = SetColumn(block, first, on);
        double weight = 1 / ((onSlack + tapsResistance) / on + silenceSlack / silence);
        weights[block] = weight;
        double[] band = workspace.System.Band, column = columns;
        int[] cells = layout.TapCells;
        for (int start = block * taps, tap = start, cell = 0, corner = layout.FirstCell(block); tap < start + taps; tap++)
        {
            double weighted = weight * column[tap];
            for (int other = start; other <= tap; other++)
            {
                band[corner + cells[cell++]] += weighted * column[other];
            }
        }
    }

    /// <summary>Finds how far the on-time would move if no price did, and adds what that drains to the right-hand side.</summary>
    public void AddDrift(int block, int first)
    {
        Point point = workspace.Point;
        BlockLayout layout = workspace.Layout;
        double[] primal = point.Primal, dual = point.Dual, column = columns, step = workspace.System.Step;
        float[] drift = point.PrimalStep, residual = point.DualStep;
        int taps = layout.TapCount, pairs = first + taps, start = block * taps, balances = block * layout.BalancesPerBlock;

        // The drifts of the seconds on and of silence oppose each other, each weighed by its slack.
        double rightSide = dual[pairs + On] * drift[pairs + On] - dual[pairs + Silence] * drift[pairs + Silence];

        // The profit of being on holds the products of the taps' pairs, so their drifts count too: the headroom, then each receiver's bits.
        double perSecond = 1 / primal[pairs + On], watts = point.Drain[balances + layout.StoreBalance] * perSecond;
        double headroomWatts = primal[first] * perSecond, fallInWatts = watts - column[start];
        rightSide += dual[first] * (headroomWatts * ((double)drift[first] + residual[first]) + fallInWatts * drift[first]);
        for (int tap = 1, pair = first + 1; tap < taps; tap++, pair++)
        {
            rightSide += dual[pair] * (primal[pair] * perSecond * residual[pair] + column[start + tap] * drift[pair]);
        }

        double seconds = weights[block] * rightSide;
        drifts[block] = seconds;
        for (int tap = 0; tap < taps; tap++)
        {
            step[balances + layout.TapBalance[tap]] += seconds * column[start + tap];
        }
    }

    /// <summary>Completes the two pairs' steps, and returns the relative step of the on-time.</summary>
    public double RecoverSteps(int block, int first)
    {
        BlockLayout layout = workspace.Layout;
        double[] step = workspace.System.Step;
        int taps = layout.TapCount;

        // The prices' step makes a second on dearer by this much, and the on-time gives way by its weight.
        double cost = 0;
        for (int tap = 0, balances = block * layout.BalancesPerBlock; tap < taps; tap++)
        {
            cost += step[balances + layout.TapBalance[tap]] * columns[block * taps + tap];
        }

        double seconds = drifts[block] - weights[block] * cost;
        workspace.Point.MoveWithRoom(first + taps + On, seconds);
        return seconds / workspace.Point.OnSeconds[block];
    }

    // Sets c = d/t − R·e, and returns the taps' part in 1/W, which is Σ v·s/t − eᵀ·R·e.
    private double SetColumn(int block, int first, double on)
    {
        BlockLayout layout = workspace.Layout;
        double[] primal = workspace.Point.Primal, dual = workspace.Point.Dual, drain = workspace.Point.Drain;
        double[] rises = workspace.Scratch;
        int taps = layout.TapCount;
        for (int tap = 0; tap < taps; tap++)
        {
            rises[tap] = tap == BlockLayout.Store ? -dual[first] : dual[first + tap];
        }

        double[] falls = slopes.Falls(block, rises, taps);
        double resistance = 0;
        for (int tap = 0; tap < taps; tap++)
        {
            // The store's pair is the headroom, which gains what the draw falls by.
            double fall = falls[tap], pairPerSecond = primal[first + tap] / on + (tap == BlockLayout.Store ? fall : -fall);
            columns[block * taps + tap] = drain[block * layout.BalancesPerBlock + layout.TapBalance[tap]] / on - fall;
            resistance += dual[first + tap] * pairPerSecond;
        }

        return 0 < resistance ? resistance : 0;
    }
}
