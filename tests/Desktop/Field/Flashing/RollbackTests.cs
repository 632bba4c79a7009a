using HarvestNode.Tests.Support;

namespace HarvestNode.Tests.Field.Flashing;

/// <summary>What becomes of a working node when a flashing fails for a reason that could not be known first.</summary>
public sealed class RollbackTests : FlashBench
{
    [SkippableTheory]
    [InlineData("*blank.bin*")]
    [InlineData("'--update|'*")]
    [InlineData("--filedeployment*")]
    [InlineData("'--nanodevice|--deploy'*")]
    public async Task AFailedWriteIsUndone(string failing)
    {
        Nanoff.Failing = failing;
        AssertRestored(await Flash(), "E4003");
    }

    [SkippableFact]
    public async Task SoIsARuntimeThatReportsOtherChecksumsThanItsPackage()
    {
        Nanoff.Natives = (Nanoff.Published with { FileSystemChecksum = 0x1777E2FE }).Natives;
        AssertRestored(await Flash(), "System.IO.FileSystem: the image needs 0x0B887B6F, the runtime has 0x1777E2FE");
        Assert.DoesNotContain(Nanoff.Calls, call => call.StartsWith("--filedeployment", StringComparison.Ordinal));
    }

    [SkippableFact]
    public async Task SoIsAFileThatFailedDespiteExitCodeZero()
    {
        Nanoff.FileDeployment = "Deploying file plan.bin...\nError deploying content file plan.bin";
        AssertRestored(await Flash(), "Error deploying content file plan.bin");
        Assert.False(Nanoff.HasRebooted);
    }

    [SkippableFact]
    public async Task SoIsAPlanThatTheRealNodeLoopRefuses() => AssertRestored(
        await Flash(board =>
        {
            File.WriteAllBytes(Scratch.PathOf("deployed/plan.bin"), Samples.PlanBytes()[..^1]);
            RunNode(board);
        }),
        "It reported: the plan is truncated");

    // It may have sent frames, so going back to its old files would repeat their counters.
    [SkippableFact]
    public async Task ANodeThatIsNotHeardIsLeftToRunAndItsProgramCanBeRestoredWithoutItsFiles()
    {
        AssertFails(await Flash(_ => { }, "--seconds", "0.1"), "no boot line", "--restore");
        byte[] flashed = Nanoff.Flash;
        Assert.NotEqual(Nanoff.FirstFlash![SampleRuntime.FilesAddress], flashed[SampleRuntime.FilesAddress]);

        Restore(PlanPath).AssertBadInput("is not a backup");
        Assert.Equal(0, Restore(KeptBackup!).ExitCode);
        AssertFlashIs([.. Nanoff.FirstFlash[..SampleRuntime.FilesAddress], .. flashed[SampleRuntime.FilesAddress..]]);
        Assert.True(flashed.AsSpan().SequenceEqual(File.ReadAllBytes(KeptBackup!)), "The board was not backed up before it was restored.");
    }

    [SkippableTheory]
    [InlineData("ESP32_REV3", 0, "needs revision 3")]
    [InlineData("ESP32_BLE_REV3", 300, "needs revision 3")]
    [InlineData("ESP32_PSRAM_XTAL26_REV0", 0, "26 MHz crystal")]
    [InlineData("ESP32_S3_QUAD", 0, "is for the ESP32-S3")]
    public void ABackupWhoseRuntimeTheChipCannotRunIsRefused(string target, ushort leastFullRevision, string cause)
    {
        (Nanoff.Chip, Nanoff.Psram) = ("ESP32 (ESP32-D0WDQ6 (revision v1.0))", "undetermined");
        Restore(BackupOf(new SampleRuntime(target) { LeastFullRevision = leastFullRevision })).AssertBadInput("another board", cause);
        Assert.False(Nanoff.HasWritten);
    }

    [SkippableFact]
    public void ABackupWhoseRuntimeFindsNoPsramIsRestoredWithAWarning()
    {
        Cli run = Restore(BackupOf(new SampleRuntime("ESP32_S3_OCTAL")));
        Assert.Equal(0, run.ExitCode);
        Assert.Contains("would not find the chip's quad PSRAM", run.Error, StringComparison.Ordinal);
    }

    [SkippableFact]
    public void ARestoreSaysOnALineOfItsOwnHowToUndoIt() =>
        Assert.Matches("(?m)^Flash it again, or go back", Restore(BackupOf(Nanoff.Published)).Error);

    [SkippableFact]
    public void ARestoreThatFailsIsUndone()
    {
        Nanoff.Failing = "*blank.bin*";
        AssertRestored(Restore(BackupOf(Nanoff.Published)), "E4003");
    }

    [SkippableFact]
    public async Task TheBackupIsKeptWhenRestoringFailsToo()
    {
        Nanoff.Failing = "--filedeployment* | *piece.bin*";
        AssertFails(await Flash(), "Restoring the board failed too");
        Assert.True(Nanoff.FirstFlash.AsSpan().SequenceEqual(File.ReadAllBytes(KeptBackup!)));
    }

    [SkippableFact]
    public async Task ANewBoardHasNothingToGoBackTo()
    {
        (Nanoff.FirstFlash, Nanoff.Failing) = (new byte[SampleRuntime.FlashBytes], "--filedeployment*");
        AssertFails(await Flash(), "held no node before");
        Assert.Null(KeptBackup);
    }

    private string BackupOf(SampleRuntime runtime) => Scratch.Write("other.bin", runtime.Flash(Samples.Image()));

    private void AssertRestored(Cli run, string cause)
    {
        AssertFails(run, cause, "was restored");
        AssertFlashIs(Nanoff.FirstFlash!);
    }

    private void AssertFlashIs(byte[] expected) => Assert.Equal(expected.Length, expected.AsSpan().CommonPrefixLength(Nanoff.Flash));
}
