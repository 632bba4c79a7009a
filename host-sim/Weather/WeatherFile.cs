using HarvestNode.Files.Tables;
using HarvestNode.Weather.Formats;
using HarvestNode.Weather.Guessing;
using HarvestNode.Weather.Rows;
using HarvestNode.Weather.Timing;

namespace HarvestNode.Weather;

/// <summary>Reads a weather file. Its format says what it can. The user's hints and the rules in Guessing settle the rest.</summary>
public static class WeatherFile
{
    public static WeatherSeries Read(string path, ReadingHints hints)
    {
        Layout layout = KnownFormats.Recognise(InputText.Open(path), hints.Column);
        List<string> notes = layout.Note is null ? [] : [layout.Note];
        (layout, TimeColumns time) = ZoneGuess.Settle(layout, layout.Time ?? TimeGuess.Find(layout), hints, notes);
        (layout, string? series) = SeriesGuess.Narrow(layout, time, hints, notes);

        Candidate[] columns = LightColumn.Candidates(layout, time.Columns);
        var light = LightColumn.Choose(layout, columns, hints, notes);
        SideColumns sides = SideGuess.Find(layout, columns, light);
        TimedReadings readings = new RowReader(layout, time, light.Cells(layout), notes) { Sides = sides.Present }.Read(hints.DateOrder);
        ZoneGuess.WarnIfUnclear(layout, readings, notes);

        var spans = RowSpans.Of(layout, time, readings, hints, notes);
        UnitCheck.Apply(layout, light, readings.Rows, spans, notes);
        if (hints.Column is null && !layout.IsPublished)
        {
            NightCheck.Apply(layout, light, columns, readings.Rows, spans);
        }

        WeatherSeries weather = new SeriesBuilder(layout, light.Unit, sides, notes).Build(readings, spans) with
        {
            Column = string.Join(" + ", light.Parts.Select(part => layout.Header[part.Index])),
            Light = light.Kind,
            IsLevelAssumed = !layout.IsPublished && light.Parts[0].Role != Role.Global && !Vocabulary.SaysLevel(light.Parts[0].Text),
            Warnings = [.. notes.Select(note => $"{path}: {note}")],
        };
        return weather with { HowRead = Describe(weather, series, spans) };
    }

    public static WeatherSeries Read(string path, ReadingHints hints, Action<string> warn) => ReadAll([path], hints, warn, _ => { })[0];

    /// <summary>A logger's file may be paired with a published one, so a named column need be in only one of the files.</summary>
    /// <param name="paths">The files.</param>
    /// <param name="hints">What the user tells of them.</param>
    /// <param name="warn">Takes whatever was mended or left out.</param>
    /// <param name="tell">Takes each file's <see cref="WeatherSeries.HowRead"/>.</param>
    public static WeatherSeries[] ReadAll(string[] paths, ReadingHints hints, Action<string> warn, Action<string> tell)
    {
        string[] files = [.. paths.DistinctBy(FileOf)];
        int mayLackColumn = hints.Column is null ? 0 : files.Length - 1;
        Dictionary<string, WeatherSeries> read = [];
        foreach (string path in files)
        {
            WeatherSeries weather;
            try
            {
                weather = Read(path, hints);
            }
            catch (InputException error) when (mayLackColumn > 0)
            {
                mayLackColumn--;
                warn($"{error.Message}. Reading it again with no column named");
                weather = Read(path, new ReadingHints());
            }

            weather = paths.Length > 1 ? Thinning.Apply(weather) : weather;
            tell($"{path}: {weather.HowRead}");
            weather.Warnings.ToList().ForEach(warn);
            read[FileOf(path)] = weather;
        }

        return Array.ConvertAll(paths, path => read[FileOf(path)]);

        static string FileOf(string path) => File.Exists(path) ? Path.GetFullPath(path) : path;
    }

    private static string Describe(WeatherSeries weather, string? series, RowSpans spans) =>
        $"read column {Table.Quote(weather.Column)}{(series is null ? "" : $" of series {Table.Quote(series)}")} in {weather.ColumnUnit}. "
        + $"Times are in {(weather.UtcOffset is TimeSpan offset ? ZoneGuess.Name(offset) : "no stated zone")}, and " + spans switch
        {
            { IsOnChange: true } => "each reading holds until the next",
            { Place: StampPlace.Start } => "start their intervals",
            { Place: StampPlace.End } => "end their intervals",
            { Place: StampPlace.Middle } => "lie in the middle of their intervals",
            _ => "stand for their clock hours",
        };
}
