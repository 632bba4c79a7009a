using HarvestNode.Files.Tables;
using HarvestNode.Weather.Rows;
using HarvestNode.Weather.Timing;

namespace HarvestNode.Weather.Guessing;

/// <summary>Narrows a table of several series to the one that holds the light. Where two could, the user is asked.</summary>
internal static class SeriesGuess
{
    private const string NameOne = $"Name one with --series {ReadingHints.InScenario}";

    /// <summary>The layout of one series, and that series' name if the table has others.</summary>
    public static (Layout Layout, string? Name) Narrow(Layout layout, TimeColumns time, ReadingHints hints, List<string> notes)
    {
        int[] keys = layout.Columns.Length > 0 ? [] : SeriesKeys.Find(layout, time);
        if (keys.Length == 0)
        {
            return (Explained(layout, time), null);
        }

        // Where a column is itself named as the light, the series are places or sensors, and their names say nothing of what they hold.
        Quantity? wanted = hints.GivenUnit?.Quantity;
        Candidate[] light = Candidate.Best(LightColumn.Candidates(layout, time.Columns), wanted);
        if (hints.Series is null && light.Length > 0 && light.All(column => SeriesKeys.FollowOn(layout, time, NameOf, column.Index)))
        {
            notes.Add($"the rows differ in {layout.List(keys)}, but their times and readings follow on, so they were read as one series. "
                + "To read a part, give --series");
            return (Explained(layout, time), null);
        }

        TableRow[] firsts = [.. layout.Rows.DistinctBy(NameOf).Where(row => time.Read(row) is not null)];
        keys = WithoutNeedlessNumbers(keys, firsts);
        string[] names = [.. firsts.Select(NameOf)];
        int[] found = hints.Series switch
        {
            string asked => Named(asked),
            null when light.Length == 0 => Likeliest(),
            null => [],
        };
        if (found is not [int only])
        {
            string cause = hints.Series is not null && found.Length == 0 ? $"there is no series {Table.Quote(hints.Series)}"
                : $"the rows hold {names.Length} series, told apart by {layout.List(keys)}";
            throw layout.Fault($"{cause}. {NameOne}: {Table.List(found.Length > 0 ? found.Select(at => names[at]) : names)}");
        }

        HashSet<string> others = [.. names.Where(name => name != names[only])];
        return (Explained(layout with { Table = layout.Table.With(layout.Table.Rows.Where(IsKept)) }, time), names[only]);

        // Rows without a time stay, so that the reader reports them.
        bool IsKept(TableRow row) =>
            row.Line <= layout.Header.Line || NameOf(row) == names[only] || (!others.Contains(NameOf(row)) && time.Read(row) is null);

        string NameOf(TableRow row) => string.Join(' ', keys.Select(key => row[key])).Trim();

        int[] Likeliest()
        {
            IEnumerable<int> firm = Enumerable.Range(0, names.Length).Where(at => keys.Any(key => Vocabulary.EndsInLight(firsts[at][key])));
            return [.. Candidate.Best([.. firm.Select(at => Candidate.Of(at, names[at]))], wanted).Select(series => series.Index)];
        }

        // The whole name comes first, and then the value of any one key.
        int[] Named(string name) => Array.IndexOf(names, name) is >= 0 and int exact
            ? [exact]
            : [.. Enumerable.Range(0, names.Length).Where(at => keys.Any(key => TableRow.Key(firsts[at][key]) == TableRow.Key(name)))];
    }

    // A number that InfluxDB gives each table adds nothing to the name of its field.
    private static int[] WithoutNeedlessNumbers(int[] keys, TableRow[] firstOfEachSeries)
    {
        int[] worded = [.. keys.Where(key => !NumberText.IsNumber(firstOfEachSeries[0][key]))];
        int toldApart = firstOfEachSeries.DistinctBy(row => string.Join(' ', worded.Select(key => row[key]))).Count();
        return toldApart == firstOfEachSeries.Length ? worded : keys;
    }

    // A column such as "state" holds what the cells beside it name, such as sensor.shed_illuminance.
    private static Layout Explained(Layout layout, TimeColumns time)
    {
        TableRow first = layout.Table.FirstOfHead(row => row.Line > layout.Header.Line && time.Read(row) is not null) ?? new(0, []);
        IEnumerable<int> columns = Enumerable.Range(0, layout.Header.Width);
        string subject = string.Join(' ', columns.Where(column => Vocabulary.NamesSeries(layout.Header[column])).Select(key => first[key]));
        return layout with { Legend = TableRow.Of(columns.Select(Meaning)) };

        string Meaning(int column) => layout.Legend[column] + (Vocabulary.IsAnyValue(layout.Header[column]) ? $" {subject}" : "");
    }
}
