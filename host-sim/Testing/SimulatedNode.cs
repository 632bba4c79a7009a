using HarvestNode.Node.Messages;
using HarvestNode.Node.Policies;
using HarvestNode.Scenarios;
using HarvestNode.Simulation;
using HarvestNode.Simulation.Applications;
using BuiltIn = HarvestNode.Simulation.Policies.Policy;

namespace HarvestNode.Testing;

/// <summary>
/// A scenario's node on a simulated board, with your source of messages and your policy in the firmware's own loop.
/// The same inputs give the same outcome. Use <c>with</c> to vary a setting.
/// </summary>
public sealed record SimulatedNode
{
    private const double LeastDays = 1e-5;

    /// <summary>Describes a node. Nothing is read until it is run.</summary>
    /// <param name="scenarioFile">The path of a scenario with streams of messages.</param>
    public SimulatedNode(string scenarioFile) => ScenarioFile = scenarioFile;

    /// <summary>The path of a scenario with streams of messages.</summary>
    public string ScenarioFile { get; init; }

    /// <summary>
    /// Makes your source. It is called after every boot, since deep sleep wipes a source's fields. Unlike a board, the simulator does not
    /// wipe static fields. Your code takes no simulated time, so give its energy as the stream's <c>sample_j</c>.
    /// Without a source the simulator makes up the messages.
    /// </summary>
    public Func<IMessageSource>? Source { get; init; }

    /// <summary>Makes your policy, also after every boot. Without it the firmware's own planner decides.</summary>
    public Func<IPolicy>? Policy { get; init; }

    /// <summary>
    /// Is called for each of the scenario's events, just before the source's <c>TakeEvents</c>, so that a fake sensor can latch the event.
    /// It is given the stream's index, from 0, and the event's time in seconds since the start of the run.
    /// </summary>
    public Action<int, double>? OnEvent { get; init; }

    /// <summary>A file of the true weather, in any format that the command reads. The default is the scenario's synthetic sky.</summary>
    public string? WeatherFile { get; init; }

    /// <summary>Whether the node is given the true weather as its forecast. Otherwise it has none, and learns its harvest.</summary>
    public bool HasPerfectForecast { get; init; }

    /// <summary>How many days of the weather to pass over.</summary>
    public double StartDay { get; init; }

    /// <summary>The length of the run. The default is all of the weather, and weather that is shorter repeats.</summary>
    public double? Days { get; init; }

    /// <summary>The seed of everything random, in place of the scenario's.</summary>
    public int? Seed { get; init; }

    /// <summary>Takes what the node prints, which <c>harvestnode field</c> can read. <see cref="Compare"/> prints its first run.</summary>
    public TextWriter? Console { get; init; }

    /// <summary>
    /// The real time that one call of your code may take before it counts as a hang. The default is 30 s, and a debugger suspends it.
    /// </summary>
    public TimeSpan HangTimeout { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>Runs the node. After an exception in your code it goes on as a board would, and the outcome lists the fault.</summary>
    /// <exception cref="InvalidDataException">A file or a setting is wrong. The message names the place and the cause.</exception>
    /// <exception cref="TimeoutException">Your code hangs.</exception>
    public Outcome Run() => Run(BuiltIn.Replan);

    /// <summary>
    /// Runs each policy on the same weather and events: <c>own</c> if you gave one, <c>replan</c>, <c>threshold</c> and <c>greedy</c>.
    /// The last outcome is <c>clairvoyant</c>, a bound on the worth that any policy can deliver of the scenario's messages.
    /// </summary>
    /// <inheritdoc cref="Run()" path="/exception"/>
    public IReadOnlyList<Outcome> Compare()
    {
        List<Outcome> outcomes = [Run()];
        SimulatedNode rival = this with { Policy = null, Console = null };
        if (Policy is not null)
        {
            outcomes.Add(rival.Run(BuiltIn.Replan));
        }

        return [.. outcomes, rival.Run(BuiltIn.Threshold), rival.Run(BuiltIn.Greedy), rival.Run(BuiltIn.Clairvoyant)];
    }

    private static double RequireDays(double days, double least, string name) => least <= days && days <= TruthSettings.MostDays
        ? days
        : throw new InputException(name, $"must be from {least} to {TruthSettings.MostDays}, not {days}");

    private Outcome Run(BuiltIn builtIn)
    {
        var code = new UserCode(Source, Policy) { OnEvent = OnEvent };
        try
        {
            return HangWatch.Run(code, HangTimeout, () => Simulate(builtIn, code));
        }
        catch (InputException error)
        {
            throw new InvalidDataException(error.Message, error);
        }
    }

    private Outcome Simulate(BuiltIn builtIn, UserCode code)
    {
        List<string> warnings = [];
        var scenario = Scenario.Load(ScenarioFile, warn: warnings.Add);
        if (!scenario.HasMessages)
        {
            throw scenario.Root.Fault("a source and a policy work on messages. Add \"streams\" with \"bytes\"");
        }

        var options = new RunOptions
        {
            Policy = builtIn,
            UserCode = code,
            Weather = WeatherFile is null ? null : Weather.WeatherFile.Read(WeatherFile, scenario.Harvester.Hints, warnings.Add),
            Forecast = HasPerfectForecast ? ForecastChoice.Perfect : ForecastChoice.None,
            StartDay = RequireDays(StartDay, 0, nameof(StartDay)),
            Days = Days is { } days ? RequireDays(days, LeastDays, nameof(Days)) : null,
            Seed = Seed,
            Console = Console,
            ChecksFit = true,
        };
        return new Outcome(Simulator.Run(scenario, options), code, warnings);
    }
}
