using System.Diagnostics;

namespace HarvestNode.Tests.Device;

/// <summary>Runs a program on the nanoCLR host that the NANOCLR setting names.</summary>
internal static class NanoClr
{
    // Generics and [,] arrays hang the runtime, so a run must end some time.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(10);

    private static string Host => Environment.GetEnvironmentVariable("NANOCLR") ?? "";

    public static void SkipWithoutTools(NanoBuild build)
    {
        Skip.If(Host.Length == 0, "NANOCLR is not set.");
        bool hasProcessor = !string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NF_MDP_MSBUILDTASK_PATH"));
        Skip.If(build.PeFiles.Length == 0 && !hasProcessor, "Neither NF_MDP_MSBUILDTASK_PATH nor UseMetadataProcessorPackage is set.");
        Assert.True(build.PeFiles.Length > 0, $"{build.Folder} has no .pe files. Build again now that NF_MDP_MSBUILDTASK_PATH is set.");
    }

    /// <summary>The lines printed until the program ends, or until one of them is the last that matters.</summary>
    public static List<string> Run(IEnumerable<string> peFiles, Func<string, bool>? isLast = null)
    {
        string[] files = [.. peFiles.OrderBy(file => Path.GetFileName(file) != "mscorlib.pe")];

        // The official tool wants a verb. A bare host refuses one, and may go by the same name.
        if (Path.GetFileNameWithoutExtension(Host).Equals("nanoclr", StringComparison.OrdinalIgnoreCase))
        {
            Outcome withVerb = Start(["run", "--assemblies", .. files], isLast);
            bool ranTests = withVerb.Lines.Exists(line => line.StartsWith("Test ", StringComparison.Ordinal));
            if (ranTests || !withVerb.Failed)
            {
                return withVerb.Lines;
            }
        }

        return Start(files, isLast).Lines;
    }

    private static Outcome Start(string[] arguments, Func<string, bool>? isLast)
    {
        using Process process =
            Process.Start(new ProcessStartInfo(Host, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        using var watchdog = new Timer(_ => process.Kill(entireProcessTree: true), null, Patience, Timeout.InfiniteTimeSpan);
        Task<string> errors = process.StandardError.ReadToEndAsync();
        List<string> lines = [];
        while (process.StandardOutput.ReadLine() is { } line)
        {
            lines.Add(line);
            if (isLast?.Invoke(line) == true)
            {
                process.Kill(entireProcessTree: true);
                return new Outcome(lines, Failed: false);
            }
        }

        process.WaitForExit();
        lines.AddRange(errors.Result.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries));
        lines.Add($"(exit code {process.ExitCode})");
        return new Outcome(lines, Failed: process.ExitCode != 0);
    }

    private sealed record Outcome(List<string> Lines, bool Failed);
}
