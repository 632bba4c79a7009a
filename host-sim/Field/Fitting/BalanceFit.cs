using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Providers.LinearAlgebra;

namespace HarvestNode.Field.Fitting;

/// <summary>The unknowns of the store's balance. All but the first two are factors on the plan's or the meter's figure.</summary>
internal enum Term
{
    IdleWatts,

    /// <summary>How much more the idle draw varies with the voltage than a resistor's would. Real leakage follows no simple law.</summary>
    LeakSlopeWatts,
    Radio,
    Waking,
    LightSleep,
    Harvest,
}

/// <summary>What is known of a <see cref="Term"/> without the log.</summary>
internal readonly record struct Prior(double Mean, double Sigma);

/// <summary>
/// Generalised least squares on ½C(V₀² − V₁²) = idle + bursts + waking + light sleep + samples − harvest, one equation a step.
/// Neighbouring steps share a noisy reading, so their errors cancel along a night. The noise of the meter, the clouds and the plan's
/// figures is estimated by maximum likelihood.
/// </summary>
internal sealed class BalanceFit
{
    private const int Terms = (int)Term.Harvest + 1;
    private const int MostPasses = 4;
    private const double OutlierSigmas = 5;

    /// <summary>Where the search for the noise starts: a plan that holds to 2%, and clouds as <see cref="StoreSteps"/> expects.</summary>
    private static readonly Noise UsualNoise = new(Volts: 0, CloudFactor: 1, ModelShare: 0.02);

    /// <summary>From half of the INA228's step up to 0.2 V.</summary>
    private static readonly double[] NoiseVolts = [.. Enumerable.Range(0, 23).Select(step => 1e-4 * Math.Pow(2, step / 2.0))];
    private static readonly double[] CloudFactors = [0.25, 0.5, 1, 2, 4];

    /// <summary>How closely the plan's figures may hold from one step to the next.</summary>
    private static readonly double[] ModelShares = [0.005, 0.01, 0.02, 0.04];

    private readonly Vector<double> values;
    private readonly Matrix<double> covariance;

    // Each step's residual, in standard errors.
    private readonly double[] residuals;

    // Minus twice the log-likelihood of the noise, up to a constant.
    private readonly double deviance;

    private BalanceFit(List<StoreStep> steps, double farads, Prior[] priors, Noise noise)
    {
        (double[][] rows, double logDeterminant) = Whiten(steps, farads, priors[(int)Term.IdleWatts].Mean, noise);
        Matrix<double> moments = Moments(rows);
        double Weight(int term) => 1 / (priors[term].Sigma * priors[term].Sigma);
        var normal = Matrix<double>.Build.Dense(Terms, Terms, (i, j) => moments[i, j] + (i == j ? Weight(i) : 0)).LU();
        values = normal.Solve(Vector<double>.Build.Dense(Terms, i => moments[i, Terms] + Weight(i) * priors[i].Mean));
        covariance = normal.Inverse();
        double[] weights = [.. -values, 1];
        residuals = Array.ConvertAll(rows, row => LinearAlgebraControl.Provider.DotProduct(row, weights));
        deviance = logDeterminant + Math.Log(normal.Determinant) + residuals.Sum(residual => residual * residual)
            + Enumerable.Range(0, Terms).Sum(term => Weight(term) * Math.Pow(values[term] - priors[term].Mean, 2));
    }

    public (double Value, double Sigma) this[Term term] => (values[(int)term], Math.Sqrt(covariance[(int)term, (int)term]));

    /// <summary>The best value of one term when another is held at a given value.</summary>
    public double Given(Term term, Term held, double value) =>
        values[(int)term] + covariance[(int)term, (int)held] / covariance[(int)held, (int)held] * (value - values[(int)held]);

    /// <param name="priors">One for each <see cref="Term"/>, in that order.</param>
    public static BalanceFit Of(List<StoreStep> steps, double farads, Prior[] priors)
    {
        for (int pass = 1; ; pass++)
        {
            // The kinds of noise hardly depend on each other, so one search along each is enough.
            Noise Likeliest(IEnumerable<Noise> candidates) =>
                candidates.MinBy(noise => new BalanceFit(steps, farads, priors, noise).deviance);
            Noise meter = Likeliest(NoiseVolts.Select(volts => UsualNoise with { Volts = volts }));
            Noise sky = Likeliest(CloudFactors.Select(factor => meter with { CloudFactor = factor }));
            var fit = new BalanceFit(steps, farads, priors, Likeliest(ModelShares.Select(share => sky with { ModelShare = share })));
            List<StoreStep> kept = [.. steps.Where((_, at) => Math.Abs(fit.residuals[at]) < OutlierSigmas)];
            if (kept.Count == steps.Count || pass == MostPasses)
            {
                return fit;
            }

            steps = kept;
        }
    }

    private static Matrix<double> Moments(double[][] rows)
    {
        double[] sums = new double[(Terms + 1) * (Terms + 1)];
        foreach (double[] row in rows)
        {
            for (int cell = 0; cell < sums.Length; cell++)
            {
                sums[cell] += row[cell / (Terms + 1)] * row[cell % (Terms + 1)];
            }
        }

        return Matrix<double>.Build.Dense(Terms + 1, Terms + 1, sums);
    }

    /// <summary>
    /// Each step's terms and then its fall, multiplied by the inverse Cholesky factor of the errors' tridiagonal covariance.
    /// </summary>
    private static (double[][] Rows, double LogDeterminant) Whiten(List<StoreStep> steps, double farads, double idleWatts, Noise noise)
    {
        double[][] rows = new double[steps.Count][];
        (double logDeterminant, double diagonal) = (0, 1);
        double meanWeight = steps.Sum(step => step.IdleSeconds) / steps.Sum(step => step.Seconds);
        for (int at = 0; at < steps.Count; at++)
        {
            StoreStep step = steps[at];
            double fromVariance = Math.Pow(farads * step.From.Volts * noise.Volts, 2);
            double toVariance = Math.Pow(farads * step.To.Volts * noise.Volts, 2);
            double ownVariance =
                Math.Pow(noise.CloudFactor * step.HarvestSigmaJoules, 2) + Math.Pow(noise.ModelShare * step.PlannedJoules(idleWatts), 2);

            // The factor has this entry below its diagonal where two steps share a reading.
            double below = at > 0 && steps[at - 1].To == step.From ? -fromVariance / diagonal : 0;
            diagonal = Math.Sqrt(fromVariance - below * below + toVariance + ownVariance);
            logDeterminant += 2 * Math.Log(diagonal);

            double fallJoules = farads / 2 * (step.From.Volts * step.From.Volts - step.To.Volts * step.To.Volts) - step.SampleJoules;
            double slopeSeconds = step.IdleSeconds - meanWeight * step.Seconds;
            rows[at] =
                [step.IdleSeconds, slopeSeconds, step.RadioJoules, step.WakeJoules, step.LightSleepJoules, -step.HarvestJoules, fallJoules];
            for (int term = 0; term <= Terms; term++)
            {
                rows[at][term] = (rows[at][term] - (at > 0 ? below * rows[at - 1][term] : 0)) / diagonal;
            }
        }

        return (rows, logDeterminant);
    }

    private readonly record struct Noise(double Volts, double CloudFactor, double ModelShare);
}
