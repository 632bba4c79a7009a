using HarvestNode.Files.Tables;

namespace HarvestNode.Weather.Timing;

/// <summary>Settles whether 03/04/2024 is in March or April, from the whole file.</summary>
internal static class DateOrder
{
    // Read in the wrong order, a log leaps a month at each midnight.
    private const double ClearlyLonger = 3;

    private const string Advice = "Say which with --date-order, or with harvester.log.date_order in a scenario";

    /// <summary>The order that a column's name gives, as in "Date (MM/DD/YYYY)".</summary>
    public static FieldOrder In(string name) => TableRow.Key(name) switch
    {
        var key when key.Contains("mmddyy", StringComparison.Ordinal) => FieldOrder.Mdy,
        var key when key.Contains("ddmmyy", StringComparison.Ordinal) => FieldOrder.Dmy,
        var key when key.Contains("yymmdd", StringComparison.Ordinal) => FieldOrder.Ymd,
        _ => FieldOrder.Open,
    };

    /// <param name="table">The table, for messages.</param>
    /// <param name="rows">Its rows, in the file's order.</param>
    /// <param name="stamps">Their times.</param>
    /// <param name="given">The user's choice, which is final.</param>
    /// <param name="named">The header's claim. A spreadsheet rewrites dates and leaves the header, so the dates may overrule it.</param>
    /// <param name="notes">Takes what the user should be told.</param>
    public static FieldOrder Settle(
        Table table, List<Reading> rows, List<Stamp> stamps, string? given, FieldOrder named, List<string> notes)
    {
        FieldOrder[] orders = given switch
        {
            not null => [Enum.Parse<FieldOrder>(given, ignoreCase: true)],
            null when stamps.Exists(IsOpen) => [FieldOrder.Mdy, FieldOrder.Dmy, FieldOrder.Ymd],
            null => [FieldOrder.Ymd],
        };
        int[] firstBad = [.. orders.Select(order => stamps.FindIndex(stamp => stamp.ClockSeconds(order) is null))];
        FieldOrder[] valid = [.. orders.Where((_, at) => firstBad[at] < 0)];
        if (valid.Length == 0)
        {
            Stamp bad = stamps[firstBad.Max()];
            throw table.Fault(
                rows[firstBad.Max()].Line,
                $"{Text(bad)} is not a date" + (IsOpen(bad) ? $" in the order {given ?? "of the rows above"}" : ""));
        }

        if (valid.Length == 1 || stamps.TrueForAll(stamp => valid.All(order => stamp.ClockSeconds(order) == stamp.ClockSeconds(valid[0]))))
        {
            return valid[0];
        }

        double shortest = valid.Min(order => Travel(stamps, order));
        FieldOrder[] likely = [.. valid.Where(order => Travel(stamps, order) <= ClearlyLonger * shortest)];
        if (likely is [FieldOrder only])
        {
            return only;
        }

        if (likely.Contains(named))
        {
            return named;
        }

        // Within one day the order changes nothing but the day's name, which matters only when the start in UTC is known.
        int first = stamps.FindIndex(IsOpen);
        string cause = $"the date {Text(stamps[first])} is ambiguous: its order may be {string.Join(" or ", likely.Select(Name))}";
        if (stamps.Exists(stamp => stamp.Date != stamps[first].Date || stamp.OffsetSeconds is not null))
        {
            throw table.Fault(rows[first].Line, $"{cause}. {Advice}");
        }

        notes.Add($"{cause}. It was read as {Name(likely[0])}, which changes no amount. {Advice}");
        return likely[0];
    }

    private static bool IsOpen(Stamp stamp) => stamp is { Date: not null, Order: FieldOrder.Open };

    // The time from row to row, summed whichever way it runs.
    private static double Travel(List<Stamp> stamps, FieldOrder order) =>
        stamps.Zip(stamps.Skip(1), (stamp, next) => Math.Abs(next.ClockSeconds(order)!.Value - stamp.ClockSeconds(order)!.Value)).Sum();

    private static string Name(FieldOrder order) => order.ToString().ToLowerInvariant();

    private static string Text(Stamp stamp) => stamp.Date is var (first, second, third) ? $"{first}/{second}/{third}" : "";
}
