using HarvestNode.Files;
using HarvestNode.LoRaWan;
using HarvestNode.Node.Plans;
using HarvestNode.Scenarios;
using HarvestNode.Scenarios.Keys;
using HarvestNode.Scenarios.Plans;
using HarvestNode.Tests.Support;

namespace HarvestNode.Tests.Scenarios.Radios;

public class LoRaWanDesignTests
{
    private const string Streams = """
        "streams": [
          { "name": "alarm", "bytes": 12, "kind": "poisson", "period_s": 86400, "worth": 50, "lifetime_s": 60, "confirmed": true },
          { "name": "reading", "bytes": 24, "period_s": 900, "lifetime_s": 900 }
        ],
        """;

    private static readonly NodeKeys JoinOnly = new(new JoinKeys(5, 6, new byte[16]));
    private static readonly NodeKeys SessionOnly = new(7, new byte[16], new byte[16]);

    /// <summary>A usual sensor.</summary>
    internal static PackedPlan Plan(string radio, string loss = "125", string streams = Streams, PlanOptions? options = null)
    {
        using var scratch = new Scratch();
        string path = scratch.Write("node.json", $$"""
            {
              "channel": { "bandwidth_hz": 125000, "noise_w_per_hz": 2e-20, "path_loss_db": [{{loss}}], "fading_db": 3 },
              "node": { "storage_j": 140 }, "board": { "preset": "reference" }, "pins": { "preset": "reference", "event": 18 },
              "harvester": { "panel_area_cm2": 10, "sky": { "days": 2 } }, {{streams}}
              "radio": { "kind": "single-chip", {{radio.Replace('\'', '"')}} }
            }
            """);
        return PlanBuilder.Build(Scenario.Load(path), options ?? new PlanOptions());
    }

    [Fact]
    public void APlanHasOneModeOneFrameAnUplinkAndWarnsOfTheWellKnownKeys()
    {
        PackedPlan packed =
            Plan("'protocol': 'lorawan', 'region': 'us915', 'sub_band': 2, 'adr': false, 'window_margin_s': 0.02, 'network': 9");
        var settings = LoRaWanSettings.Unpack(packed.Plan.RadioSettings);

        Assert.Equal((RadioKind.LoRaWan, 1, 1), (packed.Plan.Radio, packed.Plan.AirModes.Length, packed.Plan.AcknowledgedFrames));
        Assert.Equal([true, false], packed.Plan.Streams.Select(stream => stream.IsConfirmed));
        Assert.Equal((LoRaWanRegion.Us915, 2, false), (settings.Region, settings.SubBand, settings.UsesAdr));
        Assert.Equal((20_000, 9, 0), (settings.WindowMarginMicroseconds, settings.Identity!.DeviceEui, settings.Identity.JoinEui));
        Assert.Equal("HarvestNode join"u8, settings.Identity.AppKey);
        Assert.Contains(packed.Warnings, warning => warning.Contains("well-known keys", StringComparison.Ordinal));
    }

    [Fact]
    public void ALongerPathGetsASlowerModeAndAWiderMarginCostsMore()
    {
        const string radio = "'protocol': 'lorawan', 'region': 'eu868'";
        Assert.Equal((242, 51), (Plan(radio).Plan.AirModes[0].FrameBytes, Plan(radio, "150").Plan.AirModes[0].FrameBytes));
        Assert.True(Plan(radio + ", 'window_margin_s': 0.3").Plan.Board.BurstJoules > Plan(radio).Plan.Board.BurstJoules + 0.05);
    }

    [Fact]
    public void TheFirstCostsCountTheDelayThatAJoinGives()
    {
        const string radio = "'protocol': 'lorawan', 'region': 'eu868'", late = radio + ", 'window_delay_s': 5";
        BoardFigures usual = Plan(radio).Plan.Board, delayed = Plan(late).Plan.Board;

        Assert.Equal(usual.BurstSeconds + 4, delayed.BurstSeconds, 0.1);
        Assert.InRange(delayed.BurstJoules / usual.BurstJoules, 2, 3);
        Assert.Equal(usual.BurstJoules, Plan(late + ", 'activation': 'abp'").Plan.Board.BurstJoules);
    }

    [Fact]
    public void ActivationFollowsTheKeyFileUnlessTheScenarioSaysOtherwise()
    {
        Assert.Equal(5, Settings("", JoinOnly).Identity!.DeviceEui);
        Assert.Equal(7u, Settings("", SessionOnly).FixedSession!.Address);
        Assert.Equal(72u, Settings(", 'activation': 'abp'").FixedSession!.Address);
        Assert.Contains("needs dev_eui", Assert.Throws<InputException>(() => Settings(", 'activation': 'otaa'", SessionOnly)).Message);
        Assert.Contains("needs a fixed session", Assert.Throws<InputException>(() => Settings(", 'activation': 'abp'", JoinOnly)).Message);

        static LoRaWanSettings Settings(string more, params NodeKeys[] keys) => LoRaWanSettings.Unpack(
            Plan("'protocol': 'lorawan', 'region': 'eu868'" + more, options: new PlanOptions { Keys = keys }).Plan.RadioSettings);
    }

    [Theory]
    [InlineData("'adr': true", "needs \"region\"")]
    [InlineData("'region': 'other'", "radio.region")]
    [InlineData("'region': 'eu868', 'frequency_hz': 868.1e6", "frequency_hz: does not apply")]
    [InlineData("'region': 'eu868', 'duty_limit': 0.01", "set uplink_s_per_day")]
    [InlineData("'region': 'as923', 'sub_band': 1", "only us915 and au915")]
    [InlineData("'region': 'au915', 'sub_band': 9", "sub_band: must be")]
    [InlineData("'region': 'eu868', 'max_power_dbm': 15", "at most 14 dBm")]
    [InlineData("'region': 'eu868', 'antenna_gain_db': 30", "at least -9 dBm")]
    [InlineData("'region': 'eu868', 'activation': 'join'", "radio.activation")]
    [InlineData("'region': 'eu868', 'window_margin_s': 50", "window_margin_s: must be")]
    [InlineData("'region': 'eu868', 'downlinks_per_day': 0", "downlinks_per_day: a join takes a downlink")]
    [InlineData("'region': 'eu868', 'downlinks_per_day': 2.5", "whole number")]
    [InlineData("'region': 'eu868', 'window_delay_s': 16", "window_delay_s: must be")]
    public void AKeyThatDoesNotApplyIsRefusedByName(string keys, string cause) =>
        AssertRefused(cause, () => Plan("'protocol': 'lorawan', " + keys));

    [Fact]
    public void WhatLoRaWanCannotServeIsRefused()
    {
        const string radio = "'protocol': 'lorawan', 'region': 'as923'";
        AssertRefused("no bulk data", () => Plan(radio, streams: ""));
        AssertRefused("one receiver", () => Plan(radio, loss: "120, 130"));
        AssertRefused("out of reach", () => Plan(radio, loss: "150"));
        AssertRefused("Check channel.noise_w_per_hz, channel.path_loss_db and radio.region", () => Plan(radio, loss: "150"));
        AssertRefused("no receiver to plan", () => Plan(radio, options: new PlanOptions { Receiver = 0 }));
        AssertRefused("adr: applies only with", () => Plan("'protocol': 'direct', 'adr': true"));
    }

    private static void AssertRefused(string cause, Func<object> plan) =>
        Assert.Contains(cause, Assert.Throws<InputException>(plan).Message);
}
