using System.Text.Json;
using HarvestNode.Node.Lines;
using HarvestNode.Node.Loop;
using HarvestNode.Tests.Field.Serial;
using HarvestNode.Tests.Support;

namespace HarvestNode.Tests.Field.Flashing;

/// <summary>What a flashing that goes well does, and how the node confirms it.</summary>
public sealed class FlashTests : FlashBench
{
    [SkippableTheory]
    [InlineData(StandInNanoff.QuadS3, "2MB", "40MHz", "ESP32_S3_QUAD", "0x1B0000", 921_600)]
    [InlineData(StandInNanoff.QuadS3, "undetermined", "40MHz", "ESP32_S3_QUAD", "0x1B0000", 921_600)]
    [InlineData(StandInNanoff.QuadS3, "8MB", "40MHz", "ESP32_S3_OCTAL", "0x1B0000", 921_600)]
    [InlineData("ESP32-S3 (ESP32-S3-PICO-1 (LGA56) (revision v0.2))", "8MB", "40MHz", "ESP32_S3_OCTAL", "0x1B0000", 921_600)]
    [InlineData("ESP32 (ESP32-D0WD-V3 (revision v3.1))", "undetermined", "40MHz", "ESP32_REV3", "0x1E0000", 921_600)]
    [InlineData("ESP32 (ESP32-D0WDQ6 (revision v1.0))", "undetermined", "40MHz", "ESP32_REV0", "0x1E0000", 921_600)]
    [InlineData("ESP32 (ESP32-D0WDQ6 (revision v1.0))", "undetermined", "26MHz", "ESP32_PSRAM_XTAL26_REV0", "0x1E0000", 921_600)]
    [InlineData("ESP32 (ESP32-D0WDR2-V3 (revision v3.1))", "undetermined", "40MHz", "ESP32_PSRAM_REV3", "0x1E0000", 921_600)]
    [InlineData("ESP32 (ESP32-PICO-D4 (revision v1.0))", "undetermined", "40MHz", "ESP32_PICO", "0x1E0000", 115_200)]
    public async Task FindsTheTargetDeploysEverythingAndIsConfirmed(
        string chip, string psram, string crystal, string target, string address, int consoleBaud)
    {
        (Nanoff.Chip, Nanoff.Psram, Nanoff.Crystal) = (chip, psram, crystal);
        (Nanoff.OnBoard, Nanoff.Published) = (new SampleRuntime(target, "1.2.3.1"), new SampleRuntime(target));
        Cli run = await FlashWell();
        Assert.Contains($"runs version {Banner.Version} with plan {PlanCrc}", run.Output, StringComparison.Ordinal);
        Assert.Equal(consoleBaud, HeardAtBaud);
        string loader = $"--baud|{(target == "ESP32_PICO" ? 1_500_000 : 921_600)}";
        Assert.Equal(
            [
                "--version",
                $"--platform|esp32|--devicedetails|--serialport|{Port}|--baud|115200",
                $"--updatearchive|--archivepath|runtime|--target|{target}",
                $"--deploy|--target|{target}|--serialport|{Port}|--image|blank.bin|--address|{address}"
                    + $"|--backuppath|.|--backupfile|backup.bin|{loader}",
                $"--update|--target|{target}|--serialport|{Port}|--fwversion|1.2.3.4|--fromarchive|--archivepath|runtime"
                    + $"|--nobackupconfig|--verbosity|minimal|{loader}",
                $"--nanodevice|--devicedetails|--serialport|{Port}",
                "--filedeployment|deploy.json",
                $"--nanodevice|--deploy|--serialport|{Port}|--image|HarvestNode.bin",
            ],
            Nanoff.Calls.Select(call => call.Replace("|--suppressnanoffversioncheck", "", StringComparison.Ordinal)));
        JsonElement list = JsonElement.Parse(Nanoff.Deployed("deploy.json"));
        Assert.Equal(Port, list.GetProperty("serialport").GetString());
        Assert.Equal(
            [@"I:\plan.bin", @"I:\time.bin"],
            list.GetProperty("files").EnumerateArray().Select(file => file.GetProperty("DestinationFilePath").GetString()));
        Assert.Equal(File.ReadAllBytes(PlanPath), Nanoff.Deployed("plan.bin"));
        Assert.Equal(Samples.Image(), Nanoff.Deployed("HarvestNode.bin"));
    }

    [SkippableFact]
    public async Task TakesAnotherTargetThatTheChipCanRun()
    {
        (Nanoff.Psram, Nanoff.Published) = ("undetermined", new SampleRuntime("ESP32_S3_OCTAL"));
        await FlashWell("--target", "ESP32_S3_OCTAL");
        Assert.Contains(Nanoff.Calls, call => call.StartsWith("--update|--target|ESP32_S3_OCTAL", StringComparison.Ordinal));
    }

