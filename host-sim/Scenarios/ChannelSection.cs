using HarvestNode.Weather.Links;

namespace HarvestNode.Scenarios;

/// <summary>Reads the <c>channel</c> section. Its ranges are far wider than any radio, and keep every product finite.</summary>
internal static class ChannelSection
{
    public const double LargestLossDb = LinkTrace.LargestLossDb;

    private const double LargestDeviationDb = 30;

    public static Channel Read(JsonPlace section)
    {
        section.Only("bandwidth_hz", "noise_w_per_hz", "path_loss_db", "fading_db", "shadowing_db");
        double bandwidth = section.Required("bandwidth_hz").Number(1e-6, 1e15);
        double noise = section.Required("noise_w_per_hz").Number(1e-40, 1e12);
        IEnumerable<JsonPlace> losses = section.Required("path_loss_db").Items(Channel.MaxReceivers, "receivers");
        return new Channel(bandwidth, noise, [.. losses.Select(ReadLoss)]);
    }

    public static Fading ReadFading(JsonPlace section) => new(
        section.Optional("fading_db")?.Number(0, LargestDeviationDb) ?? 0,
        section.Optional("shadowing_db")?.Number(0, LargestDeviationDb) ?? 0);

    public static double ReadLoss(JsonPlace loss) => loss.Number(0, LargestLossDb);
}
