using System.Text;
using System.Text.Json.Nodes;
using HarvestNode.Files;
using HarvestNode.Node.Loop;
using HarvestNode.Node.Plans;
using HarvestNode.Scenarios;
using HarvestNode.Simulation;
using HarvestNode.Simulation.Results;
using HarvestNode.Tests.Support;
using HarvestNode.Weather;

namespace HarvestNode.Tests.Simulation;

/// <summary>Scenarios and weather for the simulator's tests.</summary>
internal static class Examples
{
    public const string PaperChannel = """ "channel": { "bandwidth_hz": 1000, "noise_w_per_hz": 1e-12, "path_loss_db": [70, 75] } """;

    public static Scenario Read(string json) => Scenario.Read(JsonPlace.Parse("test.json", Encoding.UTF8.GetBytes(json)));

    /// <summary>
    /// field-node.json with keys of its sections replaced, such as <c>"board": { "reserve_j": 5 }</c>. Null removes a key.
    /// </summary>
    public static string FieldJson(string changes = "")
    {
        JsonNode root = JsonNode.Parse(File.ReadAllText(Repository.Example("field-node.json")))!;
        foreach ((string section, JsonNode? keys) in JsonNode.Parse($"{{{changes}}}")!.AsObject())
        {
            JsonObject target = (root[section] ??= new JsonObject()).AsObject();
            foreach ((string key, JsonNode? value) in keys!.AsObject())
            {
                target.Remove(key);
                if (value is not null)
                {
                    target[key] = value.DeepClone();
                }
            }
        }

        return root.ToJsonString();
    }

    public static Scenario FieldNode(string changes = "") => Read(FieldJson(changes));

    /// <summary>Hourly weather: a half sine from 06:00 to 18:00 with each day's own peak, in W/m².</summary>
    public static WeatherSeries Days(params double[] peaks) => new(
        Quantity.Irradiance,
        [.. Enumerable.Range(0, 24 * peaks.Length + 1).Select(hour => hour * 3600.0)],
        [.. Enumerable.Range(0, 24 * peaks.Length)
            .Select(hour => peaks[hour / 24] * Math.Max(0, Math.Sin((hour % 24 - 5.5) * Math.PI / 12)))]);

    public static void AssertEnergyBalances(EnergyAccount energy)
    {
        double income = energy.Initial + energy.Harvested;
        Assert.Equal(income, energy.Spilled + energy.Spent + energy.Final, 1e-9 * income);
    }

    /// <summary>Runs a scenario, and requires the accounts of energy and bits to balance.</summary>
    public static RunResult Run(Scenario scenario, RunOptions? options = null)
    {
        RunResult run = Simulator.Run(scenario, options ?? new RunOptions());
        EnergyAccount energy = run.Energy;
        AssertEnergyBalances(energy);
        Assert.All([energy.Final, energy.Spilled, energy.Radio, energy.Leaked], joules => Assert.True(joules >= 0));

        // The sensor takes a reading at the very end of a run.
        double lastReadingBits = scenario.Traffic.Source == SourceKind.Sensor ? 8 * SampleSensor.MessageBytes : 0;
        for (int receiver = 0; receiver < 2; receiver++)
        {
            double offered = run.OfferedBits[receiver], dropped = run.DroppedBits[receiver];
            (double aired, double rewound, double held) = run.Balances[receiver];
            double found = aired - rewound + dropped + held;
            Assert.InRange(found, offered - 8, offered + 8 + lastReadingBits);
            Assert.InRange(rewound, 0, run.BrownOuts + run.PowerCuts > 0 ? offered : 0);

            // The sent bits are the figure that users see. Of what was rewound, the node may not yet have aired all again.
            double slack = 8 + 1e-6 * aired;
            Assert.InRange(run.SentBits[receiver], aired - rewound - lastReadingBits - slack, aired + slack);
            Assert.InRange(run.SentBits[receiver], 0, offered - dropped + 8);
        }

        return run;
    }
}
