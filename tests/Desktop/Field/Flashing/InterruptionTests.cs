using System.Diagnostics;
using HarvestNode.Tests.Field.Gateway;
using HarvestNode.Tests.Field.Serial;

namespace HarvestNode.Tests.Field.Flashing;

public sealed class InterruptionTests : FlashBench
{
    [SkippableFact]
    public async Task ASignalEndsNanoffAndLeavesOnlyTheBackup()
    {
        using var usb = new PseudoTerminal(Port);
        Nanoff.Hanging = "'--update|'*";
        string temporary = Directory.CreateDirectory(Scratch.PathOf("temporary")).FullName;
        ProcessStartInfo start = ChildProcess.Tool(
        [
            "flash", PlanPath, "--port", Port, "--image", Scratch.Write("image.bin", Image),
            "--nanoff", Nanoff.Install(), "--runtimes", Scratch.PathOf("runtimes"),
        ]);
        start.Environment["TMPDIR"] = temporary;
        using Process flash = Process.Start(start)!;
        GatewayBench.Await(() => Nanoff.HangingProcess is not null || flash.HasExited);

        ChildProcess.Terminate(flash);
        string error = await flash.StandardError.ReadToEndAsync();

        string backup = Assert.Single(Directory.GetFiles(temporary, "*.bin", SearchOption.AllDirectories));
        Assert.Contains($"--restore \"{backup}\"", error, StringComparison.Ordinal);
        Assert.True(Nanoff.FirstFlash.AsSpan().SequenceEqual(File.ReadAllBytes(backup)));
        Assert.Throws<ArgumentException>(() => Process.GetProcessById(Nanoff.HangingProcess!.Value));
    }
}
