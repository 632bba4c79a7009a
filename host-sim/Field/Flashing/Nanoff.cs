using System.ComponentModel;
using System.Diagnostics;
using System.Text.RegularExpressions;

namespace HarvestNode.Field.Flashing;

/// <summary>Runs nanoFramework's flasher in a folder that holds its files, never through a shell.</summary>
internal sealed partial class Nanoff(string program, string folder, Action<string> note)
{
    private const string Install = $"Install it with: dotnet tool install --global nanoff --version {Flasher.NanoffVersion}";

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(15);

    private readonly Lock turn = new();
    private Process? running;
    private bool isStopped;

    public string PathOf(string name) => Path.Combine(folder, name);

    public void Put(string name, ReadOnlySpan<byte> bytes)
    {
        lock (turn)
        {
            ThrowIfStopped();
            File.WriteAllBytes(PathOf(name), bytes);
        }
    }

    /// <summary>The version, which must be of the pinned series.</summary>
    public string RequireVersion()
    {
        string printed = Run(["--version"]);
        Match version = VersionNumber().Match(printed);
        return version.Success && Flasher.NanoffVersion.StartsWith(version.Groups["series"].Value, StringComparison.Ordinal)
            ? version.Value
            : throw new FailureException($"{program} is not nanoff {Flasher.NanoffVersion}: it calls itself '{printed}'. {Install}");
    }

    /// <summary>Returns all that nanoff printed. An exit code of zero proves nothing, so an error in the text fails too.</summary>
    public string Run(FlashStep step)
    {
        note(step.Title);
        return Run(step.Arguments);
    }

    /// <summary>
    /// Ends the call that is running, and refuses further calls and files. Left running, nanoff would hold the port. On Windows it would
    /// also keep its folder from being deleted, and the backup from being moved.
    /// </summary>
    public void Stop()
    {
        lock (turn)
        {
            isStopped = true;
            running?.Kill(entireProcessTree: true);
            running?.WaitForExit();
        }
    }

    private void ThrowIfStopped()
    {
        if (isStopped)
        {
            throw new FailureException("nanoff was stopped");
        }
    }

    private string Run(IReadOnlyList<string> arguments)
    {
        lock (turn)
        {
            ThrowIfStopped();
            running = Start(arguments);
        }

        try
        {
            return Await(running, arguments);
        }
        finally
        {
            lock (turn)
            {
                running.Dispose();
                running = null;
            }
        }
    }

    private static string Await(Process process, IReadOnlyList<string> arguments)
    {
        process.StandardInput.Close();
        Task<string> output = process.StandardOutput.ReadToEndAsync(), errors = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(Patience))
        {
            process.Kill(entireProcessTree: true);
        }

        process.WaitForExit();
        string printed = (output.Result + errors.Result).ReplaceLineEndings("\n");
        printed = ProgressLine().Replace(printed, "").Trim();
        return process.ExitCode == 0 && !Complaint().IsMatch(printed)
            ? printed
            : throw new FailureException($"nanoff {string.Join(' ', arguments)} failed (exit code {process.ExitCode}):\n{printed}");
    }

    [GeneratedRegex(@"(?<series>\d+\.\d+\.)\d+")]
    private static partial Regex VersionNumber();

    [GeneratedRegex(@"^((Error )?E\d{4}\b|(Error|Exception) deploying|No operation was performed)", RegexOptions.Multiline)]
    private static partial Regex Complaint();

    // A backup prints thousands of these.
    [GeneratedRegex(@"^(Reading flash\.\.\. |Writing at 0x).*\n", RegexOptions.Multiline)]
    private static partial Regex ProgressLine();

    private Process Start(IReadOnlyList<string> arguments)
    {
        try
        {
            // A bare name is looked up on the PATH.
            return Process.Start(new ProcessStartInfo(Path.GetFileName(program) == program ? program : Path.GetFullPath(program), arguments)
            {
                WorkingDirectory = folder,
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            })!;
        }
        catch (Exception error) when (error is Win32Exception or InvalidOperationException)
        {
            throw new FailureException($"{program} cannot be started. {Install}", error);
        }
    }
}
