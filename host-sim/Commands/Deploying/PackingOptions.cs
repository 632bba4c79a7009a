using System.Globalization;
using HarvestNode.Core;
using HarvestNode.Scenarios;
using HarvestNode.Scenarios.Keys;
using HarvestNode.Scenarios.Plans;
using HarvestNode.Simulation;

namespace HarvestNode.Tool.Commands.Deploying;

/// <summary>The options with which <c>plan</c> and <c>flash</c> pack a scenario into a plan.</summary>
internal sealed class PackingOptions() : OptionGroup("Packing")
{
    private static readonly string[] TimeFormats = ["yyyy-MM-dd", "yyyy-MM-ddTHH:mmK", "yyyy-MM-ddTHH:mm:ssK"];

    private readonly Option<string> forecast = new("--forecast", "--harvest")
    {
        Description = "The weather that the node is to expect. A file is rounded up to whole days, and repeats. "
            + "With none, the node learns its harvest and never needs a new plan. That takes a gauge.",
        HelpName = "none|FILE",
    };

    private readonly Option<string> policy = NewOption.Choice(
        "--policy",
        "Who decides when to send. The default is replan. threshold goes by each stream's floor and hold_s, as `tune` writes them.",
        "replan",
        "threshold");

    private readonly Option<string> start = NewOption.Text(
        "--start",
        "TIME",
        "When the forecast begins. An example is 2026-05-01T00:00+02:00. "
        + "By default listed rows begin at the first boot, and weather at its own start, moved to 2025 if it is older.");

    private readonly Option<int?> receiver = NewOption.Number(
        "--receiver", "Make this receiver's plan. Receivers count from 1. Only the single-chip radio has them.", 1, Channel.MaxReceivers);

    private readonly Option<string[]> keys = NewOption.Repeated(
        "--keys", "FILE", "The node's keys. `harvestnode keys` makes them. A receiver takes those of each node that it is to answer.");

    private readonly ScenarioOptions node = new();

    public override Option[] Options => [forecast, policy, start, receiver, keys];

    /// <summary>This group, and those that always come with it.</summary>
    public OptionGroup[] Groups => [this, .. node.Groups];

    /// <summary>The name of an option of those groups that was given, or null.</summary>
    public string? AnyGiven(ParseResult given) => given.FirstOf([.. Groups.SelectMany(group => group.Options)]);

    public PackedPlan Pack(string scenarioPath, ParseResult given, Terminal terminal)
    {
        Scenario scenario = node.Load(scenarioPath, given, terminal);
        string? told = given.GetValue(forecast);
        PackedPlan packed = PlanBuilder.Build(scenario, new PlanOptions
        {
            Weather = told is null or "none" ? null : node.ReadWeather([told], given, scenario, terminal)[0],
            HasNoForecast = told == "none",
            UsesThresholds = given.GetValue(policy) == "threshold",
            Harvester = node.Harvester(given, scenario),
            StartDay = node.StartDay(given),
            Days = node.Days(given),
            Solver = node.Solver(given),
            Receiver = given.GetValue(receiver) - 1,
            Keys = [.. (given.GetValue(keys) ?? []).Select(KeyFile.Read)],
            Start = given.GetValue(start) is { } text ? ReadTime(text) : null,
        });
        terminal.WarnOfAll(packed.Warnings);
        if (RungWarning.ForPlan(scenario, packed) is { } warning)
        {
            terminal.Warn(warning);
        }

        return packed;
    }

    private DateTimeOffset ReadTime(string text)
    {
        bool isTime = DateTimeOffset.TryParseExact(text, TimeFormats, CultureInfo.InvariantCulture, DateTimeStyles.None, out var time);
        return isTime && time.Year is >= 1970 and < 2200
            ? time
            : throw new InputException(start.Name, $"'{text}' is not a time from 1970 to 2199 like 2026-05-01T00:00+02:00");
    }
}
