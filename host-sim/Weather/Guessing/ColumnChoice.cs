using HarvestNode.Files.Tables;
using HarvestNode.Weather.Rows;

namespace HarvestNode.Weather.Guessing;

/// <summary>Picks the column to read, by the user's name for it or by its own name and readings. A doubt is left to the user.</summary>
internal sealed class ColumnChoice(Layout layout)
{
    private const int SampleRows = 2000;
    private const string NameOne = $"Name it with --column and --unit {ReadingHints.InScenario}";

    // At night a pyranometer reads zero or a little below.
    private const double DarkestWattsPerM2 = -10;
    private const int LeastNightRows = 3;

    private readonly TableRow[] sample = [.. layout.Rows.Take(SampleRows)];

    // The exact name comes first, then the name in any case and punctuation, then without its unit, then a column's number.
    public static Candidate Named(Layout layout, Candidate[] columns, string name)
    {
        Func<int, bool>[] tests =
        [
            column => layout.Header[column] == name,
            column => TableRow.Key(layout.Header[column]) == TableRow.Key(name) || TableRow.Key(layout.Label(column)) == TableRow.Key(name),
            column => TableRow.Key(Vocabulary.WithoutUnit(layout.Header[column])) == TableRow.Key(name),
            column => TableRow.Key(layout.Header[column].Split(',')[0]) == TableRow.Key(name),
            column => $"{column + 1}" == name,
        ];
        return tests.Select(test => Array.FindAll(columns, column => test(column.Index))).FirstOrDefault(found => found.Length > 0) switch
        {
            [var only] => only,
            null => throw layout.Fault($"there is no column {Table.Quote(name)}. Give --column one of these: {List(layout, columns)}"),
            var several => throw layout.Fault(
                $"{Table.Quote(name)} is ambiguous: give --column the number {string.Join(" or ", several.Select(one => one.Index + 1))}"),
        };
    }

    /// <param name="wanted">What the user's unit measures.</param>
    public Candidate Likeliest(Candidate[] columns, Quantity? wanted)
    {
        Candidate[] numeric = [.. columns.Where(column => Values(column).Any() || MayBeEmptyAtFirst(column))];
        return Rivals(numeric, wanted) switch
        {
            [var only] => only,
            [] => throw layout.Fault($"no column holds global irradiance, watts or lux. {NameOne}: {List(layout, columns)}"),
            var several => throw layout.Fault($"the column to read is ambiguous. {NameOne}: {List(layout, several)}"),
        };
    }

    private static string List(Layout layout, Candidate[] columns) => layout.List(columns.Select(column => column.Index));

    // The columns with the best claim, and any that cast doubt on it.
    private Candidate[] Rivals(Candidate[] numeric, Quantity? wanted) => Candidate.Best(numeric, wanted) switch
    {
        // A table's only column is read, unless it may be some other radiation.
        [] when numeric is [var only] && (wanted is not null || only.Unit?.Quantity != Quantity.Irradiance) => numeric,
        [] => [.. numeric.Where(column => column.Role == Role.Unknown)],

        // A unit alone is a weak claim, beside a column that has no unit and runs like the sun.
        [{ IsLight: false } only] when wanted != Quantity.Power => [only, .. numeric.Where(MayBeUnlabelledSun)],

        // Much that is not sunlight is called radiation and has its unit.
        [{ Role: Role.Light, Unit.Quantity: Quantity.Irradiance } only] when !Vocabulary.MeansIrradiance(only.Text) =>
            [only, .. numeric.Where(column => LacksOnlyAUnit(column, only))],
        var best => best,
    };

    private IEnumerable<double> Values(Candidate column) =>
        sample.Select(new ValueCells(layout, column.Index).Find).OfType<double>().Where(double.IsFinite);

    private bool MayBeEmptyAtFirst(Candidate column) => column.Unit is not null && !Vocabulary.SpeaksOfUnit(layout.Header[column.Index]);

    private bool MayBeUnlabelledSun(Candidate column) => column is { Role: Role.Unknown, Unit: null } && RunsLikeTheSun(column);

    private bool LacksOnlyAUnit(Candidate column, Candidate winner)
    {
        if (column is not { IsLight: true, Unit: null } || UnitText.HasAny(column.Text))
        {
            return false;
        }

        return Vocabulary.HasFirmLightWord(column.Text) || (!Vocabulary.HasFirmLightWord(winner.Text) && RunsLikeTheSun(column));
    }

    private bool RunsLikeTheSun(Candidate column) =>
        Values(column).Count(value => value is >= DarkestWattsPerM2 and <= 0) >= LeastNightRows
        && Values(column).Max() is > Unit.DimWattsPerM2 and < Unit.MostWattsPerM2;
}
