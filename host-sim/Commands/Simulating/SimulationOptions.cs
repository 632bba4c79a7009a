using HarvestNode.Field.Reading;
using HarvestNode.Scenarios;
using HarvestNode.Simulation;
using HarvestNode.Simulation.Policies;
using HarvestNode.Weather;

namespace HarvestNode.Tool.Commands.Simulating;

/// <summary>The scenario and the options of every command that runs the simulator.</summary>
internal sealed class SimulationOptions() : OptionGroup("Run")
{
    private readonly Option<string> harvest = NewOption.File("--harvest", "The true weather. The run lasts as long as this file.");
    private readonly Option<string> forecast = NewOption.Text(
        "--forecast",
        "perfect|yesterday|none|FILE",
        "What the node is told. The default is perfect. With none it learns its harvest, which needs a gauge. "
        + "A file starts when the true weather does, and repeats if it is shorter.");

    private readonly Option<double?> error = NewOption.Number(
        "--forecast-error",
        "Add a random error to each day's forecast. This is its relative standard deviation, such as 0.3 for 30%.",
        0,
        10.0);

    private readonly Option<string> link =
        NewOption.File("--link", "The true path losses. Give a table with a column for each receiver, or a receiver board's log.");

    private readonly Option<int?> seed =
        NewOption.Number("--seed", "The seed of everything random. It overrides the scenario's.", 0, int.MaxValue);

    private readonly ScenarioOptions node = new();

    public Argument<string> ScenarioFile { get; } = CommonOptions.Scenario();

    public override Option[] Options => [harvest, forecast, error, link, seed];

    /// <summary>This group, and those that always come with it.</summary>
    public OptionGroup[] Groups => [this, .. node.Groups];

    public static Option<string> PolicyOption() => NewOption.Choice(
        "--policy",
        "Who decides when to send. The default is replan, which the firmware runs.",
        [.. PolicyNames.All.Select(PolicyNames.Name)]);

    /// <summary>What a value of <see cref="PolicyOption"/> stands for.</summary>
    public static Policy PolicyNamed(string? name) => PolicyNames.Find(name) ?? Policy.Replan;

    public (Scenario Scenario, RunOptions Options) Read(ParseResult given, Terminal terminal)
    {
        Scenario scenario = node.Load(given.GetRequiredValue(ScenarioFile), given, terminal);
        ForecastChoice? named = ForecastNamed(given.GetValue(forecast));
        string? truthFile = given.GetValue(harvest);
        string? forecastFile = named is null ? given.GetValue(forecast) : null;

        // The two files are read together, because the options may fit only one of them.
        WeatherSeries[] weather = node.ReadWeather([.. new[] { truthFile, forecastFile }.OfType<string>()], given, scenario, terminal);
        if (truthFile is null && node.Days(given) is null && LongRunWarning.For(scenario) is { } warning)
        {
            terminal.Warn(warning);
        }

        return (scenario, new RunOptions
        {
            Weather = truthFile is null ? null : weather[0],
            Harvester = node.Harvester(given, scenario),
            Link = given.GetValue(link) is { } path
                ? LinkFile.Read(path, scenario.Channel.ReceiverCount, node.DateOrder(given, scenario), terminal.Note)
                : null,
            Forecast = (named ?? ForecastChoice.From(weather[^1])) with { Error = given.GetValue(error) ?? 0 },
            Solver = node.Solver(given),
            Seed = given.GetValue(seed),
            StartDay = node.StartDay(given),
            Days = node.Days(given),
        });
    }

    /// <summary>Null for the name of a file.</summary>
    private static ForecastChoice? ForecastNamed(string? name) => name switch
    {
        null or "perfect" => ForecastChoice.Perfect,
        "yesterday" => ForecastChoice.Yesterday,
        "none" => ForecastChoice.None,
        _ => null,
    };
}
