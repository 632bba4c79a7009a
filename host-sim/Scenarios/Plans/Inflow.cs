using HarvestNode.Weather;

namespace HarvestNode.Scenarios.Plans;

/// <summary>The energy and data that reach a node over a span, either in truth or in a forecast.</summary>
/// <param name="Harvest">Weather's energy, which flows. Null when all energy is listed.</param>
/// <param name="Lumps">Energy that comes at an instant.</param>
/// <param name="Data">May go on beyond the span.</param>
internal sealed record Inflow(Harvest? Harvest, IEnumerable<(double TimeSeconds, double EnergyJoules)> Lumps, IEnumerable<DataArrival> Data)
{
    // Energy and data may each have as many as a scenario.
    private const int MostRows = 2 * ArrivalsSection.MaxRows;

    /// <summary>Weather takes the place of a scenario's listed energy, all but its first charge. Its listed data stays.</summary>
    public static Inflow Of(Scenario scenario, Harvest? harvest, IEnumerable<DataArrival> traffic)
    {
        // A plan's times are whole microseconds.
        Arrivals listed = scenario.Arrivals;
        IEnumerable<(int Row, double Seconds)> rows =
            Enumerable.Range(0, listed.Count).Select(row => (row, Math.Round(listed.Times[row], 6)));
        IEnumerable<DataArrival> data = scenario.HasMessages
            ? []
            : rows.Select(at => new DataArrival(at.Seconds, listed.Bits(at.Row, 0), listed.Bits(at.Row, 1)));
        return new Inflow(
            harvest,
            rows.Take(harvest is null ? listed.Count : 1).Select(at => (at.Seconds, listed.Joules[at.Row])),
            DataArrival.Merge(data.Where(arrival => arrival.FirstBits + arrival.SecondBits > 0), traffic));
    }

    /// <summary>Where in the weather a run or a plan begins.</summary>
    public static double StartSeconds(WeatherSeries weather, double startDay) => startDay * Harvest.DaySeconds < weather.DurationSeconds
        ? startDay * Harvest.DaySeconds
        : throw new InputException("--start-day", $"is past the end of the weather, which lasts {Units.Seconds(weather.DurationSeconds)}");

    /// <summary>Each receiver's total. The data must have an end.</summary>
    public double[] OfferedBits()
    {
        double[] bits = [0, 0];
        foreach (DataArrival arrival in Data)
        {
            (bits[0], bits[1]) = (bits[0] + arrival.FirstBits, bits[1] + arrival.SecondBits);
        }

        return bits;
    }

    /// <summary>The rows of a problem or a plan, with data in whole bytes.</summary>
    /// <param name="flow">The harvest, as lumps.</param>
    /// <param name="file">The scenario, for the message when there are too many.</param>
    public Arrivals Rows(IEnumerable<(double TimeSeconds, double EnergyJoules)> flow, string file)
    {
        double[] noBits = [0, 0];
        IEnumerable<ArrivalRow> energy = Lumps.Concat(flow).Select(lump => new ArrivalRow(lump.TimeSeconds, lump.EnergyJoules, noBits));
        IEnumerable<ArrivalRow> data =
            DataArrival.InWholeBytes(Data).Select(one => new ArrivalRow(one.TimeSeconds, 0, [one.FirstBits, one.SecondBits]));
        ArrivalRow[] rows = [.. energy.Concat(data).Take(MostRows + 1)];
        return rows.Length <= MostRows
            ? ArrivalsSection.InTimeOrder(rows, queues: 2)
            : throw new InputException(
                file, $"makes over {MostRows:N0} arrivals. Use fewer --days, or a longer board.epoch_s or traffic.period_s");
    }
}
