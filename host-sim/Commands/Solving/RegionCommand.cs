using HarvestNode.Reports;
using HarvestNode.Scenarios;
using HarvestNode.Scenarios.Solving;

namespace HarvestNode.Tool.Commands.Solving;

internal sealed class RegionCommand : Subcommand
{
    private const int UsualPoints = 21;
    private const int MostPoints = 10_000;

    private const string Help = """
        Trace the most that two receivers can get by a given time.
        Both have endless data, so more for one means less for the other.

        Examples:
          harvestnode region paper-node.json --time 30
          harvestnode region paper-node.json --time 30 --points 50 --report region.html
        """;

    private readonly Argument<string> path = CommonOptions.Scenario();
    private readonly Option<double?> time = NewOption.Number("--time", "The time on the scenario's clock.", 0, Scenario.LatestSeconds, "S");
    private readonly Option<int?> points = NewOption.Number("--points", $"How many points. The default is {UsualPoints}.", 2, MostPoints);
    private readonly Option<bool> radio = CommonOptions.Radio();
    private readonly Option<string> arrivals = CommonOptions.Arrivals();
    private readonly Option<bool> json = CommonOptions.Json();
    private readonly OutputOption csv = CommonOptions.Csv("point");
    private readonly OutputOption report = CommonOptions.Report();

    public RegionCommand(Terminal terminal)
        : base("region", Help, terminal)
    {
        time.Required = true;
        Add(path);
        AddOptions(time, points, radio, arrivals, json, csv, report);
    }

    protected override int Run(ParseResult given)
    {
        Scenario scenario = Scenario.LoadAny(given.GetRequiredValue(path), given.GetValue(arrivals), Terminal.Warn);
        double seconds = given.GetRequiredValue(time)!.Value;
        if (DepartureRegion.Of(scenario, seconds, given.GetValue(points) ?? UsualPoints, given.GetValue(radio)) is not { } region)
        {
            Terminal.Fail($"{scenario.Root.File}: idle_power_w empties the store before {Units.Instant(seconds)}, even in silence");
            return ExitCode.NotMet;
        }

        Save(given, scenario, region);
        if (scenario.HasRadio && !given.GetValue(radio))
        {
            Terminal.Note("This region is for ideal codes. Add --radio for that of the scenario's radio.");
        }

        Show(given, scenario, region);
        return ExitCode.Done;
    }

    private void Save(ParseResult given, Scenario scenario, DepartureRegion region)
    {
        if (given.GetValue(csv) is { } csvPath)
        {
            OutputFile.WriteText(csvPath, output => CsvOutput.Write(
                output, ["bits_1", "bits_2"], region.Edge.Select(point => new object[] { point.FirstBits, point.SecondBits })));
        }

        if (given.GetValue(report) is { } reportPath)
        {
            RegionReport.Write(reportPath, scenario.Name, region);
        }
    }

    private void Show(ParseResult given, Scenario scenario, DepartureRegion region)
    {
        int unproven = region.Edge.Count(point => !point.IsProven);
        if (given.GetValue(json))
        {
            IEnumerable<double[]> edge = region.Edge.Select(point => new[] { point.FirstBits, point.SecondBits });
            Terminal.Json(new { TimeS = region.TimeSeconds, Proven = unproven == 0, Points = edge });
        }
        else
        {
            Terminal.Line($"{scenario.Name}: the most that two receivers can get by {Units.Instant(region.TimeSeconds)}");
            Terminal.Line();
            Terminal.Table(
                ["Receiver 1", "Receiver 2"],
                region.Edge.Select(point => new[] { Units.Bits(point.FirstBits), Units.Bits(point.SecondBits) }));
        }

        if (unproven > 0)
        {
            Terminal.Warn($"{scenario.Root.File}: {unproven:N0} of the points can be reached, but are not proven to lie on the edge");
        }
    }
}
