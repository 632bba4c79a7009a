namespace HarvestNode.Field.Gateway.Mqtt;

/// <summary>What MQTT allows in a topic. The wildcard + stands for one whole level, and # for all the last levels.</summary>
public static class TopicRules
{
    private const int LongestText = 1000;

    /// <summary>Whether topics to publish on may start so. Those that start with $ are the broker's own.</summary>
    public static bool IsPrefix(string text) => IsPlain(text) && !text.StartsWith('$') && !HasWildcard(text);

    /// <summary>Whether it can be subscribed to.</summary>
    public static bool IsFilter(string text)
    {
        string[] levels = text.Split('/');
        bool wildcardsStandAlone = levels.All(level => level.Length == 1 || !HasWildcard(level));
        return IsPlain(text) && wildcardsStandAlone && !levels.SkipLast(1).Contains("#");
    }

    private static bool IsPlain(string text) => text.Length is > 0 and <= LongestText && !text.Any(char.IsControl);

    private static bool HasWildcard(string text) => text.AsSpan().ContainsAny('+', '#');
}
