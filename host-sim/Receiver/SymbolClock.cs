namespace HarvestNode.Receiver;

/// <summary>
/// When each symbol of a slot was sent. The bus pauses at random, so the times are a random walk about a straight line,
/// and the forward-backward algorithm finds their mean given all the symbols.
/// </summary>
internal sealed class SymbolClock(Detection detection)
{
    // Uniform pauses of up to 50 µs, three in two symbols, give 310 µs².
    private const double VariancePerSymbol = 400e-12;

    // The most cells that the delay moves from one group to the next.
    private const int Reach = 4;
    private const double SlopeStep = 0.005;

    // Five symbols either way, and a rate 1.5% either way.
    private static readonly DelayGrid Coarse = new(GroupSymbols: 12, CellsPerSymbol: 10, Cells: 50, Slopes: 3);

    // A fifth of a symbol either way.
    private static readonly DelayGrid Fine = new(GroupSymbols: 4, CellsPerSymbol: 36, Cells: 7, Slopes: 0);

    /// <summary>The middle of each symbol.</summary>
    public double[] Seconds { get; } = [.. Enumerable.Range(0, Slot.Symbols).Select(detection.SecondsOf)];

    public double SymbolSeconds { get; private set; } = detection.SymbolSeconds;

    /// <param name="logLikelihood">Of a symbol having its middle at a time.</param>
    public void Acquire(Func<int, double, double> logLikelihood) => Track(logLikelihood, Coarse);

    /// <inheritdoc cref="Acquire"/>
    public void Refine(Func<int, double, double> logLikelihood) => Track(logLikelihood, Fine);

    private void Track(Func<int, double, double> logLikelihood, DelayGrid grid)
    {
        double cellSeconds = SymbolSeconds / grid.CellsPerSymbol;
        int[] lowest = LowestDelays(grid, cellSeconds);
        double[] likelihoods = Likelihoods(logLikelihood, grid, lowest, cellSeconds);
        double[] posterior = Posterior(likelihoods, grid, lowest, cellSeconds);

        double[] delays = new double[grid.Groups];
        for (int group = 0; group < grid.Groups; group++)
        {
            delays[group] = (lowest[group] + MeanState(posterior.AsSpan(group * grid.States, grid.States), grid)) * cellSeconds;
        }

        MoveBy(delays, grid);
    }

    // By group: the delay of its first state, in cells. Each group's states surround its present estimate.
    private int[] LowestDelays(DelayGrid grid, double cellSeconds)
    {
        int[] lowest = new int[grid.Groups];
        for (int group = 0; group < grid.Groups; group++)
        {
            int middle = (group * grid.GroupSymbols) + (grid.GroupSymbols / 2);
            lowest[group] = (int)Math.Round((Seconds[middle] - Seconds[0] - (middle * SymbolSeconds)) / cellSeconds) - grid.Cells;
        }

        return lowest;
    }

    private double[] Likelihoods(Func<int, double, double> logLikelihood, DelayGrid grid, int[] lowest, double cellSeconds)
    {
        double[] likelihoods = new double[grid.Groups * grid.States];
        for (int group = 0; group < grid.Groups; group++)
        {
            Span<double> row = likelihoods.AsSpan(group * grid.States, grid.States);
            for (int symbol = group * grid.GroupSymbols; symbol < (group + 1) * grid.GroupSymbols; symbol++)
            {
                double onLine = Seconds[0] + (symbol * SymbolSeconds);
                for (int state = 0; state < row.Length; state++)
                {
                    row[state] += logLikelihood(symbol, onLine + ((lowest[group] + state) * cellSeconds));
                }
            }

            Exponentiate(row);
        }

        return likelihoods;
    }

    private void MoveBy(double[] delays, DelayGrid grid)
    {
        double origin = Seconds[0];
        for (int symbol = 0; symbol < Slot.Symbols; symbol++)
        {
            double place = ((symbol + 0.5) / grid.GroupSymbols) - 0.5;
            int group = Math.Clamp((int)place, 0, grid.Groups - 2);
            Seconds[symbol] = origin + (symbol * SymbolSeconds) + double.Lerp(delays[group], delays[group + 1], place - group);
        }

        SymbolSeconds = (Seconds[^1] - Seconds[0]) / (Slot.Symbols - 1);
    }

