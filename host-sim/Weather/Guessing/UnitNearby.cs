using HarvestNode.Files.Tables;
using HarvestNode.Weather.Rows;

namespace HarvestNode.Weather.Guessing;

/// <summary>Finds a unit that a logger states away from its column's name: in a column of units, or in the lines above.</summary>
internal static class UnitNearby
{
    public static Unit? Find(Layout layout, Candidate light, Candidate[] columns)
    {
        if (layout.IsPublished || UnitText.HasAny(layout.Label(light.Index)))
        {
            return null;
        }

        // Of several columns of units, the light's own stands to its right.
        int[] ofUnits = [.. columns.Select(column => column.Index).Where(column => Vocabulary.SpeaksOfUnit(layout.Header[column]))];
        ofUnits = ofUnits.Contains(light.Index + 1) ? [light.Index + 1] : ofUnits;
        string[] texts = [.. ofUnits.SelectMany(column => layout.Rows.Select(row => row[column]).Distinct()), .. Above(layout, light)];
        Unit[] units = [.. texts.Select(UnitText.StatedIn).OfType<Unit>().Where(Fits).Distinct()];
        bool hasNoOtherOwner = columns.All(column => column == light || ofUnits.Contains(column.Index));
        return units switch
        {
            [var only] => only,
            [] when hasNoOtherOwner && texts.FirstOrDefault(UnitText.IsUnconvertible) is string other =>
                throw LightColumn.AskForUnit(layout, light, $"is not known, since the file says {Table.Quote(other)}"),
            [] => null,
            _ => throw LightColumn.AskForUnit(
                layout, light, $"is ambiguous, since the file names {string.Join(" and ", units.Select(unit => unit.Name))}"),
        };

        bool Fits(Unit unit) => light.Implied is Unit implied ? unit.Quantity == implied.Quantity
            : !light.IsLight || unit.Quantity != Quantity.Power;
    }

    private static IEnumerable<string> Above(Layout layout, Candidate light) =>
        layout.Table.Head.TakeWhile(row => row.Line < layout.Header.Line).SelectMany(row => UnitTextsIn(row, light.Index));

    // All of a line that speaks of units, or else a cell over the column's name that holds a unit and no amount.
    private static IEnumerable<string> UnitTextsIn(TableRow row, int column)
    {
        if (Vocabulary.SpeaksOfUnit(row[0]))
        {
            return row.Cells.SelectMany(cell => cell.Split(',', ';'));
        }

        string over = row[column];
        bool isBareUnit = UnitText.StatedIn(over) is not null && !over.Any(char.IsWhiteSpace) && !char.IsDigit(over[0]);
        return row.Width > 1 && isBareUnit ? [over] : [];
    }
}