    [SkippableFact]
    public async Task KeepsARuntimeThatMatchedAndPrefersItToANewerOneThatWouldNot()
    {
        await FlashWell();
        Scratch.Write("runtimes/ESP32_S3_QUAD-1.2.3.8.zip", new SampleRuntime("ESP32_S3_QUAD", "1.2.3.8", 0x0BADF00D).Package());
        Scratch.Write("runtimes/ESP32_S3_QUAD-1.2.3.9.zip", Nanoff.Published.Package()[..^9]);
        Nanoff.Failing = "--updatearchive*";
        Cli run = await FlashWell();
        Assert.Contains("1.2.3.9.zip cannot be read", run.Error, StringComparison.Ordinal);
        Assert.Equal(2, Nanoff.Calls.Count(call => call.Contains("--fwversion|1.2.3.4|--fromarchive", StringComparison.Ordinal)));
    }

    [SkippableFact]
    public async Task InstallsAVersionThatIsTooOldForNanoffToFetchFirstIfToldTo()
    {
        Cli run = await FlashWell("--runtime-version", "1.1.1.1", "--unchecked-runtime");
        Assert.Contains("checked only on the board", run.Error, StringComparison.Ordinal);
        Assert.Contains(Nanoff.Calls, call => call.Contains("--fwversion|1.1.1.1|--nobackupconfig", StringComparison.Ordinal));
    }

    [SkippableFact]
    public async Task HearsAKeptRuntimeAtItsOwnSpeed()
    {
        (Nanoff.Chip, Nanoff.Psram) = ("ESP32 (ESP32-D0WD-V3 (revision v3.1))", "undetermined");
        Nanoff.OnBoard = Nanoff.Published = new SampleRuntime("ESP32_PICO");
        await FlashWell("--keep-runtime");
        Assert.Equal(115_200, HeardAtBaud);
    }

    [SkippableFact]
    public async Task HearsAnS3ThatIsFlashedOverItsOwnUsbOnAnAdapter()
    {
        await FlashWell("--console", Scratch.PathOf("adapter"));
        Assert.Equal(115_200, HeardAtBaud);
    }

    [SkippableFact]
    public async Task WaitsForAPortThatASleepingNodeHasTakenAway()
    {
        PseudoTerminal.SkipUnlessAvailable();
        string[] arguments = ["flash", PlanPath, "--port", Port, "--image", Scratch.Write("a.bin", Image), "--nanoff", Nanoff.Install()];
        AssertFails(Cli.Run([.. arguments, "--seconds", "0.1"]), "press RESET", "no such serial port", "Nothing was written");
        Task<Cli> flash = OwnThread.Run(() => Cli.Run([.. arguments, "--target", "ESP32_REV3"]));
        while (Nanoff.Calls.Length < 2 && !flash.IsCompleted)
        {
            await Task.Delay(10);
        }

        using var awake = new PseudoTerminal(Port);
        (await flash).AssertBadInput("the board has an ESP32-S3");
    }

    [SkippableFact]
    public async Task TheRealNodeLoopConfirmsItAndObeysTheCommandFile()
    {
        string scenario = Scratch.Write("bench.json", """
            { "channel": { "bandwidth_hz": 1000, "noise_w_per_hz": 1e-12, "path_loss_db": [70, 75] },
              "arrivals": [ { "time_s": 0, "energy_j": 1, "bits": [800, 800] } ] }
            """);
        Assert.Equal(0, Cli.Run("plan", scenario, "-o", PlanPath).ExitCode);
        Cli run = await Flash(RunNode, "--dump-journal", "--self-test", "--keep-runtime", "--log", Scratch.PathOf("node.log"));
        Assert.True(run.ExitCode == 0, run.Error);
        string log = File.ReadAllText(Scratch.PathOf("node.log"));
        Assert.All([$"plan={PlanCrc}", ",dump,", "item=solve"], phrase => Assert.Contains(phrase, log, StringComparison.Ordinal));
        Assert.DoesNotContain(Nanoff.Calls, call => call.StartsWith("--update", StringComparison.Ordinal));
    }

    [SkippableFact]
    public async Task AsksAgainWhileTheBoardBootsAndExpectsNoTimeFromAReceiver()
    {
        Nanoff.BootingCalls = 1;
        Cli run = await Flash(board => new LineWriter(board)
            .Begin("boot").AddText("version", Banner.Version).AddText("plan", PlanCrc).AddText("role", "receiver").End());
        Assert.True(run.ExitCode == 0, run.Error);
    }

    [SkippableFact]
    public async Task DistrustsAnOldPlan() =>
        AssertFails(await Flash(board => Boot(board, Banner.Version, "0BADF00D")), $"holds plan 0BADF00D, not {PlanCrc}");

    [SkippableFact]
    public async Task DistrustsAnOldImage() =>
        AssertFails(await Flash(board => Boot(board, "0.9.0", PlanCrc)), $"runs version 0.9.0, not {Banner.Version}");
}
