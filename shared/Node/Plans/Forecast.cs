namespace HarvestNode.Node.Plans;

/// <summary>
/// A cursor over the forecast's rows, in node time. A repeating forecast has no last row.
/// It holds one window in memory, and throws <see cref="PlanException"/> on meeting a damaged one.
/// </summary>
internal sealed class Forecast(PlanFile file)
{
    private const int Energy = ForecastWindow.Energy;
    private const int FirstBits = ForecastWindow.FirstBits;
    private const int SecondBits = FirstBits + 1;

    private readonly ForecastWindow window = new(usesBits: !file.Plan.HasMessages);
    private readonly double repeatSeconds = file.Plan.RepeatSeconds;

    /// <summary>Each column's total over the rows of this lap that lie before the cursor.</summary>
    private readonly double[] passed = new double[ForecastWindow.Columns];

    private int loaded = -1;
    private int row;
    private double lap;

    // The window that the last search ended in, and its span. A wake seeks its own time again and again.
    private int found;
    private double foundFromSeconds;
    private double foundToSeconds;

    /// <summary>False once the cursor has passed the last row. Only the totals may be read then.</summary>
    public bool HasRow => row < window.Count;

    public double TimeSeconds => lap * repeatSeconds + window.Values[ForecastWindow.Time][row];

    public double EnergyJoules => window.Values[Energy][row];

    /// <summary>The energy of all rows before the cursor.</summary>
    public double JoulesBefore => Total(Energy);

    /// <summary>The mean rate at which the forecast brings a receiver's bulk data, or zero if it does not repeat.</summary>
    public double MeanBps(int receiver) => 0 < repeatSeconds ? file.Totals[FirstBits + receiver] / repeatSeconds : 0;

    /// <summary>False for a plan that leaves the node to learn its harvest.</summary>
    public bool HasEnergy => 0 < file.Totals[Energy];

    public double Bits(int receiver) => window.Values[FirstBits + receiver][row];

    /// <summary>The bits of all rows before the cursor.</summary>
    public double BitsBefore(int receiver) => Total(FirstBits + receiver);

    /// <summary>Moves to the first row that is later than this time. Any negative time gives the very first row.</summary>
    public void Seek(double seconds)
    {
        lap = 0 < repeatSeconds && 0 < seconds ? (long)(seconds / repeatSeconds) : 0;
        Find(seconds - lap * repeatSeconds);
        while (HasRow && TimeSeconds <= seconds)
        {
            Next();
        }
    }

    public void Next()
    {
        double[][] values = window.Values;
        passed[Energy] += values[Energy][row];
        passed[FirstBits] += values[FirstBits][row];
        passed[SecondBits] += values[SecondBits][row];
        if (++row < window.Count)
        {
            return;
        }

        if (loaded + 1 < file.WindowCount)
        {
            Enter(loaded + 1);
        }
        else if (0 < repeatSeconds)
        {
            lap++;
            Enter(0);
        }
    }

    /// <summary>Reads every window, so that a plan is known to be whole before any of it is used.</summary>
    public void Verify()
    {
        double lastSeconds = 0;
        loaded = -1;
        for (int index = 0; index < file.WindowCount; index++)
        {
            Enter(index);
            if (window.Before[ForecastWindow.Time] / ForecastWindow.MicrosecondsPerSecond != lastSeconds)
            {
                throw new PlanException("the plan is damaged: its windows are out of order");
            }

            lastSeconds = window.Values[ForecastWindow.Time][window.Count - 1];
        }

        if (lastSeconds != file.LastRowSeconds)
        {
            throw new PlanException("the plan is damaged: its forecast ends at the wrong time");
        }
    }

    // A binary search whose first guess is right when the rows are evenly spaced, so that a wake reads one window.
    private void Find(double seconds)
    {
        int low = 0, high = file.WindowCount - 1;
        int guess = FirstGuess(seconds);
        while (true)
        {
            Enter(guess < high ? guess : high);
            found = loaded;
            foundFromSeconds = window.Before[ForecastWindow.Time] / ForecastWindow.MicrosecondsPerSecond;
            foundToSeconds = window.Values[ForecastWindow.Time][window.Count - 1];
            if (low < loaded && seconds < foundFromSeconds)
            {
                high = loaded - 1;
            }
            else if (loaded < high && foundToSeconds <= seconds)
            {
                low = loaded + 1;
            }
            else
            {
                return;
            }

            guess = (low + high) / 2;
        }
    }

    private int FirstGuess(double seconds)
    {
        if (foundFromSeconds <= seconds && seconds < foundToSeconds)
        {
            return found;
        }

        if (seconds <= 0)
        {
            return 0;
        }

        return file.LastRowSeconds <= seconds
            ? file.WindowCount - 1
            : (int)(seconds / file.LastRowSeconds * (file.RowCount - 1) + 1) / ForecastWindow.MaxRows;
    }

    private void Enter(int index)
    {
        if (index != loaded)
        {
            loaded = -1;
            file.ReadWindow(index, window);
            loaded = index;
        }

        row = 0;
        passed[Energy] = window.Before[Energy];
        passed[FirstBits] = window.Before[FirstBits];
        passed[SecondBits] = window.Before[SecondBits];
    }

    private double Total(int column) => lap * file.Totals[column] + passed[column];
}
