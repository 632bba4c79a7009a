using System.Text.Json;
using HarvestNode.Tests.Field.Serial;
using HarvestNode.Tests.Support;

namespace HarvestNode.Tests.Field;

public class SerialTrialTests
{
    private const string BootRom = "\u00FE\0ESP-ROM:esp32s3-20210327\r\nrst:0x5 (DSLEEP),boot:0x8 (SPI_FAST_FLASH_BOOT)\r\n";

    [SkippableFact]
    public async Task TheSimulatedNodeThroughMonitorAndFieldHasTheSimulatorsTotals()
    {
        // The run ends at noon, when the node has restarted after its last cut and so has counted it.
        using var trial = new SimulatedTrial(new { days = 3.5, seed = 2, power_cuts_per_day = 1 });
        using var board = new PseudoTerminal(trial.Scratch.PathOf("tty"));
        string saved = trial.Scratch.PathOf("monitor.log");
        Task<Cli> monitor =
            OwnThread.Run(() => Cli.Run("monitor", "--port", board.Port, "--log", saved, "--quiet", "--until", "THE END"));
        foreach (string line in File.ReadLines(trial.Log).Append("THE END"))
        {
            board.Write($"{(line.Contains(",boot,", StringComparison.Ordinal) ? BootRom : "")}{line}\r\n");
        }

        Assert.Equal(0, (await monitor).ExitCode);
        (JsonElement simulated, JsonElement report) = (trial.Simulated, Cli.Json("field", saved));

        Assert.All(report.Longs("sent_bits"), bits => Assert.True(bits > 0));
        Assert.Equal(simulated.Longs("sent_bits"), report.Longs("sent_bits"));
        Assert.Equal(simulated.Number("bursts"), report.Number("bursts"));
        Assert.Equal(simulated.Number("solves"), report.Number("replans"));
        Assert.Equal(simulated.Number("brown_outs") + simulated.Number("power_cuts"), report.Number("brown_outs"));
        Assert.Equal(1, report.Number("harvest_j.actual") / simulated.Number("energy_j.harvested"), 0.1);
        Assert.Equal((0, 0), (report.Number("missing_records"), report.Number("lines.damaged")));
    }
}
