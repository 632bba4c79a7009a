using System.Globalization;

namespace HarvestNode.Field.Reading;

/// <summary>What a receiver board, or the reader of its log, made of a packet's origin.</summary>
internal enum PacketOrigin
{
    /// <summary>Release 1's packets have no sender and no check. Neither has a damaged packet.</summary>
    Unchecked,
    Authentic,
    Foreign,
    Forged,
    Replayed,
}

/// <summary>A receiver's line on a frame or an announcement.</summary>
/// <param name="Line">The boot's number and the line's.</param>
/// <param name="Bytes">The part of the stream that a sound frame holds. A frame of messages says its place only in release 1.</param>
internal sealed record LoggedPacket(
    (long Boot, long Number) Line, bool CrcFailed, (long Start, long End)? Bytes, double? PathLossDb, double? SnrDb)
{
    public PacketOrigin Origin { get; init; }

    /// <summary>That of an authentic frame's node.</summary>
    public uint? Address { get; init; }

    public long? Counter { get; init; }

    /// <summary>How much data it holds. Null for an announcement, and for a packet that is not sound.</summary>
    public long? Length { get; init; }

    /// <summary>The data in plain hex.</summary>
    public string? Payload { get; init; }

    /// <summary>The whole encrypted frame in hex.</summary>
    public string? Frame { get; init; }

    public bool IsRejected => Origin is PacketOrigin.Foreign or PacketOrigin.Forged or PacketOrigin.Replayed;

    public static LoggedPacket In(ConsoleLine line) => new(
        (line.Boot, line.Number),
        line.CrcFailed,
        line.Integer("seq") is long start && line.Integer("bytes") is long count ? (start, start + count) : null,
        line.Real("path_loss_db"),
        line.Real("snr_db"))
    {
        Origin = line.Text("check") switch
        {
            null => PacketOrigin.Unchecked,
            "ok" => PacketOrigin.Authentic,
            "forged" => PacketOrigin.Forged,
            "replayed" => PacketOrigin.Replayed,
            _ => PacketOrigin.Foreign,
        },
        Address = uint.TryParse(line.Text("address"), NumberStyles.AllowHexSpecifier, null, out uint address) ? address : null,
        Counter = line.Integer("counter"),
        Length = line.Integer("bytes") is >= 0 and <= int.MaxValue and long length ? length : null,
        Payload = line.Text("data"),
        Frame = line.Text("frame"),
    };
}
