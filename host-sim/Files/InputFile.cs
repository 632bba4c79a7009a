namespace HarvestNode.Files;

/// <summary>Opens users' files, with one size limit and one set of messages.</summary>
public static class InputFile
{
    public const int MaxBytes = 256 << 20;

    public static FileStream Open(string path)
    {
        try
        {
            FilesInUse.AddInput(path);
            return Directory.Exists(path)
                ? throw new InputException(path, "is a folder, not a file")
                : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InputException(path.Length > 0 ? path : "\"\"", "no such file");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(path, $"cannot be read: {error.Message}");
        }
    }

    /// <summary>The whole of a file or pipe, up to <see cref="MaxBytes"/>.</summary>
    public static ReadOnlyMemory<byte> ReadBytes(string path)
    {
        using FileStream file = Open(path);
        return ReadBytes(path, file);
    }

    /// <summary>A text file as UTF-8 without a byte-order mark, whether it was saved as UTF-8, UTF-16 or Latin-1.</summary>
    public static ReadOnlyMemory<byte> ReadUtf8(string path) => InputText.Open(path).ToUtf8();

    /// <summary>A file's length, which is 0 for a pipe or a device.</summary>
    internal static int KnownLength(string path, FileStream file)
    {
        long length = file.CanSeek ? file.Length : 0;
        return length <= MaxBytes ? (int)length : throw TooLarge(path);
    }

    internal static ReadOnlyMemory<byte> ReadBytes(string path, FileStream file)
    {
        using var bytes = new MemoryStream(KnownLength(path, file));
        byte[] chunk = new byte[1 << 16];
        for (int count; (count = file.Read(chunk)) > 0;)
        {
            if (bytes.Length + count > MaxBytes)
            {
                throw TooLarge(path);
            }

            bytes.Write(chunk, 0, count);
        }

        return bytes.GetBuffer().AsMemory(0, (int)bytes.Length);
    }

    private static InputException TooLarge(string path) => new(path, $"is larger than the limit of {MaxBytes >> 20} MiB");
}
