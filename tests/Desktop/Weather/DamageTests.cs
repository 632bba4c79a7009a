using HarvestNode.Files;
using HarvestNode.Tests.Support;
using HarvestNode.Weather;

namespace HarvestNode.Tests.Weather;

public sealed class DamageTests
{
    private static readonly string[] Pieces =
        ["", "", ",", ";", "\n", "\"", "-", "0", "9", "24", "99999999999", "1e308", ":", "/", ".",
            "#", " ", "NaN", "null", "[", "}", "T", "é"];

    [Theory]
    [InlineData("1,A,NC,-5,36,-79,273\nDate (MM/DD/YYYY),Time (HH:MM),GHI (W/m^2)\n02/28/1996,24:00,1\n03/01/1990,01:00,2\n")]
    [InlineData("LOCATION,T,-,X,X,1,2,7,5.5\nDATA PERIODS,1,1\n1986,1,1,1,0,?,1,2,3,4,5,6,7,8.5\n1986,1,1,2,0,?,1,2,3,4,5,6,7,8.5\n")]
    [InlineData("Latitude,Time Zone\n40,-7\nYear,Month,Day,Hour,Minute,GHI\n2012,1,1,0,30,1\n2012,1,1,1,30,2\n")]
    [InlineData("utc_offset_seconds,x\n3600,1\n\ntime,shortwave_radiation\n2026-03-02T00:00,1\n2026-03-02T01:00,2\n")]
    [InlineData("""{"utc_offset_seconds": 0, "hourly": {"time": [1772406000, 1772409600], "shortwave_radiation": [1, 2]}}""")]
    [InlineData("""{"outputs": {"hourly": [{"time": "20160101:0810", "G(i)": 6}, {"time": "20160101:0910", "G(i)": 60}]}}""")]
    [InlineData("Title\ndate;lux\n1;14.3.2024 23:30;10\n2;14.3.2024 23:45;20,5\n3;15.3.2024 0:00;30\n")]
    [InlineData("time_s,W\n0,1\n60,2\n120,3\n600,4\n")]
    [InlineData("Town\n35.0 106.6 1617 m version 1\n2024 153 6 1 10 1 10.0 79.3 100.0 0\n2024 153 6 1 10 2 10.0 79.4 200.0 0\n")]
    [InlineData("94255\t2024\t1000\t0\n153\t5\t5\t12\n153\t10\t77\t12\n")]
    [InlineData(" 1 A NM -7 N 35 12 W 107 30 1710\n 74010101000000000012?0\n 74010102000000000034?0\n")]
    [InlineData("Latitude 1 Longitude 2\nGHI  (MJ/m2/day)\n-END HEADER-\nYEAR,DOY,GHI\n2018,200,22.6\n2018,201,2.5\n")]
    [InlineData("""{"geometry": {"coordinates": [1, 2]}, "properties": {"parameter": {"ghi": {"2024060106": 1, "2024060107": 2}}}}""")]
    [InlineData("entity_id,state,last_changed\nlux,1,2024-06-01T00:00Z\nlux,2,2024-06-01T01:00Z\ntemp,9 C,2024-06-01T00:00Z\n")]
    public void ADamagedFileIsReadSoundlyOrRefusedClearly(string sound)
    {
        using var scratch = new Scratch();
        var random = new Random(1);
        for (int trial = 0; trial < 100; trial++)
        {
            string text = Damaged(sound, random);
            string path = scratch.Write($"weather-{trial}.txt", text);

            Exception? error = Record.Exception(() => AssertSound(WeatherFile.Read(path, new ReadingHints())));

            Assert.True(error is null or InputException, $"{text}\n{error}");
        }
    }

    private static string Damaged(string text, Random random)
    {
        for (int edits = random.Next(1, 4); edits > 0; edits--)
        {
            int at = random.Next(text.Length + 1);
            int longestCut = random.Next(8) == 0 ? 40 : 3;
            int cut = Math.Min(text.Length - at, random.Next(longestCut));
            text = text.Remove(at, cut).Insert(at, Pieces[random.Next(Pieces.Length)]);
        }

        return text;
    }

    private static void AssertSound(WeatherSeries weather)
    {
        Assert.NotEmpty(weather.Levels);
        Assert.All(weather.Levels, level => Assert.InRange(level, 0, 1e12));
        Assert.All(weather.EdgeSeconds.Zip(weather.EdgeSeconds.Skip(1)), edges => Assert.InRange(edges.Second - edges.First, 1e-6, 1e12));
        Assert.Equal(weather.Start - weather.UtcOffset, weather.StartUtc);
        Assert.All(DailyTotals.Of(weather), period => Assert.True(double.IsFinite(period.Mean)));
    }
}