    // Each state's weight given all the groups, under the clock's rate that explains them best.
    private static double[] Posterior(double[] likelihoods, DelayGrid grid, int[] lowest, double cellSeconds)
    {
        double variance = VariancePerSymbol * grid.GroupSymbols / (cellSeconds * cellSeconds);
        FilterPass forward = Enumerable.Range(-grid.Slopes, (2 * grid.Slopes) + 1)
            .Select(slope => slope * SlopeStep * grid.GroupSymbols * grid.CellsPerSymbol)
            .Select(drift => Filter(likelihoods, lowest, drift, variance, direction: 1))
            .MaxBy(pass => pass.Evidence);
        FilterPass backward = Filter(likelihoods, lowest, forward.Drift, variance, direction: -1);

        double[] posterior = new double[likelihoods.Length];
        for (int at = 0; at < posterior.Length; at++)
        {
            posterior[at] = forward.Predicted[at] * likelihoods[at] * backward.Predicted[at];
        }

        return posterior;
    }

    // It looks only near the likeliest state, since the mean of two paths a whole symbol apart would suit neither.
    private static double MeanState(ReadOnlySpan<double> weights, DelayGrid grid)
    {
        int peak = 0, near = grid.CellsPerSymbol / 2;
        for (int state = 1; state < weights.Length; state++)
        {
            peak = weights[state] > weights[peak] ? state : peak;
        }

        double sum = 0, total = double.Epsilon;
        for (int state = Math.Max(0, peak - near); state < Math.Min(weights.Length, peak + near + 1); state++)
        {
            sum += state * weights[state];
            total += weights[state];
        }

        return sum / total;
    }

    private static void Exponentiate(Span<double> row)
    {
        // A floor keeps one burst of interference from ruling out the true path.
        const double leastLog = -40;
        double most = double.NegativeInfinity;
        foreach (double value in row)
        {
            most = value > most ? value : most;
        }

        foreach (ref double value in row)
        {
            value = Math.Exp(Math.Max(value - most, leastLog));
        }
    }

    private static FilterPass Filter(double[] likelihoods, int[] lowest, double drift, double variance, int direction)
    {
        int states = likelihoods.Length / lowest.Length, group = direction > 0 ? 0 : lowest.Length - 1;
        double[] steps = [.. Enumerable.Range(-Reach, (2 * Reach) + 1)
            .Select(step => Math.Exp(-Math.Pow(step - (direction * drift), 2) / (2 * variance)))];
        double stepTotal = steps.Sum(), evidence = 0;
        double[] predicted = new double[likelihoods.Length], belief = new double[states];
        predicted.AsSpan(group * states, states).Fill(1);
        for (int next = group + direction; next >= 0 && next < lowest.Length; group = next, next += direction)
        {
            double total = 0;
            for (int state = 0; state < states; state++)
            {
                const double leastBelief = 1e-100;
                belief[state] = (predicted[(group * states) + state] * likelihoods[(group * states) + state]) + leastBelief;
                total += belief[state];
            }

            evidence += Math.Log(total);
            for (int step = -Reach; step <= Reach; step++)
            {
                int shift = step + lowest[group] - lowest[next];
                double weight = steps[step + Reach] / (stepTotal * total);
                for (int state = Math.Max(0, -shift), end = Math.Min(states, states - shift); state < end; state++)
                {
                    predicted[(next * states) + state + shift] += weight * belief[state];
                }
            }
        }

        return new FilterPass(predicted, evidence, drift);
    }

    /// <summary>What a search tries. Symbols move in groups, and a group's state is its delay from the straight line, in cells.</summary>
    /// <param name="Cells">How far it looks either way.</param>
    /// <param name="Slopes">How many other rates of the clock it tries either way.</param>
    private sealed record DelayGrid(int GroupSymbols, int CellsPerSymbol, int Cells, int Slopes)
    {
        public int Groups => Slot.Symbols / GroupSymbols;

        public int States => (2 * Cells) + 1;
    }

    /// <param name="Predicted">Each group's states, as the groups before it in this direction predict them.</param>
    /// <param name="Evidence">The log-likelihood of all the groups.</param>
    /// <param name="Drift">The cells by which the delay was taken to grow with each group.</param>
    private readonly record struct FilterPass(double[] Predicted, double Evidence, double Drift);
}
