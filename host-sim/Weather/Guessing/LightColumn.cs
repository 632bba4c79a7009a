using HarvestNode.Files.Tables;
using HarvestNode.Weather.Rows;

namespace HarvestNode.Weather.Guessing;

/// <summary>The column that is read as a file's light or power, and its unit.</summary>
/// <param name="Parts">The column, or the columns whose sum is read.</param>
/// <param name="Unit">Their unit.</param>
/// <param name="Kind">Which light it is.</param>
internal sealed record LightColumn(Candidate[] Parts, Unit Unit, LightKind Kind)
{
    /// <summary>Neither the file nor the user gives the unit, and only the name suggests it.</summary>
    public bool IsUnitImplied { get; init; }

    /// <summary>Each column that has a name and is not the time, with what its name, the legend and its cells say of it.</summary>
    public static Candidate[] Candidates(Layout layout, int[] timeColumns)
    {
        TableRow[] sample = [.. layout.Table.Head.Where(row => row.Line > layout.Header.Line)];
        return
        [
            .. Enumerable.Range(0, layout.Header.Width).Except(timeColumns).Where(column => layout.Label(column).Length > 0)
                .Select(column => Candidate.Of(column, $"{layout.Label(column)} {UnitInCells(column)}".Trim(), layout.Legend[column])),
        ];

        string? UnitInCells(int column) =>
            sample.Select(row => NumberText.WithUnit(row[column])?.Unit).FirstOrDefault(unit => unit is not null) is string text
                ? UnitText.InCell(text)?.Name ?? text
                : null;
    }

    public static LightColumn Choose(Layout layout, Candidate[] columns, ReadingHints hints, List<string> notes)
    {
        Unit? given = hints.GivenUnit;
        Candidate[] usual = [.. layout.Columns.SelectMany(index => columns.Where(column => column.Index == index))];
        Candidate[] parts = hints.Column switch
        {
            string name => [ColumnChoice.Named(layout, columns, name)],
            null when usual.Length > 0 => usual,
            null => [new ColumnChoice(layout).Likeliest(columns, given?.Quantity)],
        };
        string label = Table.Quote(layout.Label(parts[0].Index));
        if (given is not null && parts[0].Stated is Unit stated && given != stated)
        {
            notes.Add($"the column {label} says {stated.Name}, but was read as {given.Name}, as asked");
        }

        LightKind kind = layout.Light is LightKind known && parts.SequenceEqual(usual) ? known : KindByName(parts[0]);
        Unit? unit = given ?? parts[0].Stated ?? UnitNearby.Find(layout, parts[0], columns);
        return new LightColumn(parts, unit ?? parts[0].Implied ?? throw AskForUnit(layout, parts[0], "is not known"), kind)
        {
            IsUnitImplied = unit is null,
        };
    }

    public static InputException AskForUnit(Layout layout, Candidate column, string cause) => layout.Fault(
        $"the unit of {Table.Quote(layout.Label(column.Index))} {cause}. "
        + $"Give --unit {ReadingHints.InScenario}: {string.Join(", ", ReadingHints.Units)}");

    /// <summary>The readers of its cells. A dashboard may write 950 W/m² in one cell and 1.02 kW/m² in the next.</summary>
    public ValueCells[] Cells(Layout layout)
    {
        Dictionary<string, double?> scales = [];
        return [.. Parts.Select(part => new ValueCells(layout, part.Index) { ScaleOf = ScaleOf })];

        double? ScaleOf(string text) => scales.TryGetValue(text, out double? scale) ? scale : scales[text] = InOwnUnit(text);
    }

    private static LightKind KindByName(Candidate column)
    {
        if (column.IsPartOfLight)
        {
            return LightKind.Component;
        }

        return column.Role == Role.Tilted || Vocabulary.SaysPanelPlane(column.Text) ? LightKind.Tilted : LightKind.GlobalHorizontal;
    }

    private double? InOwnUnit(string text) =>
        UnitText.InCell(text) is Unit other && (other.Quantity, other.IsAmount) == (Unit.Quantity, Unit.IsAmount)
            ? other.Scale / Unit.Scale
            : null;
}
