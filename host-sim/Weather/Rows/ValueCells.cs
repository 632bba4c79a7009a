using HarvestNode.Files.Tables;

namespace HarvestNode.Weather.Rows;

/// <summary>Reads the cells of one column, and knows each way in which a file says that a value is missing.</summary>
internal sealed class ValueCells(Layout layout, int column)
{
    private static readonly double[] UsualMarks =
    [
        -99, -99.9, -99.99, -999, -999.9, -999.99, -6999, -7999, -9900, -9999, -9999.9, -32767, -32768, -99999, -999999,
    ];

    // Such a mark lies above all of its column's readings. Among larger ones, as in a log of lux, 9999 is a reading too.
    private static readonly double[] HighMarks = [9999, 9999.9, 99999, 999999];

    private readonly NumberColumn numbers = new(layout.Table, layout.Header, column);
    private readonly double[] marks = [.. UsualMarks, .. layout.MissingMarks];
    private readonly string? badFlag =
        (layout.Header[column + 1] + layout.Legend[column + 1]).Contains("flag", StringComparison.OrdinalIgnoreCase)
            ? layout.BadFlag
            : null;

    private double? highestReading;

    public int Column => column;

    public string Name => numbers.Name;

    /// <summary>What a unit inside a cell is in the column's unit, or null when it measures something else.</summary>
    public Func<string, double?> ScaleOf { get; init; } = _ => 1;

    /// <summary>The row's value, or NaN when it is missing. Any other text is refused.</summary>
    public double Read(TableRow row) => Find(row) ?? numbers.Read(row) ?? double.NaN;

    /// <summary>The row's value, NaN when it is marked as missing, or null when the cell holds no number.</summary>
    public double? Find(TableRow row)
    {
        if (badFlag is not null && row[column + 1] == badFlag)
        {
            return double.NaN;
        }

        if (numbers.Value(row[column]) is double plain)
        {
            return Unmarked(plain);
        }

        return NumberText.WithUnit(row[column]) is var (number, unit) && numbers.Value(number) is double value
            ? Unmarked(value) * ScaleOf(unit)
            : null;
    }

    private double Unmarked(double value) => marks.Contains(value) || IsHighMark(value) ? double.NaN : value;

    private bool IsHighMark(double value) => HighMarks.Contains(value) && value > (highestReading ??= HighestReading());

    private double HighestReading() => layout.Rows
        .Select(row => numbers.Value(row[column]) ?? numbers.Value(NumberText.WithUnit(row[column])?.Number ?? ""))
        .OfType<double>().Where(value => !HighMarks.Contains(value) && !marks.Contains(value)).DefaultIfEmpty().Max();
}
