using HarvestNode.Core.Numerics;

namespace HarvestNode.Wiring.SelfTests;

/// <summary>
/// Fits ½V² = a + b·t + R·P + E/C by least squares, where P is the known power into the store and E its integral.
/// The term in t takes up the node's own draw, and the one in P the step across the store's series resistance.
/// </summary>
internal sealed class StoreFit
{
    // Time, power, energy and ½V², in the order in which they are eliminated.
    private const int Terms = 4;
    private const int Time = 0;
    private const int Power = 1;
    private const int Energy = 2;
    private const int Level = 3;

    private readonly double[] sample = new double[Terms];
    private readonly double[] means = new double[Terms];
    private readonly double[] products = new double[Terms * Terms];
    private double lastSeconds;
    private double joules;

    public int Count { get; private set; }

    /// <summary>1/C, or zero if the known power never changed.</summary>
    public double PerFarad { get; private set; }

    /// <summary>The standard error of <see cref="PerFarad"/>.</summary>
    public double PerFaradError { get; private set; }

    /// <summary>The variance of ½V² about the fit.</summary>
    public double Scatter { get; private set; }

    /// <summary>Uses Welford's updates. The fall is a small part of the level, and plain sums of squares would lose it.</summary>
    public void Add(double seconds, double volts, double watts)
    {
        joules += Count++ == 0 ? 0 : watts * (seconds - lastSeconds);
        lastSeconds = seconds;
        sample[Time] = seconds - means[Time];
        sample[Power] = watts - means[Power];
        sample[Energy] = joules - means[Energy];
        sample[Level] = 0.5 * volts * volts - means[Level];
        for (int row = 0; row < Terms; row++)
        {
            means[row] += sample[row] / Count;
            for (int column = row; column < Terms; column++)
            {
                products[row * Terms + column] += sample[row] * sample[column] * (Count - 1) / Count;
            }
        }
    }

    /// <summary>Ends the fit, by Gaussian elimination on the upper triangle. A term that never varied is left out.</summary>
    public void Solve()
    {
        const double Negligible = 1e-12;
        for (int term = 0; term < Level; term++)
        {
            double pivot = products[term * Terms + term];
            for (int row = term + 1; row < Terms && Negligible < pivot; row++)
            {
                for (int column = row; column < Terms; column++)
                {
                    products[row * Terms + column] -= products[term * Terms + row] * products[term * Terms + column] / pivot;
                }
            }
        }

        double spread = products[Energy * Terms + Energy];
        Scatter = Count > Terms ? Real.Max(products[Level * Terms + Level], 0) / (Count - Terms) : 0;
        PerFarad = Negligible < spread ? products[Energy * Terms + Level] / spread : 0;
        PerFaradError = Negligible < spread ? Real.Sqrt(Scatter / spread) : 0;
    }
}
