using System.Security.Cryptography;

namespace HarvestNode.Field.Gateway;

/// <summary>Where a gateway keeps its state and its outbox. Without a folder of the user's, it is a temporary one with no state.</summary>
/// <remarks>
/// state.bin is "HNGW", a little-endian u16 version, the body that <see cref="GatewayRun"/> writes, and the SHA-256 of all that.
/// It holds readings in plain, and no key.
/// </remarks>
internal sealed class StateFolder : IDisposable
{
    private const ushort Version = 2;
    private const int HeaderBytes = 6;

    // The lock on the user's folder. A temporary one has none.
    private readonly FileStream? folderLock;
    private readonly Interruption? removal;

    /// <param name="outlivesSignal">Whether the run goes on after Ctrl-C, to empty its outbox.</param>
    public StateFolder(string? path, bool outlivesSignal)
    {
        if (path is null)
        {
            Folder = Directory.CreateTempSubdirectory("harvestnode-").FullName;
            removal = outlivesSignal ? null : new Interruption(Remove);
            return;
        }

        Folder = path;
        if (string.IsNullOrWhiteSpace(path) || File.Exists(path))
        {
            throw new InputException($"\"{path}\"", "is no folder, and the gateway's state needs one");
        }

        OutputFile.Reserve(StatePath, madeFolder: path);
        try
        {
            // The state holds decrypted readings. On Windows the folder inherits its rights, which in a user's profile are private.
            _ = OperatingSystem.IsWindows()
                ? Directory.CreateDirectory(path)
                : Directory.CreateDirectory(path, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
            folderLock = new FileStream(Path.Join(path, "lock"), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (Exception error) when (OutputFile.Cause(error) is string cause)
        {
            throw new FailureException($"{path}: cannot be used. It may be another running gateway's state: {cause}", error);
        }
    }

    public string Folder { get; }

    private static ReadOnlySpan<byte> Magic => "HNGW"u8;

    private string StatePath => Path.Join(Folder, "state.bin");

    private string DraftPath => StatePath + ".part";

    /// <summary>A part of a state, as bytes that can be kept without being read.</summary>
    public static byte[] Bytes(Action<BinaryWriter> write)
    {
        using var bytes = new MemoryStream();
        using var state = new BinaryWriter(bytes);
        write(state);
        return bytes.ToArray();
    }

    /// <summary>Does nothing if no state has been saved.</summary>
    /// <param name="read">Takes the body, and its version.</param>
    public void Load(Action<BinaryReader, int> read)
    {
        if (!File.Exists(StatePath))
        {
            return;
        }

        byte[] bytes = File.ReadAllBytes(StatePath);
        using var state = new BinaryReader(new MemoryStream(bytes));
        bool isState = bytes.Length >= HeaderBytes + SHA256.HashSizeInBytes && Magic.SequenceEqual(state.ReadBytes(Magic.Length));
        int version = isState ? state.ReadUInt16() : 0;
        if (version > Version)
        {
            throw new InputException(StatePath, $"this release reads a gateway's state up to version {Version}. Update harvestnode");
        }

        if (!isState || !bytes.AsSpan().EndsWith(SHA256.HashData(bytes.AsSpan(..^SHA256.HashSizeInBytes))))
        {
            throw new InputException(
                StatePath, "is damaged. Restore it, or remove it to start afresh. Frames that were taken before are then taken again");
        }

        read(state, version);
    }

    /// <summary>Replaces the state whole or not at all.</summary>
    public void Save(Action<BinaryWriter> write)
    {
        if (folderLock is null)
        {
            return;
        }

        using var bytes = new MemoryStream();
        using var state = new BinaryWriter(bytes);
        state.Write(Magic);
        state.Write(Version);
        write(state);
        state.Write(SHA256.HashData(bytes.GetBuffer().AsSpan(0, (int)bytes.Length)));
        using (var draft = new FileStream(DraftPath, FileMode.Create))
        {
            bytes.WriteTo(draft);
            draft.Flush(flushToDisk: true);
        }

        OutputFile.Replace(DraftPath, StatePath);
    }

    public void Dispose()
    {
        folderLock?.Dispose();
        if (folderLock is null)
        {
            Remove();
        }

        removal?.Dispose();
    }

    private void Remove()
    {
        if (Directory.Exists(Folder))
        {
            Directory.Delete(Folder, recursive: true);
        }
    }
}
