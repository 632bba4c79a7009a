using HarvestNode.Files.Tables;
using HarvestNode.Weather.Rows;
using HarvestNode.Weather.Timing;

namespace HarvestNode.Weather.Guessing;

/// <summary>Finds the columns that tell a table's series apart, as Home Assistant's entity_id and InfluxDB's _field do.</summary>
internal static class SeriesKeys
{
    private const int SampleRows = 100;

    // A column with more values than this numbers its rows, or holds remarks.
    private const int MostSeries = 2000;

    // Between two sensors the readings jump much further than they move along either.
    private const double MostJumpRatio = 1.5;

    // Words that change on every row part series once each has had this many rows.
    private const int LeastTurns = 5;

    public static int[] Find(Layout layout, TimeColumns time)
    {
        TableRow[] sample = [.. layout.Rows.Take(SampleRows).Where(row => time.Read(row) is not null)];
        bool isNewestFirst = sample.Zip(sample.Skip(1)).Sum(rows => Direction(time.Read(rows.First), time.Read(rows.Second))) < 0;
        Watch[] watches =
        [
            .. Enumerable.Range(0, layout.Header.Width).Except(time.Columns)
                .Select(column => new Watch(column, layout.Header[column], isNewestFirst ? -1 : 1))
                .Where(watch => watch.IsNamed || IsLabel(layout.Header[watch.Column], [.. sample.Select(row => row[watch.Column])])),
        ];
        foreach (TableRow row in watches.Length > 0 ? layout.Rows : [])
        {
            foreach (Watch watch in watches)
            {
                watch.See(row, time);
            }
        }

        return [.. watches.Where(watch => watch.PartsSeries).Select(watch => watch.Column)];
    }

    /// <summary>The rows are one log under changing names: no time repeats or turns back, and the readings do not jump about.</summary>
    public static bool FollowOn(Layout layout, TimeColumns time, Func<TableRow, string> nameOf, int column)
    {
        var cells = new ValueCells(layout, column);
        Dictionary<string, double> lastOfName = [];
        (Stamp Time, double Value)? last = null;
        (double acrossNames, double withinNames, int forward) = (0, 0, 0);
        foreach (TableRow row in layout.Rows)
        {
            if (time.Read(row) is not Stamp now || cells.Find(row) is not double value || double.IsNaN(value))
            {
                continue;
            }

            if (last is var (then, before))
            {
                forward = forward == 0 ? Direction(then, now) : forward;
                if (forward == 0 || Direction(then, now) != forward)
                {
                    return false;
                }

                acrossNames += Math.Abs(value - before);
                withinNames += Math.Abs(value - lastOfName.GetValueOrDefault(nameOf(row), value));
            }

            (last, lastOfName[nameOf(row)]) = ((now, value), value);
        }

        return acrossNames <= MostJumpRatio * withinNames;
    }

    // The order of day and month is not settled yet, so this takes the one that gives the shorter step.
    private static int Direction(Stamp? then, Stamp? now) => Math.Sign(new[] { FieldOrder.Dmy, FieldOrder.Mdy }
        .Select(order => now?.ClockSeconds(order) - then?.ClockSeconds(order)).OfType<double>().OrderBy(Math.Abs).FirstOrDefault());

    private static bool IsLabel(string name, string[] cells) =>
        Vocabulary.Latitude.Concat(Vocabulary.Longitude).Contains(TableRow.Key(name))
        || (!Vocabulary.IsAnyValue(name) && cells.Length > 0 && cells.All(IsWord));

    private static bool IsWord(string cell) =>
        !NumberText.IsNumber(cell) && !NumberText.IsMissing(cell) && NumberText.WithUnit(cell) is null
        && StampText.Parse(cell) is null && StampText.OffsetIn(cell) is null;

    /// <summary>Follows how one column's value changes down the table.</summary>
    private sealed class Watch(int column, string name, int forward)
    {
        private readonly HashSet<string> values = [];
        private TableRow? last;
        private int rows;
        private int changes;
        private int changesBackInTime;

        public int Column => column;

        public bool IsNamed => Vocabulary.NamesSeries(name);

        public bool PartsSeries => HasFewValues && (IsNamed ? !OnlyTakesOver : MostlyTurnsBack || TakesTurns);

        private bool HasFewValues => values.Count is > 1 and <= MostSeries && values.Count < rows;

        // A sensor that takes over from another goes on with the same series.
        private bool OnlyTakesOver => changesBackInTime == 0 && changes < values.Count && !MixesQuantities;

        // The words of a column such as "status" change too, but the time runs on.
        private bool MostlyTurnsBack => 2 * changesBackInTime > changes;

        // A battery's level does not take over from the light, even if its rows all come later.
        private bool MixesQuantities => Vocabulary.NamesQuantity(name) || (values.Any(Vocabulary.EndsInLight)
            && values.Any(value => Candidate.Of(0, value) is { IsLight: false, Role: not Role.Unknown }));

        private bool TakesTurns => changes == rows - 1 && rows >= LeastTurns * values.Count;

        public void See(TableRow row, TimeColumns time)
        {
            if (values.Count > MostSeries || row[column].Length == 0)
            {
                return;
            }

            if (row[column] != last?[column])
            {
                if (time.Read(row) is not Stamp now)
                {
                    return;
                }

                values.Add(row[column]);
                changes += last is null ? 0 : 1;
                changesBackInTime += last is TableRow before && Direction(time.Read(before), now) != forward ? 1 : 0;
            }

            (last, rows) = (row, rows + 1);
        }
    }
}
