using System.Reflection;

namespace HarvestNode.Scenarios.Plans;

/// <summary>Weighs objects as nanoCLR lays them out on an ESP32. It walks the real ones, so the figure follows the code.</summary>
internal static class EspHeap
{
    public const int BlockBytes = 12;

    private const int ArrayHeaderBytes = 24;

    /// <summary>The heap of everything that can be reached from the root, without passing through the shared objects.</summary>
    public static long Bytes(object root, params object?[] shared)
    {
        var seen = new HashSet<object?>(shared, ReferenceEqualityComparer.Instance);
        var waiting = new Stack<object?>([root]);
        long bytes = 0;
        while (waiting.TryPop(out object? item))
        {
            if (item is not null && seen.Add(item))
            {
                bytes += OwnBytes(item);
                Array.ForEach(ReferredToBy(item), waiting.Push);
            }
        }

        return bytes;
    }

    /// <summary>What the static fields of an assembly refer to. nanoCLR runs every static initialiser at boot.</summary>
    public static object?[] Statics(Assembly assembly) =>
    [
        .. assembly.GetTypes()
            .Where(type => !type.ContainsGenericParameters)
            .SelectMany(type => type.GetFields(BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic))
            .Where(field => !field.IsLiteral && !field.FieldType.IsValueType)
            .Select(field => field.GetValue(null))
            .Where(value => value is not Delegate),
    ];

    // An object takes a block for itself and one for each field. Text is UTF-8 with a closing zero.
    private static long OwnBytes(object item) => item switch
    {
        string text => ArrayBytes(text.Length + 1),
        object?[] references => ArrayBytes(BlockBytes * references.LongLength),
        Array values => ArrayBytes(Buffer.ByteLength(values)),
        _ => BlockBytes * (1 + Fields(item.GetType()).Count()),
    };

    private static long ArrayBytes(long contentBytes) => ArrayHeaderBytes + (contentBytes + BlockBytes - 1) / BlockBytes * BlockBytes;

    private static object?[] ReferredToBy(object item) => item switch
    {
        object?[] references => references,
        string or Array => [],
        _ => [.. Fields(item.GetType()).Where(field => !field.FieldType.IsValueType).Select(field => field.GetValue(item))],
    };

    private static IEnumerable<FieldInfo> Fields(Type? type) => type is null
        ? []
        : type.GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly)
            .Concat(Fields(type.BaseType));
}
