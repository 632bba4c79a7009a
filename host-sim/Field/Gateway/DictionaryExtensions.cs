namespace HarvestNode.Field.Gateway;

internal static class DictionaryExtensions
{
    /// <summary>The key's value. A key that has none gets a new, empty one.</summary>
    public static TValue GetOrAdd<TKey, TValue>(this Dictionary<TKey, TValue> values, TKey key)
        where TKey : notnull
        where TValue : new() => values.TryGetValue(key, out TValue? value) ? value : values[key] = new TValue();
}
