using HarvestNode.Scenarios;
using HarvestNode.Weather;

namespace HarvestNode.Tool.Commands.Options;

/// <summary>The options with which a scenario and its weather are read for a node, whether that is simulated or real.</summary>
internal sealed class ScenarioOptions() : OptionGroup("Node")
{
    private readonly Option<string> arrivals = CommonOptions.Arrivals();
    private readonly Option<string> solver = CommonOptions.Solver();
    private readonly Option<double?> startDay =
        NewOption.Number("--start-day", "Skip this many days of the weather.", 0, TruthSettings.MostDays);

    private readonly Option<double?> days = NewOption.Number(
        "--days", "Take this many days. The default is all of the weather. More days repeat it.", 1e-5, TruthSettings.MostDays);

    private readonly PanelOptions panel = new();
    private readonly WeatherFileOptions file = new();

    public override Option[] Options => [arrivals, solver, startDay, days];

    /// <summary>This group, and those that always come with it.</summary>
    public OptionGroup[] Groups => [this, panel, file];

    public Scenario Load(string path, ParseResult given, Terminal terminal) => Scenario.Load(path, given.GetValue(arrivals), terminal.Warn);

    public SolverChoice Solver(ParseResult given) => CommonOptions.SolverNamed(given.GetValue(solver));

    public double StartDay(ParseResult given) => given.GetValue(startDay) ?? 0;

    public double? Days(ParseResult given) => given.GetValue(days);

    public string? DateOrder(ParseResult given, Scenario of) => file.Over(of.Harvester.Hints, given).DateOrder;

    /// <summary>The scenario's harvester with the options applied, or null when they leave its panel alone.</summary>
    public Harvester? Harvester(ParseResult given, Scenario of) => panel.Over(of.Harvester, given);

    public WeatherSeries[] ReadWeather(string[] paths, ParseResult given, Scenario of, Terminal terminal) =>
        file.Read(paths, of.Harvester.Hints, given, terminal);
}
