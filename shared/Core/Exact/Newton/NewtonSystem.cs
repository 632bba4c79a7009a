using System;

namespace HarvestNode.Core.Exact.Newton;

/// <summary>
/// Newton's equations in the prices' steps, K·Δp = h. The balances of a block are coupled by a symmetric matrix, and each is tied to its
/// successor in the next block by a link, so K is a band. The share's column touches every block, and is kept apart.
/// See "Newton's equations" in docs/solver-mathematics.md.
/// </summary>
/// <remarks>
/// Near the optimum a link L tends to zero where a limit binds, and to infinity where none does. Let D be a row's diagonal without its
/// link to the next block. Ordinary elimination leaves L − L²/(D + L) on the next block's diagonal, and for a huge L rounding destroys that
/// difference. So links are stored apart, and the same amount is computed as D·L / (D + L), like two conductances in series.
/// No link is ever subtracted, which lets links range from 0 to 1e30.
/// <para>
/// The backward sweep has a like danger, since a level's step is a huge link times a tiny jump, Δp[b+1] − Δp[b]. So the jump has a formula
/// of its own. With y for the row's right-hand side less its other known terms:
/// </para>
/// <code>
/// Δp[b] = (y + L·Δp[b+1]) / (D + L)
/// jump  = (D·Δp[b+1] − y) / (D + L)
/// </code>
/// </remarks>
internal sealed class NewtonSystem
{
    /// <summary>Each diagonal is multiplied by this, which keeps its pivot above the rounding of what is subtracted from it.</summary>
    private const double Regularisation = 1 + 4e-15;

    /// <summary>A row for each balance: its diagonal without the links, then its coupling to each of the balances that follow it.</summary>
    public readonly double[] Band;

    /// <summary>By balance: how far the level that it starts with moves for each unit that the price jumps there.</summary>
    public readonly double[] Link;

    /// <summary>The share's column. <see cref="Factor"/> eliminates it in place.</summary>
    public readonly double[] ShareColumn;

    /// <summary>By balance: what its balance has to spare.</summary>
    public readonly double[] Surplus;

    /// <summary>In: the right-hand side. Out: the step of each price, and from <see cref="FirstJump"/> on the jumps.</summary>
    public readonly double[] Step;

    /// <summary>What the unmet equations are worth.</summary>
    public double Infeasibility;

    private int width;
    private int balances;

    public NewtonSystem(Sizes sizes)
    {
        int most = (sizes.Blocks + 1) * sizes.BalancesPerBlock;
        Band = new double[most * sizes.BalancesPerBlock];
        Link = new double[most];
        ShareColumn = new double[most];
        Surplus = new double[most - sizes.BalancesPerBlock];

        // The steps and the jumps, or what ModeCorner borrows if that is more.
        Step = new double[2 * most < sizes.CornerCells ? sizes.CornerCells : 2 * most];
    }

    /// <summary>Column · matrix⁻¹ · column, for the share's column.</summary>
    public double ShareWeight { get; private set; }

    /// <summary>A jump is a price's step less that of the block before, found without subtracting them.</summary>
    public int FirstJump => balances + width;

    /// <summary>Lends the memory of <see cref="Step"/>, which is idle between Newton steps. The next step overwrites it.</summary>
    public double[] LendScratch() => Step;

    public void Clear(int blocks, int balancesPerBlock)
    {
        width = balancesPerBlock;
        balances = blocks * width;
        Infeasibility = 0;
        Array.Clear(Band, 0, (balances + width) * width);
        Array.Clear(Link, 0, balances + width);
        Array.Clear(ShareColumn, 0, balances + width);
    }

    public void ClearRightSide() => Array.Clear(Step, 0, balances + width);

    /// <summary>Eliminates the balances in order, in place. Each row keeps its diagonal without the link to its successor.</summary>
    public void Factor(bool hasShare)
    {
        double[] band = Band, links = Link;
        int width = this.width, blockCells = width * width;
        for (int balance = 0; balance < width; balance++)
        {
            band[balance * width] += links[balance];
        }

        int nextBlockRow = 0;
        for (int balance = 0, row = 0; balance < balances; balance++, row += width)
        {
            // A block's diagonals are regularised together, when the elimination reaches its first row.
            if (row == nextBlockRow)
            {
                for (int end = row + blockCells; nextBlockRow < end; nextBlockRow += width)
                {
                    band[nextBlockRow] *= Regularisation;
                }
            }

            double diagonal = band[row], link = links[balance + width];
            if (diagonal <= 0)
            {
                // The balance is dry, or rounding has left nothing of its row.
                Array.Clear(band, row, width);
                continue;
            }

            // Take a multiple of this row from each row that it couples to. The link couples that row to the successor too.
            double inverse = 1 / (diagonal + link);
            for (int from = row + 1, end = row + width, target = end; from < end; from++, target += width)
            {
                double multiplier = band[from] * inverse;
                if (multiplier != 0)
                {
                    int cell = target;
                    for (int source = from; source < end; source++)
                    {
                        band[cell++] -= multiplier * band[source];
                    }

                    band[cell] += multiplier * link;
                }
            }

            // The successor's diagonal gains this diagonal and the link in series.
            band[row + blockCells] += diagonal * link * inverse;
        }

        ShareWeight = hasShare ? Eliminate(ShareColumn) : 0;
    }

    /// <summary>The forward sweep, in place. Returns share's column · matrix⁻¹ · column.</summary>
    public double Eliminate(double[] column)
    {
        double[] band = Band, links = Link, share = ShareColumn;
        double product = 0;
        for (int balance = 0, cell = 0, width = this.width, count = balances; balance < count; balance++)
        {
            int successor = balance + width;
            double link = links[successor], pivot = band[cell] + link;
            double scaled = 0 < pivot ? column[balance] * (1 / pivot) : 0;
            for (int other = balance + 1; other < successor; other++)
            {
                column[other] -= band[++cell] * scaled;
            }

            cell++;
            column[successor] += link * scaled;
            product += share[balance] * scaled;
        }

        return product;
    }

    /// <summary>The backward sweep over the eliminated <see cref="Step"/>, to which this multiple of the share's column is added.</summary>
    public void Substitute(double shareMultiple)
    {
        double[] band = Band, links = Link, share = ShareColumn, step = Step;
        int width = this.width, jumps = FirstJump;
        Array.Clear(step, balances, width);
        for (int balance = balances - 1, cell = balances * width - 1; balance >= 0; balance--)
        {
            double rest = step[balance] + shareMultiple * share[balance];
            int successor = balance + width;
            for (int other = successor - 1; other > balance; other--)
            {
                rest -= band[cell--] * step[other];
            }

            double diagonal = band[cell--], link = links[successor], later = step[successor];
            double inverse = 0 < diagonal + link ? 1 / (diagonal + link) : 0;
            step[balance] = (rest + link * later) * inverse;
            step[jumps + successor] = (diagonal * later - rest) * inverse;
        }

        Array.Copy(step, 0, step, jumps, width);
    }
}
