using HarvestNode.Scenarios.Stores;
using HarvestNode.Simulation.Policies;
using HarvestNode.Weather;

namespace HarvestNode.Simulation.Sizing;

/// <summary>Fills in what a user leaves out of a sweep.</summary>
public static class SweepSetup
{
    private static readonly double[] PanelFactors = [0.25, 0.35, 0.5, 0.7, 1, 1.4, 2, 2.8, 4];
    private static readonly double[] StoreFactors = [0.25, 0.5, 1, 2, 4];

    public static Sweep Of(Scenario scenario, RunOptions options, Axis[] axes, int seeds, Target target)
    {
        bool hasBound = axes.FirstOrDefault(axis => axis.Key == Axis.PolicyKey) is { } policies
            ? policies.Values.Contains(PolicyNames.Name(Policy.Clairvoyant))
            : options.Policy == Policy.Clairvoyant;
        target.RequireApplicable(scenario, hasBound);

        // A panel given by options goes into the scenario, where an axis can still change it.
        Harvester own = scenario.Harvester, harvester = options.Harvester ?? own;
        if (harvester.ChangesFrom(own).Any())
        {
            scenario = ScenarioEdit.With(scenario, harvester.ChangesFrom(own));
        }

        axes = axes.Length == 0 && target.IsSet ? AroundOwnSize(scenario, harvester) : axes;
        RequireVariablePanel(axes, options.Weather, harvester);
        return axes.Length > 0 || seeds > 1
            ? new Sweep(scenario, options with { Harvester = null }, axes, seeds)
            : throw new InputException("sweep", "there is nothing to vary. Give --vary, --seeds, or a target such as --min-delivered 0.95");
    }

    private static void RequireVariablePanel(Axis[] axes, WeatherSeries? weather, Harvester harvester)
    {
        bool Varies(string key) => axes.Any(axis => axis.Key == key);
        if (Varies(Axis.PanelKey) && weather is { Quantity: Quantity.Power } && harvester.LoggedPanelAreaCm2 is null)
        {
            throw new InputException(
                weather.Source, "holds watts, which the panel's area does not change. Give harvester.logged_panel_area_cm2");
        }

        if (Varies(Axis.TiltKey) && weather is { CanBeTilted: false })
        {
            throw new InputException(weather.Source, "does not hold the global light on level ground, so the tilt cannot be varied");
        }
    }

    private static Axis Scaled(string key, double size, double[] factors) => Axis.Of(key, factors.Select(factor => factor * size));

    private static Axis[] AroundOwnSize(Scenario scenario, Harvester harvester) =>
        scenario.Root.Optional("harvester") is not null && AroundOwnStore(scenario) is { } stores
            ? [Scaled(Axis.PanelKey, harvester.PanelAreaCm2, PanelFactors), stores]
            : throw new InputException(
                scenario.Root.File,
                $"needs {Axis.PanelKey} and a store's size, such as {Axis.StoreKey} or {Axis.MilliampHoursKey}, to start the search from. "
                + "Or give the sizes with --vary");

    // A scenario takes only one size for its store, so the search varies it in the unit that the scenario or its preset has.
    private static Axis? AroundOwnStore(Scenario scenario) => scenario.Board.Store switch
    {
        { Farads: { } farads } => Scaled(Axis.FaradsKey, farads, StoreFactors),
        { Coulombs: { } coulombs } => Scaled(Axis.MilliampHoursKey, coulombs / StoreSettings.CoulombsPerMilliampHour, StoreFactors),
        _ => scenario.Limits.StorageJoules is < NodeLimits.Unlimited and var joules ? Scaled(Axis.StoreKey, joules, StoreFactors) : null,
    };
}
