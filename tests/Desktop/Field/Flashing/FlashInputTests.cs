using HarvestNode.Field.Flashing;
using HarvestNode.Files;
using HarvestNode.Node.Loop;
using HarvestNode.Node.Plans;
using HarvestNode.Tests.Support;

namespace HarvestNode.Tests.Field.Flashing;

/// <summary>What flash checks before it touches a board.</summary>
public sealed class FlashInputTests : IDisposable
{
    private readonly Scratch scratch = new();

    // The sample images take their CRC from the reader. This is the catalogue's check value of CRC-32/CKSUM, less its last inversion.
    [Fact]
    public void AnAssemblysCrcIsTheRuntimes() => Assert.Equal(~0x765E7680u, ImageAssembly.BodyCrc([.. new byte[124], .. "123456789"u8]));

    [Fact]
    public void ADryRunPrintsTheCallsAndNeedsNeitherNanoffNorABoard()
    {
        scratch.Write(FirmwareImage.FileName, Samples.Image());
        Cli run = Flash(Samples.PlanBytes(), "--dry-run", "--image", scratch.Folder, "--runtime-version", "1.16.0.563", "--self-test");
        Assert.True(run.ExitCode == 0, run.Error);
        string port = OperatingSystem.IsWindows() ? "\"it's\"" : @"'it'\''s'";
        Assert.All(
            [$"--target ESP32_REV3 --serialport {port} --fwversion 1.16.0.563", "--address 0x1E0000", "command.bin", "mscorlib 0x1549C856"],
            phrase => Assert.Contains(phrase, run.Output, StringComparison.Ordinal));
    }

    [Fact]
    public void ADryRunNeedsNoTarget() =>
        Assert.Contains("--target TARGET", Cli.Run("flash", "--port", "COM5", "--dry-run").Output, StringComparison.Ordinal);

    [Fact]
    public void AUsersImageMayHaveAnyNameAndFurtherAssemblies()
    {
        scratch.Write("plan.bin", Samples.PlanBytes());
        Assert.Contains("holds no image", Assert.Throws<InputException>(() => FirmwareImage.Load(scratch.Folder)).Message);
        scratch.Write("Orchard.bin", [.. Samples.Image("Orchard"), .. Samples.Pe("System.Device.Pwm", 0xABF532C3)]);
        var image = FirmwareImage.Load(scratch.Folder);
        Assert.Equal((Banner.Version, 0xABF532C3), (image.Version, image.Assemblies[^1].NativeChecksum));
        scratch.Write("Vineyard.bin", Samples.Image("Vineyard"));
        Assert.Contains("Orchard.bin, Vineyard.bin", Assert.Throws<InputException>(() => FirmwareImage.Load(scratch.Folder)).Message);
    }

    [Fact]
    public void RefusesAPlanThatReadsADividerWithAnImageThatCannot()
    {
        byte[] plan = Samples.PlanBytes(plan =>
            (plan.Board.Gauge, plan.Board.DividerRatio, plan.Pins[Pin.StoreAdc]) = (GaugeKind.Adc, 2, 34));
        Flash(plan, "--dry-run", "--image", scratch.Write("a.bin", Samples.Image())).AssertBadInput("board.gauge", "-p:Adc=hardware");
        string withAdc = scratch.Write("b.bin", [.. Samples.Image(), .. Samples.Pe("System.Device.Adc", 0xE5B80F0B)]);
        Assert.Equal(0, Flash(plan, "--dry-run", "--image", withAdc).ExitCode);
    }

    [Fact]
    public void ABackupIsRestoredAlone() => Flash(Samples.PlanBytes(), "--restore", "backup.bin").AssertBadInput("--restore", "a plan");

    [Fact]
    public void SaysHowToInstallAMissingNanoff()
    {
        Cli run = Flash(Samples.PlanBytes(), "--image", scratch.Write("image.bin", Samples.Image()));
        Assert.Equal(1, run.ExitCode);
        Assert.Contains("dotnet tool install --global nanoff --version 2.5.162", run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void RefusesEveryTruncationOfAnImageAndADamagedOne()
    {
        byte[] image = Samples.Image(), damaged = Samples.Image();
        damaged[125] ^= 1;
        foreach (byte[] bytes in Enumerable.Range(0, image.Length / 4).Select(words => image[..(4 * words)]).Append(damaged))
        {
            Assert.Throws<InputException>(() => FirmwareImage.Load(scratch.Write("image.bin", bytes)));
        }
    }

    [Fact]
    public void RefusesFilesOfTheWrongKind()
    {
        Flash("{ \"channel\": {} }"u8.ToArray(), "--dry-run").AssertBadInput("plan.bin", "not a plan file", "harvestnode plan");
        Flash(Samples.PlanBytes()[..^1], "--dry-run").AssertBadInput("truncated");
        Flash(Samples.PlanBytes(), "--image", scratch.PathOf("plan.bin")).AssertBadInput("byte 0", "no nanoFramework assembly");
        Flash(Samples.PlanBytes()).AssertBadInput("--image", "dotnet publish firmware");
    }

    [Fact]
    public void RefusesAPlanWithPinsThatTheChipLacks() =>
        Flash(Samples.PlanBytes(plan => plan.Pins[Pin.SensorSda] = 8), "--dry-run")
            .AssertBadInput("pins.sensor_sda", "GPIO 8 of the ESP32 is wired to the flash");

    [Fact]
    public void RefusesValuesThatNanoffWouldTakeForOptions()
    {
        Cli.Run("flash", "--target", "ESP32_REV3", "--port=--masserase", "--dry-run").AssertBadInput("--port");
        Flash(Samples.PlanBytes(), "--runtime-version=--masserase", "--dry-run").AssertBadInput("--runtime-version");
    }

    public void Dispose() => scratch.Dispose();

    private Cli Flash(byte[] plan, params string[] options) => Cli.Run(
        ["flash", scratch.Write("plan.bin", plan), "--target", "ESP32_REV3", "--port", "it's", "--nanoff", scratch.PathOf("none"),
            .. options]);
}
