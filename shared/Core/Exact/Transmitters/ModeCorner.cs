using HarvestNode.Core.Numerics;

namespace HarvestNode.Core.Exact.Transmitters;

/// <summary>
/// At most one more mode than receivers for a block. An interior point spreads a block over all equally good modes, so a small
/// dual simplex picks a corner: the least energy that carries each receiver's bits within the block's on-time.
/// </summary>
internal sealed class ModeCorner
{
    private const double Rounding = 1e-13;

    /// <summary>Ends a simplex that rounding has set cycling.</summary>
    private const int MostPivotsPerVariable = 4;

    /// <summary>Stands for a row's spare, where the other variables are a mode's share of the on-time.</summary>
    private const int Spare = -1;

    private readonly Workspace workspace;
    private readonly ModeTable table;

    // A dictionary: each row's variable is its first column plus multiples of the other columns' variables.
    // The first row limits the time, one follows for each receiver's tap, and the last is the energy.
    private readonly double[] cells;
    private readonly int[] columnEntries;
    private readonly int[] rowEntries;
    private int width;

    public ModeCorner(Sizes sizes, Workspace workspace, ModeTable table)
    {
        this.workspace = workspace;
        this.table = table;
        cells = workspace.System.LendScratch();
        columnEntries = new int[sizes.UsefulModes + 1];
        rowEntries = new int[sizes.Taps];
    }

    /// <summary>A row's entry in the table of modes, or a negative number for none.</summary>
    public int EntryOf(int row) => rowEntries[row];

    /// <summary>A row's share of the on-time.</summary>
    public double ShareOf(int row) => cells[row * width];

    /// <summary>Whether so many seconds of an entry carry more than a negligible amount to some tap.</summary>
    public bool CarriesMoreThan(int entry, double seconds, double[] negligibleBits)
    {
        int tap = workspace.Layout.TapCount - 1;
        while (tap > 0 && seconds * table.Drain(entry, tap) <= negligibleBits[tap])
        {
            tap--;
        }

        return tap > 0;
    }

    public void Find(int block, int firstPair, double onSeconds, double[] bits, double[] negligibleBits)
    {
        Pose(block, firstPair, onSeconds, bits, negligibleBits);
        for (int pivots = 0; pivots < MostPivotsPerVariable * (width + rowEntries.Length) && Pivot(); pivots++)
        {
            workspace.Meter.Done += 5 * width * workspace.Layout.TapCount;
        }
    }

    // Only the modes that the plan uses take part. The rows are scaled to need 1.
    private void Pose(int block, int firstPair, double onSeconds, double[] bits, double[] negligibleBits)
    {
        double[] seconds = workspace.Point.Primal;
        int channel = workspace.Blocks.Channel[block], first = table.FirstEntry[channel], count = table.FirstEntry[channel + 1] - first;
        int taps = workspace.Layout.TapCount;
        width = 1;
        for (int index = 0; index < count; index++)
        {
            if (CarriesMoreThan(first + index, seconds[firstPair + index] * count, negligibleBits))
            {
                columnEntries[width++] = first + index;
            }
        }

        for (int column = 1; column < width; column++)
        {
            cells[column] = -1;
            cells[taps * width + column] = table.Drain(columnEntries[column], BlockLayout.Store) + workspace.Blocks.ExtraWatts(block);
        }

        cells[0] = 1;
        cells[taps * width] = 0;
        rowEntries[0] = Spare;
        for (int tap = 1, row = width; tap < taps; tap++, row += width)
        {
            double needed = 0;
            for (int column = 1; column < width; column++)
            {
                cells[row + column] = table.Drain(columnEntries[column], tap);
                needed += seconds[firstPair + columnEntries[column] - first] * cells[row + column];
            }

            needed = Real.Min(needed, bits[tap]);
            for (int column = 1; column < width; column++)
            {
                cells[row + column] *= 0 < needed ? onSeconds / needed : 0;
            }

            cells[row] = 0 < needed ? -1 : 0;
            rowEntries[tap] = Spare;
        }
    }

    // Mends the most negative row with the column that adds least energy. False when all is well, or nothing helps.
    private bool Pivot()
    {
        int energy = workspace.Layout.TapCount * width, row = 0, entering = 0;
        for (int other = width; other < energy; other += width)
        {
            row = cells[other] < cells[row] ? other : row;
        }

        for (int column = 1; column < width && cells[row] < -Rounding; column++)
        {
            // The dual ratio test, with the divisions multiplied out.
            bool helps = Rounding < cells[row + column];
            bool isCheaper = cells[energy + column] * cells[row + entering] < cells[energy + entering] * cells[row + column];
            entering = helps && (entering == 0 || isCheaper) ? column : entering;
        }

        if (entering != 0)
        {
            Exchange(row, entering, energy);
        }

        return entering != 0;
    }

    private void Exchange(int row, int entering, int lastRow)
    {
        double inverse = 1 / cells[row + entering];
        cells[row + entering] = -1;
        for (int column = 0; column < width; column++)
        {
            cells[row + column] *= -inverse;
        }

        for (int other = 0; other <= lastRow; other += width)
        {
            double factor = cells[other + entering];
            if (other != row && factor != 0)
            {
                cells[other + entering] = 0;
                for (int column = 0; column < width; column++)
                {
                    cells[other + column] += factor * cells[row + column];
                }
            }
        }

        int leaving = rowEntries[row / width];
        rowEntries[row / width] = columnEntries[entering];
        columnEntries[entering] = leaving;
    }
}
