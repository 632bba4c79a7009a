using HarvestNode.Weather;

namespace HarvestNode.Tests.Weather;

public sealed class LumpsTests
{
    private const double StoreJoules = 140;

    private static readonly Harvest Sun = new Harvester().Convert(new SyntheticSky().Generate(seed: 3));

    [Fact]
    public void LumpsHoldAllTheEnergyAndNeverComeEarly()
    {
        double credited = 0;
        foreach ((double seconds, double joules) in Lumps.Split(Sun, 0, Sun.DurationSeconds, 3600, StoreJoules))
        {
            Assert.InRange(joules, double.Epsilon, StoreJoules * Lumps.DefaultShareOfStore);
            Assert.Equal(Sun.EnergyJoules(0, seconds), credited += joules, 1e-6);
        }

        Assert.Equal(Sun.TotalJoules(), credited, 1e-6);
    }

    [Fact]
    public void AnHourThatBringsMoreThanTheStoreHoldsInventsNoSpill()
    {
        // This load takes all that the sun ever gives, so a flowing harvest spills nothing.
        const double loadWatts = 0.12;
        Assert.Equal(0, FlowingSpill(loadWatts));
        Assert.InRange(LumpedSpill(loadWatts, 3600, shareOfStore: double.MaxValue) / Sun.TotalJoules(), 0.05, 1);
        Assert.Equal(0, LumpedSpill(loadWatts, 3600, Lumps.DefaultShareOfStore));
    }

    [Fact]
    public void TheSpillConvergesToTheFlowingHarvestsAsTheStepShrinks()
    {
        const double loadWatts = 0.02;
        double truth = FlowingSpill(loadWatts);
        double[] steps = [3600, 900, 225, 56.25, 14.0625];
        double[] errors = [.. steps.Select(step => (LumpedSpill(loadWatts, step, double.MaxValue) - truth) / truth)];
        Assert.All(errors.Zip(errors.Skip(1)), pair => Assert.InRange(pair.Second, 0, pair.First / 2));
        Assert.InRange(errors[^1], 0, 1e-3);
    }

    private static double FlowingSpill(double loadWatts) =>
        Spill(Sun.Pieces(0, Sun.DurationSeconds).Select(piece => (piece.Watts - loadWatts) * (piece.EndSeconds - piece.StartSeconds)));

    private static double LumpedSpill(double loadWatts, double stepSeconds, double shareOfStore)
    {
        (double TimeSeconds, double EnergyJoules)[] lumps =
            [(0, 0), .. Lumps.Split(Sun, 0, Sun.DurationSeconds, stepSeconds, StoreJoules, shareOfStore)];
        return Spill(lumps.Zip(lumps.Skip(1)).SelectMany(pair =>
            new[] { -loadWatts * (pair.Second.TimeSeconds - pair.First.TimeSeconds), pair.Second.EnergyJoules }));
    }

    private static double Spill(IEnumerable<double> changesJoules)
    {
        double store = 0, spilled = 0;
        foreach (double change in changesJoules)
        {
            spilled += Math.Max(0, store + change - StoreJoules);
            store = Math.Clamp(store + change, 0, StoreJoules);
        }

        return spilled;
    }
}
