using System.Diagnostics;
using HarvestNode.Tests.Field.Gateway;
using HarvestNode.Tests.Field.Serial;
using HarvestNode.Tool.Commands;

namespace HarvestNode.Tests.Field.Flashing;

public sealed class InterruptionTests : FlashBench
{
    [SkippableFact]
    public async Task ASignalEndsNanoffAndLeavesTheBackupAlone()
    {
        using var usb = new PseudoTerminal(Port);
        Nanoff.Hanging = "'--update|'*";
        string temporary = Directory.CreateDirectory(Scratch.PathOf("temporary")).FullName;
        string[] arguments =
        [
            typeof(Terminal).Assembly.Location, "flash", PlanPath, "--port", Port, "--image", Scratch.Write("image.bin", Image),
            "--nanoff", Nanoff.Install(), "--runtimes", Scratch.PathOf("runtimes"),
        ];
        using Process flash = Process.Start(
            new ProcessStartInfo("dotnet", arguments) { RedirectStandardError = true, Environment = { ["TMPDIR"] = temporary } })!;
        GatewayBench.Await(() => Nanoff.HangingProcess is not null || flash.HasExited);

        Mosquitto.Execute("sh", "-c", $"kill -TERM {flash.Id}");
        string error = await flash.StandardError.ReadToEndAsync();

        string backup = Assert.Single(Directory.GetFiles(temporary, "*.bin", SearchOption.AllDirectories));
        Assert.Contains($"--restore \"{backup}\"", error, StringComparison.Ordinal);
        Assert.True(Nanoff.FirstFlash.AsSpan().SequenceEqual(File.ReadAllBytes(backup)));
        Assert.Throws<ArgumentException>(() => Process.GetProcessById(Nanoff.HangingProcess!.Value));
    }
}
