using System;
using HarvestNode.Node.Bytes;
using HarvestNode.Node.Ports;

namespace HarvestNode.Node.Storage;

/// <summary>What a command file asks for. Command files store these numbers.</summary>
[Flags]
internal enum NodeCommands
{
    None = 0,
    DumpJournal = 1,
    SelfTest = 2,

    /// <summary>Begin the plan anew, as at its first boot. The journal is kept.</summary>
    Restart = 4,
}

/// <summary>
/// A deployed file that holds one number, and that the node deletes as it reads it. The host has no other way to reach a node.
/// </summary>
/// <remarks>
/// It is "HNTM" for a time or "HNCM" for commands, a u16 version, the number as an i64, and a CRC.
/// </remarks>
internal static class OneShotFile
{
    public const int Bytes = 18;
    public const long Absent = -1;
    public const long Damaged = -2;

    private const int Version = 1;

    /// <summary>"HNTM".</summary>
    private const int TimeMagic = 0x4D544E48;

    /// <summary>"HNCM".</summary>
    private const int CommandMagic = 0x4D434E48;

    public static byte[] PackTime(long unixMilliseconds) => Pack(TimeMagic, unixMilliseconds);

    public static byte[] PackCommands(NodeCommands commands) => Pack(CommandMagic, (int)commands);

    /// <summary>Unix milliseconds, <see cref="Absent"/> or <see cref="Damaged"/>.</summary>
    public static long TakeTime(IStorage storage, ByteReader scratch) => Take(storage, NodeFiles.Time, TimeMagic, scratch);

    /// <summary><see cref="NodeCommands"/>, <see cref="Absent"/> or <see cref="Damaged"/>.</summary>
    public static long TakeCommands(IStorage storage, ByteReader scratch) => Take(storage, NodeFiles.Command, CommandMagic, scratch);

    private static byte[] Pack(int magic, long value)
    {
        ByteWriter writer = new(new byte[Bytes]);
        writer.Int32(magic);
        writer.UInt16(Version);
        writer.Int64(value);
        writer.Seal(0);
        return writer.Buffer;
    }

    // The file goes before it is acted on. After a power cut in between, a time is lost, which is safe; applied days late it would
    // be wrong.
    private static long Take(IStorage storage, string name, int magic, ByteReader reader)
    {
        if (storage.Length(name) < 0)
        {
            return Absent;
        }

        int length = storage.Read(name, 0, reader.Buffer, 0, Bytes + 1);
        storage.Delete(name);
        bool sound = length == Bytes && reader.OpenSealed(0, Bytes) && reader.Int32() == magic && reader.UInt16() == Version;
        long value = sound ? reader.Int64() : Damaged;
        return value < 0 ? Damaged : value;
    }
}
