using HarvestNode.Files;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Storage;
using HarvestNode.Scenarios;
using HarvestNode.Scenarios.Plans;
using HarvestNode.Simulation.Board;
using HarvestNode.Tests.Simulation;
using HarvestNode.Tests.Support;

namespace HarvestNode.Tests.Scenarios.Stores;

public class StoreSettingsTests
{
    private const string Heltec = """ "board": { "preset": "heltec-v3" } """;

    /// <summary>A cell's label gives its energy as its charge times its nominal voltage.</summary>
    [Theory]
    [InlineData(""" "kind": "lipo", "mah": 100 """, 0.1 * 3600 * 3.8, 0.02)]
    [InlineData(""" "kind": "lifepo4", "mah": 600 """, 0.6 * 3600 * 3.2 * 0.92, 0.03)]
    [InlineData(""" "mah": 100, "curve_v": [3.1, 4.1] """, 0.1 * 3600 * 3.6, 1e-9)]
    [InlineData(""" "kind": "supercapacitor", "farads": 10 """, 5 * (4.2 * 4.2 - 3.1 * 3.1), 1e-9)]
    [InlineData(""" "kind": "lithium-ion-capacitor", "farads": 250 """, 125 * (3.8 * 3.8 - 3.1 * 3.1), 1e-9)]
    [InlineData(""" "kind": "lithium-ion-capacitor", "mah": 90 """, 125 * (3.8 * 3.8 - 3.1 * 3.1), 0.01)]
    public void TheUsableEnergyFollowsFromTheLabelAndTheBoardsVoltages(string store, double joules, double share)
    {
        Scenario scenario = Read($$"""{{Heltec}}, "store": { {{store}} }""");
        Assert.Equal(joules, scenario.Board.StorageJoules, share * joules);
        Assert.Equal(scenario.Board.StorageJoules, scenario.Limits.StorageJoules);
    }

    [Theory]
    [InlineData(""" "kind": "lipo", "mah": 100 """, 0.05)]
    [InlineData(""" "kind": "lifepo4", "mah": 100, "self_discharge": 0.1 """, 0.1)]
    public void ABatteryLeftAloneLosesItsSelfDischargeInAMonth(string store, double share)
    {
        BoardSettings board = Read($$"""{{Heltec}}, "store": { {{store}} }""").Board;
        var cell = new Store(board, new TruthSettings(), initialCharge: 0.55);
        cell.Drain(30 * 86_400, harvestWatts: 0, loadWatts: 0);
        Assert.Equal(share, cell.LeakedJoules / board.StorageJoules, share / 8);
    }

    [Fact]
    public void ACapacitorLeftAloneLosesThatShareOfItsVoltage()
    {
        var capacitor = new Store(Read(""" "store": { "farads": 10, "self_discharge": 0.3 } """).Board, new TruthSettings(), 1);
        capacitor.Drain(30 * 86_400, harvestWatts: 0, loadWatts: 0);
        Assert.Equal(5 * 0.7, capacitor.Volts, 1e-9);
    }

    [Fact]
    public void ThePlanCarriesTheCurveToTheNode()
    {
        Scenario scenario = Read($$"""{{Heltec}}, "traffic": { "bits_per_day": [1, 1] }""");
        byte[] file = PlanBuilder.Build(scenario, new PlanOptions()).Bytes;
        BoardFigures board = new PlanFile(new MemoryStorage().Put(NodeFiles.Plan, file)).Plan.Board;

        // Half of a LiPo's charge is left at 3.84 V, and the lower half holds a little less of the energy.
        Assert.Equal(0.48, board.StoreJoules(3.84) / board.CapacityJoules, 0.01);
        Assert.Equal(3.84, board.StoreVolts(board.StoreJoules(3.84)), 1e-12);
        Assert.Equal(scenario.Board.StorageJoules, board.CapacityJoules, 1e-9);
        Assert.Equal((GaugeKind.Adc, 4.9, 0), (board.Gauge, board.DividerRatio, board.StoreJoules(3)));
    }

    [Fact]
    public void TheFrozenScenarioAndPlanOfABatteryOpen()
    {
        BoardSettings given = Scenario.Load(Repository.PathOf("tests", "Desktop", "Scenarios", "Samples", "version-2-battery.json")).Board;
        byte[] file = File.ReadAllBytes(Repository.PathOf("tests", "Desktop", "Node", "Samples", "battery-v2", NodeFiles.Plan));
        Plan plan = new PlanFile(new MemoryStorage().Put(NodeFiles.Plan, file)).Plan;

        // Each half of the charge, 180 C, comes at the mean voltage of its half of the curve.
        Assert.All([given.Curve!, plan.Board.Curve!], curve => Assert.Equal(180 * 3.5 + 180 * 4, curve.JoulesAt(4.2), 1e-9));
        Assert.Equal((GaugeKind.Adc, 0.01, 5), (plan.Board.Gauge, plan.Board.GaugeNoiseVolts, plan.Board.DividerRatio));
        Assert.Equal((1, 0), (plan.Pins[Pin.StoreAdc], plan.WindowEpochs));
    }

    [Fact]
    public void JoulesSizeTheBoardsOwnKindOfStore()
    {
        BoardSettings board = Read($$"""{{Heltec}}, "node": { "storage_j": 140 }""").Board;
        Assert.Equal(140, board.Curve!.JoulesAt(4.2), 1e-9);
    }

    [Fact]
    public void AStoreThatIsMostlyFullBeforeTheNodeStartsGetsAWarning()
    {
        Scenario scenario = Read(""" "board": { "preset": "reference" }, "store": { "kind": "lithium-ion-capacitor", "farads": 30 } """);
        Assert.Contains("72.79% full", new NodeDesign(scenario, harvestFlows: true).Warnings[^1], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(""" "store": { "kind": "lipo", "farads": 1 } """, "store.farads", "Give its \"mah\"")]
    [InlineData(""" "store": { "farads": 1, "mah": 1 } """, "store.farads", "either")]
    [InlineData(""" "store": { "kind": "lipo" } """, "store", "needs a size")]
    [InlineData(""" "store": { "farads": 1, "curve_v": [1, 2] } """, "store.curve_v", "has no curve")]
    [InlineData(""" "store": { "kind": "lipo", "mah": 1, "curve_v": [4, 3] } """, "store.curve_v", "above the one before")]
    [InlineData(""" "store": { "farads": 1 }, "node": { "storage_j": 1 } """, "node.storage_j", "Leave out one")]
    [InlineData(""" "store": { "kind": "lipo", "mah": 1 }, "board": { "full_v": 5 } """, "board", "between 3.27 and 4.2 V")]
    [InlineData(""" "store": { "kind": "lifepo4", "mah": 1 }, "board": { "preset": "reference" } """, "board", "restart_v < full_v")]
    public void AStoreThatCannotBeIsRefusedAtItsKey(string sections, string place, string cause)
    {
        string message = Assert.Throws<InputException>(() => Read(sections)).Message;
        Assert.Contains(place, message, StringComparison.Ordinal);
        Assert.Contains(cause, message, StringComparison.Ordinal);
    }

    private static Scenario Read(string sections) => Examples.Read($"{{ {Examples.PaperChannel}, {sections} }}");
}
