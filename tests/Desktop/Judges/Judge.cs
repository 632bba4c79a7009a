using System.Diagnostics;
using System.Text;
using System.Text.Json;
using HarvestNode.Tests.Support;

namespace HarvestNode.Tests.Judges;

/// <summary>One run of a script in tests/Judges. A test that asks for one is skipped when its program is missing.</summary>
internal sealed record Judge(int ExitCode, string Output, string Error)
{
    /// <summary>The interpreter itself. What stands on the PATH may be a version manager's script, which is slow to start.</summary>
    private static readonly Lazy<string> Python = new(() =>
        Start(new ProcessStartInfo(Programs.Require(Programs.PythonName), ["-c", "import sys; print(sys.executable)"])).Output.Trim());

    public JsonElement Result => ExitCode < 2 && Output.Length > 0 ? JsonElement.Parse(Output) : throw new InvalidOperationException(Error);

    /// <summary>The rules that were broken, each once.</summary>
    public string[] Broken =>
        [.. Result.GetProperty("breaches").EnumerateArray().Select(breach => breach.GetProperty("rule").GetString()!).Distinct()];

    public static Judge OfAir(string frames, string region, params string[] options) =>
        Run(Python.Value, "check-air.py", [frames, "--region", region, .. options]);

    public static Judge OfFrames(string frames, params string[] options) => RunWithLoraPacket("check-frames.js", [frames, .. options]);

    public static Judge OfTshark(string frames, params string[] options)
    {
        Programs.Require("tshark");
        return RunWithLoraPacket("check-tshark.js", [frames, .. options]);
    }

    /// <summary>The same, with a stand-in for tshark that lies in this folder.</summary>
    public static Judge OfTsharkIn(string folder, string frames) => RunWithLoraPacket("check-tshark.js", [frames], folder);

    /// <summary>Lets a test skip before a long simulation, and not after it.</summary>
    public static void RequireLoraPacket() => Skip.IfNot(
        Directory.Exists(Repository.PathOf("tests", "Judges", "node_modules", "lora-packet")),
        "lora-packet is missing. Run `npm ci` in tests/Judges.");

    public void AssertKept() => Assert.True(ExitCode == 0, Error + Output[..Math.Min(Output.Length, 2000)]);

    public void AssertBroken(string rule)
    {
        Assert.Equal([rule], Broken);
        Assert.Equal(1, ExitCode);
    }

    private static Judge RunWithLoraPacket(string script, string[] arguments, string? path = null)
    {
        RequireLoraPacket();
        return Run(Programs.Require("node"), script, arguments, path);
    }

    private static Judge Run(string program, string script, string[] arguments, string? path = null)
    {
        var start = new ProcessStartInfo(program, [Repository.PathOf("tests", "Judges", script), .. arguments, "--json"]);
        start.Environment["PATH"] = path ?? Environment.GetEnvironmentVariable("PATH");
        return Start(start);
    }

    private static Judge Start(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        start.StandardOutputEncoding = start.StandardErrorEncoding = Encoding.UTF8;
        start.Environment["PYTHONUTF8"] = "1";
        using Process process = Process.Start(start)!;
        Task<string> error = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return new Judge(process.ExitCode, output, error.Result);
    }
}
