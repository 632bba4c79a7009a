using HarvestNode.Core;

namespace HarvestNode.DeviceTests.Core.Fixtures;

/// <summary>The reference cases of the family "worked", for a runtime that reads no files.</summary>
internal static class WorkedCases
{
    public const int Count = 5;
    public const int ThreeEpochStall = 4;
    public const int MostEpochs = 13;

    /// <summary>Where DuOpt stalls in the case <see cref="ThreeEpochStall"/>, short of the optimum.</summary>
    public const double StalledSeconds = 29.89407;

    public static double OptimumSeconds(int index) => new[] { 9.500117368, 9.662616537, 9.25031629, 69117.22545, 29.57991977 }[index];

    public static Problem Make(int index) => index switch
    {
        0 => SevenHarvests(110, 5_440_000, 0),
        1 => SevenHarvests(100, 15_000_000, 6_000_000),
        2 => SevenHarvests(100, 20_000_000, 2_000_000),
        3 => SolarDay(),
        _ => ThreeEpochs(),
    };

    private static Problem SevenHarvests(double pathLossDb, double firstBits, double secondBits)
    {
        double[] seconds = { 0, 2, 5, 6, 8, 9, 11 }, joules = { 0.01, 0.005, 0.01, 0.005, 0.01, 0.01, 0.01 };
        return AllDataAtTheStart(new Channel(1e6, 1e-19, pathLossDb, pathLossDb + 5), firstBits, secondBits, seconds, joules);
    }

    private static Problem SolarDay() => AllDataAtTheStart(
        new Channel(1e5, 1e-13, 70, 75), 8e8, 1e8,
        new double[] { 0, 7200, 18000, 25200, 32400, 36000, 39600, 46800, 50400, 54000, 64800, 72000, 82800 },
        new double[] { 10, 10, 20, 40, 60, 70, 90, 180, 190, 100, 50, 30, 10 });

    private static Problem ThreeEpochs()
    {
        var arrivals = new Arrivals(3);
        arrivals.Add(0, 0.2, 0, 9000);
        arrivals.Add(10, 0, 35000, 0);
        arrivals.Add(20, 0.8, 0, 0);
        return new Problem(new Channel(1000, 1e-12, 70, 75), arrivals);
    }

    private static Problem AllDataAtTheStart(Channel channel, double firstBits, double secondBits, double[] seconds, double[] joules)
    {
        var arrivals = new Arrivals(seconds.Length);
        arrivals.Add(0, 0, firstBits, secondBits);
        for (int row = 0; row < seconds.Length; row++)
        {
            arrivals.Add(seconds[row], joules[row], 0, 0);
        }

        return new Problem(channel, arrivals);
    }
}
