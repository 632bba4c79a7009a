using System.Diagnostics;
using HarvestNode.Tests.Support;
using HarvestNode.Tool.Commands;
using HarvestNode.Weather;

namespace HarvestNode.Tests.Weather;

public sealed class LongFileTests
{
    // Quotes, Latin-1 and every column that is read beside the light, in nearly the largest file that is allowed.
    [Fact]
    public async Task MillionsOfRowsFitInHalfAGibibyte()
    {
        const int rows = 4_700_000;
        const int heapBytes = 512 << 20;
        using var scratch = new Scratch();
        using (var file = new StreamWriter(scratch.PathOf("long.csv"), append: false, System.Text.Encoding.Latin1, 1 << 20))
        {
            file.Write("time,ghi,dni,dhi,air (°C),snow depth (cm)\n");
            for (int minute = 0; minute < rows; minute++)
            {
                file.Write($"\"{new DateTime(2015, 1, 1).AddMinutes(minute):s}\",{minute % 2 * 120}.00,700.25,180.25,-3.75,0\n");
            }
        }

        string tool = typeof(Terminal).Assembly.Location;
        using Process run = Process.Start(new ProcessStartInfo(Programs.Dotnet, [tool, "forecast", scratch.PathOf("long.csv")])
        {
            Environment = { ["DOTNET_GCHeapHardLimit"] = $"{heapBytes:X}" },
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        string[] said = await Task.WhenAll(run.StandardOutput.ReadToEndAsync(), run.StandardError.ReadToEndAsync());
        await run.WaitForExitAsync();

        Assert.True(run.ExitCode == 0, said[1]);
        Assert.Contains($"Total      {rows} Wh/m2", said[0]);
    }

    [Fact]
    public void AFileThatIsAlsoTheForecastIsReadOnceAndThinned()
    {
        const int rows = 1_200_000;
        using var scratch = new Scratch();
        string path = scratch.Write("long.csv", "time_s,W\n" + string.Concat(Enumerable.Range(0, rows).Select(at => $"{at},{at % 2}\n")));
        List<string> told = [];

        WeatherSeries[] read = WeatherFile.ReadAll([path, path], new ReadingHints(), Assert.Fail, told.Add);

        Assert.Same(read[0], read[1]);
        Assert.Contains("were averaged into", Assert.Single(told));
        Assert.Equal((rows / 2, rows), (read[0].Count, read[0].DurationSeconds));
        Assert.Equal([0.5], read[0].Levels.Distinct());
    }
}
