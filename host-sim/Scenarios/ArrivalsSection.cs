namespace HarvestNode.Scenarios;

/// <summary>Reads the <c>arrivals</c> list, and puts rows from any source in time order.</summary>
internal static class ArrivalsSection
{
    /// <summary>Nearly four years of one-minute rows.</summary>
    public const int MaxRows = 2_000_000;

    public const double LatestSeconds = 1e12;
    public const double LargestAmount = 1e18;

    public static ArrivalRow[] Read(JsonPlace? list, RowShape shape) => list?.Length() > MaxRows
        ? throw list.Fault($"has {list.Length():N0} rows, and the limit is {MaxRows:N0}")
        : [.. list?.Items().Select(row => ReadRow(row, shape)) ?? []];

    /// <param name="rows">In the file's order. They are sorted in place.</param>
    /// <param name="queues">The length of each row's bits.</param>
    /// <param name="channel">The channel whose path losses the rows may change. Null when none does.</param>
    public static Arrivals InTimeOrder(ArrivalRow[] rows, int queues, Channel? channel = null)
    {
        // Path losses do not add up, so of those at one instant the last in the file holds.
        Dictionary<double, double[]> lossesFrom = [];
        foreach (ArrivalRow row in rows.Where(row => row.PathLossDb is not null))
        {
            lossesFrom[row.TimeSeconds] = row.PathLossDb!;
        }

        Array.Sort(rows, ArrivalRow.Compare);
        var arrivals = new Arrivals(rows.Length + 1, queues);
        foreach (ArrivalRow row in rows)
        {
            arrivals.Add(row.TimeSeconds, row.EnergyJoules, row.Bits);
            if (lossesFrom.Remove(row.TimeSeconds, out double[]? losses))
            {
                arrivals.ChangeChannel(row.TimeSeconds, channel!.WithPathLoss(losses));
            }
        }

        return arrivals;
    }

    private static ArrivalRow ReadRow(JsonPlace row, RowShape shape)
    {
        row.Only("time_s", "energy_j", "bits", "path_loss_db");
        return new ArrivalRow(
            row.Required("time_s").Number(0, LatestSeconds),
            row.Optional("energy_j")?.Number(0, LargestAmount) ?? 0,
            row.Optional("bits")?.OneEach(shape.Queues, shape.QueueWord, bits => bits.Number(0, LargestAmount)) ?? new double[shape.Queues],
            row.Optional("path_loss_db")?.OneEach(shape.Receivers, "receiver", ChannelSection.ReadLoss));
    }
}
