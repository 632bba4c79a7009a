using System.Collections.Concurrent;

namespace HarvestNode.Files;

/// <summary>The files that one command reads and writes, so that no output of it takes the place of another file.</summary>
public static class FilesInUse
{
    // Linux gives up after as many.
    private const int MostLinks = 40;

    private static readonly StringComparer Names = OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;
    private static readonly AsyncLocal<ConcurrentQueue<Use>?> Uses = new();

    private enum Role
    {
        Input,
        Output,
    }

    /// <summary>Runs a command with a list of its own. Outside it nothing is recorded or refused.</summary>
    public static T During<T>(Func<T> command)
    {
        Uses.Value = new();
        try
        {
            return command();
        }
        finally
        {
            Uses.Value = null;
        }
    }

    /// <summary>Refuses a file that this command is to write.</summary>
    public static void AddInput(string path) => Add(path, Role.Input);

    /// <summary>The full path, with each symbolic link in it followed.</summary>
    public static string Resolve(string path) => Resolve(Path.GetFullPath(path), MostLinks);

    /// <summary>Refuses a file that this command reads, or writes for another purpose.</summary>
    internal static void AddOutput(string path) => Add(path, Role.Output);

    private static void Add(string path, Role role)
    {
        if (Uses.Value is not { } uses)
        {
            return;
        }

        var use = new Use(path, Resolve(path), role);
        Use? other = uses.FirstOrDefault(other => (use.IsOutput || other.IsOutput) && IsSameFile(use.RealPath, other.RealPath));
        if (other is not null && !OutputFile.IsDeviceOrPipe(path))
        {
            throw use.IsOutput ? Overwrites(use, other) : Overwrites(other, use);
        }

        uses.Enqueue(use);
    }

    private static InputException Overwrites(Use output, Use other)
    {
        string role = other.IsOutput ? "another output" : "an input";
        string alias = other.Path == output.Path ? "" : $", as {other.Path}";
        return new InputException(output.Path, $"is also {role} of this command{alias}, and would be overwritten. Choose another name");
    }

    private static bool IsSameFile(string first, string second) => Names.Equals(first, second) || AreHardLinks(new(first), new(second));

    // .NET does not tell which file a name leads to. But a lock that is taken under one name holds under every other.
    private static bool AreHardLinks(FileInfo first, FileInfo second)
    {
        if (!first.Exists || !second.Exists || first.Length == 0
            || (first.Length, first.LastWriteTimeUtc) != (second.Length, second.LastWriteTimeUtc))
        {
            return false;
        }

        using (FileStream? alone = TryLock(second))
        {
            if (alone is null)
            {
                return false;
            }
        }

        using FileStream? held = TryLock(first), beside = TryLock(second);
        return held is not null && beside is null;
    }

    private static FileStream? TryLock(FileInfo file)
    {
        try
        {
            return file.Open(FileMode.Open, FileAccess.Read, FileShare.None);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private static string Resolve(string path, int linksLeft)
    {
        if (Path.GetDirectoryName(path) is not string parent)
        {
            return path;
        }

        string folder = Resolve(parent, linksLeft);
        string real = Path.Join(folder, Path.GetFileName(path));
        if (new FileInfo(real).LinkTarget is not string target)
        {
            return real;
        }

        return linksLeft > 0
            ? Resolve(Path.GetFullPath(target, folder), linksLeft - 1)
            : throw new IOException("its symbolic links form a loop");
    }

    private sealed record Use(string Path, string RealPath, Role Role)
    {
        public bool IsOutput => Role == Role.Output;
    }
}
