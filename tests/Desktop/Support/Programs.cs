namespace HarvestNode.Tests.Support;

/// <summary>Finds the other programs that tests start, on any operating system.</summary>
internal static class Programs
{
    /// <summary>The host that runs these tests. It need not be on the PATH.</summary>
    public static string Dotnet { get; } = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";

    /// <summary>Python 3 has no number in its name on Windows.</summary>
    public static string PythonName { get; } = OperatingSystem.IsWindows() ? "python" : "python3";

    /// <summary>The path of a program. If it is not installed, the test skips.</summary>
    public static string Require(string name)
    {
        string? path = Find(name);
        Skip.If(path is null, $"{name} is not on the PATH.");
        return path;
    }

    /// <summary>The path of a program, named without ".exe", or null if it is not installed.</summary>
    public static string? Find(string name)
    {
        string[] folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        IEnumerable<string> candidates = OperatingSystem.IsWindows()
            ? folders.Where(folder => !HoldsStoreStubs(folder)).Select(folder => Path.Join(folder, name + ".exe"))

            // Debian keeps servers in a folder that is not on a user's PATH.
            : folders.Append("/usr/sbin").Select(folder => Path.Join(folder, name));
        return candidates.FirstOrDefault(File.Exists);
    }

    // Windows comes with a python.exe that only offers to install Python.
    private static bool HoldsStoreStubs(string folder) =>
        Path.TrimEndingDirectorySeparator(folder).EndsWith("WindowsApps", StringComparison.OrdinalIgnoreCase);
}
