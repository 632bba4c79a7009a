using System.Text.Json;
using HarvestNode.Tests.Support;

namespace HarvestNode.Tests.Field.Reading;

/// <summary>
/// The sample is two simulated days, time-stamped, damaged and partly dumped again. Every later release must read it: never edit it.
/// </summary>
public class FrozenLogTests
{
    private static readonly string Log = Repository.PathOf("tests", "Desktop", "Field", "Samples", "version-1.log");

    [Fact]
    public void ALogOfVersion1GivesItsTotalsAndItsBoardsTrueFigures()
    {
        JsonElement report = Cli.Json("field", Log);

        Assert.Equal([19_943_504, 7_911_960], report.Longs("sent_bits"));
        Assert.Equal((88, 72, 1), (report.Number("bursts"), report.Number("records"), report.Number("missing_records")));
        Assert.Equal((2, 3), (report.Number("lines.damaged"), report.Number("lines.repeated")));
        (string Name, double Scale)[] truths = [("capacitance_f", 1.2), ("idle_w", 1.3), ("harvest_scale", 0.7), ("burst_j", 1.3)];
        Assert.All(truths, truth =>
            Assert.Equal(truth.Scale, report.Number($"fit.{truth.Name}.fitted") / report.Number($"fit.{truth.Name}.planned"), 0.05));
    }

    [Fact]
    public void ItCorrectsItsScenarioThoughThePresetHasChangedSince()
    {
        using var scratch = new Scratch();
        string next = scratch.PathOf("next.json");
        JsonElement fit = Cli.Json("field", Log, "--scenario", Repository.Example("field-node.json"), "-o", next).GetProperty("fit");
        JsonElement corrected = JsonElement.Parse(File.ReadAllText(next));

        Assert.Equal(1.2 * 140, corrected.Number("node.storage_j"), 0.05 * 140);
        double wakeJoules = corrected.Number("board.boot_w") + 0.3 * corrected.Number("board.awake_w");
        Assert.Equal(fit.Number("wake_j.fitted"), wakeJoules, fit.Number("wake_j.margin"));
        Assert.Equal(0.15 / 0.2, corrected.Number("board.awake_w") / corrected.Number("board.boot_w"), 0.001);
    }
}
