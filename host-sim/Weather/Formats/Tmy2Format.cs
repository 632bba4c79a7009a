using System.Text.RegularExpressions;
using HarvestNode.Files.Tables;
using HarvestNode.Weather.Rows;
using HarvestNode.Weather.Timing;

namespace HarvestNode.Weather.Formats;

/// <summary>NREL's TMY2. Its fields have fixed places. Hours run from 1 to 24 and end their interval, in local standard time.</summary>
internal static partial class Tmy2Format
{
    // Places count from 0, which is a space.
    private static readonly (string Name, int Start, int Length)[] Fields =
    [
        ("year", 1, 2), ("month", 3, 2), ("day", 5, 2), ("hour", 7, 2), ("GHI (Wh/m2)", 17, 4), ("DNI (Wh/m2)", 23, 4),
        ("DHI (Wh/m2)", 29, 4), ("illuminance (100 lux)", 35, 4), ("dry bulb (0.1 C)", 67, 4), ("snow depth (cm)", 133, 3),
    ];

    public static Layout? Recognise(Table table)
    {
        if (table.FirstOfHead(row => Station().IsMatch(string.Join(' ', row.Cells).Trim())) is not TableRow first)
        {
            return null;
        }

        GroupCollection station = Station().Match(string.Join(' ', first.Cells).Trim()).Groups;
        IEnumerable<TableRow> rows = table.Lines.Select((line, at) => Cut(at + 1, line)).Where(row => row.Width > 0);
        return new Layout("TMY2", table.With(rows), new TableRow(first.Line, [.. Fields.Select(field => field.Name)]))
        {
            Stamps = StampPlace.End,
            OffsetSeconds = (int)(Number("zone") * Harvest.HourSeconds),
            Site = Site.At(Angle("lat", station["ns"].Value == "S"), Angle("lon", station["ew"].Value == "W")),
            Columns = [4],
            Time = new TimeColumns(
                [0, 1, 2, 3], row => Stamp.On(Stamp.Field(row[0]), Stamp.Field(row[1]), Stamp.Field(row[2]), Stamp.Field(row[3]) * 3600)),
        };

        double Number(string name) => NumberText.Value(station[name].Value) ?? 0;

        double Angle(string name, bool isNegative) => (isNegative ? -1 : 1) * (Number(name) + Number($"{name}Minutes") / 60);
    }

    private static TableRow Cut(int number, string line)
    {
        string text = line is [>= '0' and <= '9', ..] ? $" {line}" : line;
        return new TableRow(
            number, [.. Fields.Where(at => at.Start + at.Length <= text.Length).Select(at => text.Substring(at.Start, at.Length).Trim())]);
    }

    [GeneratedRegex(
        @"^[0-9]{1,6} .*\s(?<zone>[-+]?(1[0-4]|0?[0-9]))\s+(?<ns>[NS])\s*(?<lat>[0-9]+)\s+(?<latMinutes>[0-9]+)"
        + @"\s+(?<ew>[EW])\s*(?<lon>[0-9]+)\s+(?<lonMinutes>[0-9]+)\s+-?[0-9]+$")]
    private static partial Regex Station();
}
