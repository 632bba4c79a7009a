using System.Diagnostics;
using HarvestNode.Tests.Support;
using HarvestNode.Tool.Commands;

namespace HarvestNode.Tests.Field;

/// <summary>For what only a process of its own can show: signals and kills.</summary>
internal static class ChildProcess
{
    /// <summary>How to start harvestnode, with its output and errors redirected.</summary>
    public static ProcessStartInfo Tool(IEnumerable<string> arguments) =>
        new(Programs.Dotnet, [typeof(Terminal).Assembly.Location, .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,

            // Such a process is too short-lived to gain from measuring its code.
            Environment = { ["DOTNET_TieredPGO"] = "0" },
        };

    /// <summary>Sends SIGTERM, which Windows does not have.</summary>
    public static void Terminate(Process process) => Run("sh", "-c", $"kill -TERM {process.Id}");

    /// <summary>Runs a program to its end, and requires success.</summary>
    public static void Run(string program, params string[] arguments)
    {
        using Process run = Process.Start(program, arguments);
        run.WaitForExit();
        Assert.Equal(0, run.ExitCode);
    }
}
