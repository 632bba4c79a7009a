using HarvestNode.Weather;

namespace HarvestNode.Tool.Commands.Options;

/// <summary>The options that say how to read a weather file. They override a scenario's <c>harvester.log</c>.</summary>
internal sealed class WeatherFileOptions() : OptionGroup("Weather")
{
    private const double MostHours = ReadingHints.MostOffsetHours;

    private readonly Option<string> column = NewOption.Text(
        "--column",
        "NAME",
        "The weather file's column. Give its name in any letter case, or its number from 1. "
        + "If one of two files lacks it, that one is read without these options, with a warning.");

    private readonly Option<string> unit = NewOption.Choice(
        "--unit", "That column's unit. Give it if the name does not. An energy is the amount in each row.", ReadingHints.Units);

    private readonly Option<string> series =
        NewOption.Text("--series", "NAME", "One of the table's several series. An example is sensor.shed_illuminance.");

    private readonly Option<string> dateOrder =
        NewOption.Choice("--date-order", "The order of dates such as 03/04/2024.", ReadingHints.DateOrders);

    private readonly Option<string> stamp =
        NewOption.Choice("--stamp", "Where in its interval a row's time lies.", ReadingHints.Stamps);

    private readonly Option<double?> utcOffset = NewOption.Number(
        "--utc-offset", "The file's hours ahead of UTC. Give it if the file names no zone.", -MostHours, MostHours);

    private readonly Option<string> gaps = NewOption.Choice(
        "--gaps",
        "Whether a gap is dark, or the last reading holds. The latter suits a log that is written on change.",
        ReadingHints.GapRules);

    public override Option[] Options => [column, unit, series, dateOrder, stamp, utcOffset, gaps];

    public ReadingHints Over(ReadingHints hints, ParseResult given) => new(
        given.GetValue(column) ?? hints.Column,
        given.GetValue(unit) ?? hints.Unit,
        given.GetValue(dateOrder) ?? hints.DateOrder,
        given.GetValue(stamp) ?? hints.Stamp)
    {
        Series = given.GetValue(series) ?? hints.Series,
        UtcOffsetHours = given.GetValue(utcOffset) ?? hints.UtcOffsetHours,
        Gaps = given.GetValue(gaps) ?? hints.Gaps,
    };

    /// <summary>Reads weather files, and says on standard error how each was read.</summary>
    public WeatherSeries[] Read(string[] paths, ReadingHints hints, ParseResult given, Terminal terminal) =>
        WeatherFile.ReadAll(paths, Over(hints, given), terminal.Warn, terminal.Note);
}
