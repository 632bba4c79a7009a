namespace HarvestNode.Scenarios;

/// <summary>Reads the <c>node</c> section.</summary>
internal static class NodeSection
{
    private const int MaxModes = 1000;

    private const double Largest = ArrivalsSection.LargestAmount;

    public static NodeLimits Read(JsonPlace? section, int receivers)
    {
        section?.Only("storage_j", "max_power_w", "amplifier_efficiency", "circuit_power_w", "idle_power_w", "modes");
        return new NodeLimits
        {
            StorageJoules = section?.Optional("storage_j")?.NotNegative() ?? NodeLimits.Unlimited,
            MaxPowerWatts = section?.Optional("max_power_w")?.NotNegative() ?? NodeLimits.Unlimited,
            AmplifierEfficiency = section?.Optional("amplifier_efficiency")?.Number(1e-9, 1) ?? 1,
            CircuitPowerWatts = section?.Optional("circuit_power_w")?.Number(0, Largest) ?? 0,
            IdlePowerWatts = section?.Optional("idle_power_w")?.Number(0, Largest) ?? 0,
            Modes = section?.Optional("modes") is { } modes ? ReadModes(modes, receivers) : null,
        };
    }

    private static RadioMode[] ReadModes(JsonPlace list, int receivers)
    {
        var names = new HashSet<string>();
        return [.. list.Items(MaxModes, "modes").Select(mode =>
        {
            JsonPlace name = mode.Only("name", "draw_w", "rate_bps", "max_loss_db").Required("name");
            double[] rates = mode.Required("rate_bps").OneEach(receivers, "receiver", rate => rate.Number(0, Largest));
            double[]? reach = mode.Optional("max_loss_db")?.OneEach(receivers, "receiver", ChannelSection.ReadLoss);
            return names.Add(name.Text())
                ? new RadioMode(name.Text(), mode.Required("draw_w").Number(0, Largest), rates, reach)
                : throw name.Fault($"an earlier mode is also called \"{name.Text()}\"");
        })];
    }
}
