namespace HarvestNode.Scenarios;

/// <summary>
/// Reads the <c>streams</c> list. Its streams are all of whole messages, for a node, or all of the rows' bits, for a solver.
/// </summary>
internal static class StreamsSection
{
    private const double ShortestLifetimeSeconds = 1e-9;

    private static readonly string[] MessageKeys =
        ["period_s", "kind", "burst_s", "gap_s", "worth", "sample_j", "confirmed", "floor", "hold_s", "fields"];

    /// <summary>The streams of whole messages, or none if no stream has <c>bytes</c>.</summary>
    public static StreamSettings[] ReadMessages(JsonPlace? list, int receivers)
    {
        static bool HasBytes(JsonPlace item) => item.Optional("bytes") is not null;
        if (list is null || !list.Items(DataStream.MaxCount, "streams").Any(HasBytes))
        {
            return [];
        }

        return [.. Named(list).Select(stream => HasBytes(stream.Item)
            ? StreamSettings.Read(stream.Item, stream.Name, ReadReceiver(stream.Item, receivers))
            : throw stream.Item.Fault("\"bytes\" is missing. Another stream has whole messages, and then all must"))];
    }

    /// <summary>The streams whose data the rows bring.</summary>
    public static DataStream[] ReadBits(JsonPlace list, int receivers) => [.. Named(list).Select(stream =>
    {
        JsonPlace item = stream.Item;
        if (item.FirstOf(MessageKeys) is { } value)
        {
            throw value.Fault(
                "this key is for a stream of whole messages, which needs \"bytes\". "
                + "Give the stream a worth_per_bit instead if its data are bits in the rows");
        }

        item.Only("name", "receiver", "worth_per_bit", "lifetime_s");
        return new DataStream(
            stream.Name,
            ReadReceiver(item, receivers),
            item.Optional("worth_per_bit")?.Number(0, ArrivalsSection.LargestAmount) ?? 1,
            item.Optional("lifetime_s")?.Number(ShortestLifetimeSeconds, ArrivalsSection.LatestSeconds) ?? NodeLimits.Unlimited);
    })];

    private static IEnumerable<(JsonPlace Item, string Name)> Named(JsonPlace list)
    {
        HashSet<string> names = [];
        foreach (JsonPlace item in list.Items(DataStream.MaxCount, "streams"))
        {
            string name = item.Optional("name")?.Text() ?? $"stream {names.Count + 1}";
            yield return names.Add(name)
                ? (item, name)
                : throw (item.Optional("name") ?? item).Fault($"an earlier stream is also called \"{name}\"");
        }
    }

    // The file counts receivers from 1, and the model from 0.
    private static int ReadReceiver(JsonPlace stream, int receivers)
    {
        JsonPlace? receiver = stream.Optional("receiver");
        int number = receiver?.Integer(1, Channel.MaxReceivers) ?? 1;
        return number <= receivers
            ? number - 1
            : throw receiver!.Fault($"there is no receiver {number}: channel.path_loss_db lists {receivers}");
    }
}
