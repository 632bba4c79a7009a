namespace HarvestNode.Field.Gateway.Outputs;

/// <summary>
/// Text that is to be added to a file. The state holds it before the file does, so a gateway that was killed can finish the job.
/// </summary>
/// <param name="Start">The file's length before.</param>
internal sealed record PendingAppend(string Path, long Start, byte[] Text)
{
    /// <summary>Creates the file if it is missing. Null for a pipe or a terminal, which has no length.</summary>
    public static long? LengthOf(string path) => With(path, file => file.CanSeek ? file.Length : (long?)null);

    public static PendingAppend Load(BinaryReader state) => new(state.ReadString(), state.ReadInt64(), state.ReadCounted());

    public void Save(BinaryWriter state)
    {
        state.Write(Path);
        state.Write(Start);
        state.WriteCounted(Text);
    }

    /// <summary>Writes what the file lacks of the text. Doing it again changes nothing.</summary>
    public void Complete() => With(Path, file =>
    {
        int written = file.CanSeek ? Written(file) : 0;
        file.Write(Text.AsSpan(written));
        file.Flush(flushToDisk: true);
        return written;
    });

    // The file is open only for a moment, so it may be moved away between two commits.
    private static T With<T>(string path, Func<FileStream, T> work)
    {
        try
        {
            using var file = new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.ReadWrite, bufferSize: 0);
            return work(file);
        }
        catch (Exception error) when (OutputFile.Cause(error) is string cause)
        {
            throw new FailureException($"{path}: cannot be written: {cause}", error);
        }
    }

    // Leaves the file at its end. One that holds something else at the start has been replaced, and gets all of the text.
    private int Written(FileStream file)
    {
        byte[] there = new byte[Math.Clamp(file.Length - Start, 0, Text.Length)];
        file.Position = Start;
        file.ReadExactly(there);
        file.Position = file.Length;
        return Text.AsSpan().StartsWith(there) ? there.Length : 0;
    }
}
