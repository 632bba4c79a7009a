using HarvestNode.Weather;
using HarvestNode.Weather.Panels;

namespace HarvestNode.Tests.Weather;

internal static class HarvestShorthands
{
    public static Harvest Convert(this Harvester harvester, WeatherSeries weather) => new Charging(harvester, weather).ToHarvest();

    public static double TotalJoules(this Harvest harvest) => harvest.EnergyJoules(0, harvest.DurationSeconds);
}
