using System.Text;

namespace HarvestNode.Files;

/// <summary>Replaces a file whole or not at all: the content goes to a neighbour, which is then renamed.</summary>
public static class OutputFile
{
    private const int MostRenameTries = 10;

    private static readonly TimeSpan RenamePause = TimeSpan.FromMilliseconds(50);

    private enum Secrecy
    {
        None,
        Private,
        PrivateAndNew,
    }

    public static void Write(string path, Action<Stream> write) => Write(path, write, Secrecy.None);

    /// <summary>Writes a file that only its owner can read, from the moment it exists. A device or a pipe keeps its own rights.</summary>
    public static void WritePrivate(string path, Action<Stream> write) => Write(path, write, Secrecy.Private);

    /// <summary>Like <see cref="WritePrivate"/>, but refuses a name that is taken.</summary>
    public static void CreatePrivate(string path, Action<Stream> write) => Write(path, write, Secrecy.PrivateAndNew);

    public static void WriteText(string path, Action<TextWriter> write) => Write(path, stream =>
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true) { NewLine = "\n" };
        write(writer);
    });

    /// <summary>
    /// Refuses, before any work is done, a file that cannot be written or that this command needs for something else. It changes no file.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <param name="appends">Whether it is to be added to, which takes no right to its folder once it exists.</param>
    /// <param name="madeFolder">A folder that the command will make before it writes.</param>
    public static void Reserve(string path, bool appends = false, string? madeFolder = null)
    {
        RequireFileName(path);
        try
        {
            FilesInUse.AddOutput(path);
            var target = new FileInfo(FilesInUse.Resolve(path));
            RequireNotReadOnly(target);
            if (File.Exists(path) && (appends || MayBeDevice(path, target)))
            {
                return;
            }

            bool folderIsYetToCome = !Directory.Exists(target.DirectoryName) && !string.IsNullOrWhiteSpace(madeFolder)
                && Path.TrimEndingDirectorySeparator(FilesInUse.Resolve(madeFolder)) == target.DirectoryName;
            if (!folderIsYetToCome)
            {
                // Only trying shows whether a folder takes a new file, and whether the file system takes the name.
                string trial = target.Exists ? DraftIn(target.DirectoryName) : target.FullName;
                new FileStream(trial, FileMode.CreateNew, FileAccess.Write, FileShare.Delete, 0, FileOptions.DeleteOnClose).Dispose();
            }
        }
        catch (Exception error) when (Cause(error) is string cause)
        {
            throw Unwritable(path, cause, error);
        }
    }

    /// <summary>Renames a finished draft over a file. Windows refuses that while, say, a virus scanner reads it, so this waits.</summary>
    public static void Replace(string draft, string path)
    {
        for (int tries = 1; ; tries++)
        {
            try
            {
                File.Move(draft, path, overwrite: true);
                return;
            }
            catch (Exception error) when (OperatingSystem.IsWindows() && tries < MostRenameTries && Cause(error) is not null)
            {
                Thread.Sleep(RenamePause);
            }
        }
    }

    /// <summary>Why a write failed, without the path that .NET adds. Null when the error is of another kind.</summary>
    public static string? Cause(Exception error) => error switch
    {
        DirectoryNotFoundException or FileNotFoundException => "its folder does not exist",
        UnauthorizedAccessException => "permission is denied",
        PathTooLongException => "the name is too long",
        IOException => error.Message.Split(" : '")[0],

        // This is how .NET reports a file that outgrows the file system's limit or the process's.
        ArgumentOutOfRangeException when error.Message.Contains("too large for the file system", StringComparison.Ordinal) =>
            "it is larger than a file may be here",
        _ => null,
    };

    /// <summary>Whether it is something like /dev/null, which holds nothing that a second use could destroy.</summary>
    internal static bool IsDeviceOrPipe(string path)
    {
        var target = new FileInfo(FilesInUse.Resolve(path));
        return MayBeDevice(path, target) && !IsEmptyPlainFile(target);
    }

    private static void RequireFileName(string path)
    {
        if (string.IsNullOrWhiteSpace(path) || Path.EndsInDirectorySeparator(path) || Directory.Exists(path))
        {
            throw new InputException($"\"{path}\"", "names no file to write. Give a file's name, not a folder's");
        }
    }

    private static void RequireNotReadOnly(FileInfo target)
    {
        if (target is { Exists: true, IsReadOnly: true })
        {
            throw new IOException("it is read-only");
        }
    }

    // Devices and pipes look like empty files, and a rename would put a plain file in their place.
    private static bool MayBeDevice(string path, FileInfo target) => File.Exists(path) && target is not { Exists: true, Length: > 0 };

    private static string DraftIn(string? folder) => Path.Join(folder, $".harvestnode-{Path.GetRandomFileName()}.part");

    private static FailureException Unwritable(string path, string cause, Exception error) =>
        new(PlainText.Of($"{path}: cannot be written, and is unchanged: {cause}"), error);

    private static void Write(string path, Action<Stream> write, Secrecy secrecy)
    {
        string? draft = null;
        try
        {
            RequireFileName(path);
            var target = new FileInfo(FilesInUse.Resolve(path));
            if (secrecy == Secrecy.PrivateAndNew && File.Exists(path))
            {
                throw new InputException(path, "exists already, and is never overwritten. Choose another name");
            }

            bool mayBeDevice = MayBeDevice(path, target) && (secrecy == Secrecy.None || !IsEmptyPlainFile(target));
            draft = DraftIn(mayBeDevice ? Path.GetTempPath() : target.DirectoryName);
            using var interruption = new Interruption(() => File.Delete(draft));
            WriteDraft(draft, target, write, secrecy);
            if (mayBeDevice)
            {
                Pour(draft, path);
            }
            else if (secrecy == Secrecy.PrivateAndNew)
            {
                File.Move(draft, target.FullName, overwrite: false);
            }
            else
            {
                Replace(draft, target.FullName);
            }
        }
        catch (Exception error) when (Cause(error) is string cause)
        {
            throw Unwritable(path, cause, error);
        }
        finally
        {
            if (File.Exists(draft))
            {
                File.Delete(draft);
            }
        }
    }

    // An empty file must be replaced, not filled: others may have it open already. Only a plain file can be given a length.
    private static bool IsEmptyPlainFile(FileInfo target)
    {
        if (!target.Exists)
        {
            return false;
        }

        try
        {
            using var stream = new FileStream(target.FullName, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite);
            stream.SetLength(0);
            return true;
        }
        catch (Exception error) when (error is IOException or NotSupportedException)
        {
            return false;
        }
    }

    private static void WriteDraft(string draft, FileInfo target, Action<Stream> write, Secrecy secrecy)
    {
        RequireNotReadOnly(target);
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write, Share = FileShare.Delete };
        if (target.Exists && !OperatingSystem.IsWindows())
        {
            // A private file stays private.
            options.UnixCreateMode = target.UnixFileMode;
        }

        using FileStream stream = secrecy == Secrecy.None ? new FileStream(draft, options) : PrivateFile.Create(draft);
        write(stream);
        stream.Flush(flushToDisk: true);
    }

    // Copies into a device, a pipe or an empty file. If that fails, a file is left as empty as it was.
    private static void Pour(string draft, string path)
    {
        using FileStream source = File.OpenRead(draft), stream = new(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, 0);
        using var interruption = new Interruption(Empty);
        try
        {
            source.CopyTo(stream);
        }
        catch (Exception error) when (Cause(error) is not null)
        {
            Empty();
            throw;
        }

        void Empty()
        {
            if (stream is { CanSeek: true, Length: > 0 })
            {
                stream.SetLength(0);
            }
        }
    }
}
