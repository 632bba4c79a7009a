using HarvestNode.Scenarios;
using HarvestNode.Weather;
using HarvestNode.Weather.Panels;

namespace HarvestNode.Tool.Commands.Describing;

internal sealed class ForecastCommand : Subcommand
{
    private const string Help = """
        Show how a weather file is read.
        It reports what falls in each interval, and what is missing. With --tilt it reports the light on that plane.
        Given a panel's size or a scenario, it reports the joules that reach the store.

        Examples:
          harvestnode forecast site.epw
          harvestnode forecast site.epw --tilt 60 --azimuth 180
          harvestnode forecast office.csv --column Light --unit lux --json
          harvestnode forecast site.epw --scenario node.json --csv joules.csv
        """;

    private readonly Argument<string> file = new("file")
    {
        Description = "A weather service's file, such as EPW or TMY3, or a logger's table of irradiance, watts or lux.",
    };

    private readonly Option<string> scenario = NewOption.File("--scenario", "Report the joules that this scenario's node harvests.");
    private readonly Option<bool> json = CommonOptions.Json();
    private readonly OutputOption csv = CommonOptions.Csv("interval");
    private readonly PanelOptions panel = new();
    private readonly WeatherFileOptions reading = new();

    public ForecastCommand(Terminal terminal)
        : base("forecast", Help, terminal)
    {
        Add(file);
        AddOptions(scenario, json, csv);
        AddGroups(panel, reading);
    }

    protected override int Run(ParseResult given)
    {
        ForecastOutput output = Read(given);
        if (given.GetValue(csv) is { } path)
        {
            OutputFile.WriteText(path, output.WriteCsv);
        }

        if (given.GetValue(json))
        {
            Terminal.Json(output.Json());
        }
        else
        {
            output.Print(Terminal);
        }

        return ExitCode.Done;
    }

    private ForecastOutput Read(ParseResult given)
    {
        Harvester harvester = given.GetValue(scenario) is { } path ? Scenario.LoadAny(path).Harvester : new Harvester();
        harvester = panel.Over(harvester, given) ?? harvester;
        WeatherSeries weather = reading.Read([given.GetRequiredValue(file)], harvester.Hints, given, Terminal)[0];
        if (!given.Has(scenario) && !panel.GivesSize(given))
        {
            var plane = harvester.Mounting.PlaneFor(weather);
            return new ForecastOutput(harvester.Mounting.OnPanel(weather, Terminal.Warn), plane, losses: null);
        }

        var charging = new Charging(harvester, weather);
        Terminal.WarnOfAll(charging.Warnings);
        return new ForecastOutput(charging.IntoStore, harvester.Mounting.PlaneFor(weather), charging.Losses);
    }
}
