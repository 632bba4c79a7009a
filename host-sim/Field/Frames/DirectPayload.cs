namespace HarvestNode.Field.Frames;

internal enum DirectContent
{
    Messages,
    Bulk,
    Call,
}

/// <summary>What a decrypted uplink of the direct link holds for its owner.</summary>
/// <param name="Data">A row of pieces, or bulk data without its place in the stream. A call has none.</param>
internal readonly record struct DirectPayload(DirectContent Content, ReadOnlyMemory<byte> Data)
{
    // Each kind of content has a port for each receiver, from the first of these on.
    private const int MessagesPort = 101, BulkPort = 111, CallPort = 121, PortsOfAKind = 8;

    // These bytes are for the receiver board alone.
    private const int SteeringBytes = 2;
    private const int PlaceBytes = 4;

    /// <summary>Null for a port that the direct link does not use, and for a payload that is too short.</summary>
    public static DirectPayload? Of(int? port, byte[] payload) => port switch
    {
        >= MessagesPort and < MessagesPort + PortsOfAKind => After(SteeringBytes, DirectContent.Messages, payload),
        >= BulkPort and < BulkPort + PortsOfAKind => After(SteeringBytes + PlaceBytes, DirectContent.Bulk, payload),
        >= CallPort and < CallPort + PortsOfAKind => new DirectPayload(DirectContent.Call, default),
        _ => null,
    };

    private static DirectPayload? After(int headerBytes, DirectContent content, byte[] payload) =>
        payload.Length >= headerBytes ? new DirectPayload(content, payload.AsMemory(headerBytes)) : null;
}
