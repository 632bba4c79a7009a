using HarvestNode.Scenarios;

namespace HarvestNode.Tests.Scenarios;

public class TrafficTests
{
    [Theory]
    [InlineData("periodic")]
    [InlineData("poisson")]
    [InlineData("bursty")]
    public void TrafficIsSeededInOrderAndHasItsMeanRate(string kind)
    {
        var traffic = new Traffic { Kind = Enum.Parse<ArrivalPattern>(kind, ignoreCase: true), BitsPerDay = [1000, 300] };
        DataArrival[] Year(int seed) => [.. traffic.Generate(seed).TakeWhile(arrival => arrival.TimeSeconds < 365 * 86_400)];
        DataArrival[] year = Year(1);
        Assert.Equal(year.Select(arrival => arrival.TimeSeconds).Order(), year.Select(arrival => arrival.TimeSeconds));
        Assert.Equal(1000, year.Sum(arrival => arrival.FirstBits) / 365, 80.0);
        Assert.Equal(300, year.Sum(arrival => arrival.SecondBits) / 365, 24.0);
        Assert.True(year.SequenceEqual(Year(1)));
        Assert.Equal(kind == "periodic", year.SequenceEqual(Year(2)));
    }
}
