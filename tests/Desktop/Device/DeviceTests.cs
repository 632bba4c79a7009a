using Xunit.Sdk;

namespace HarvestNode.Tests.Device;

/// <summary>Runs tests/Device on both runtimes.</summary>
public class DeviceTests
{
    private static readonly Lazy<DeviceRun> OnNanoClr = new(() => new DeviceRun(NanoClr.Run(NanoBuild.Tests.PeFiles)));

    public static TheoryData<string> Tests => [.. DeviceRun.TestsIn(NanoBuild.Tests)];

    [SkippableTheory]
    [MemberData(nameof(Tests))]
    public void PassesOnNanoClrWithTheSameBitsAsOnDotNet(string test)
    {
        var onDotNet = DesktopRun.Of(test);
        NanoClr.SkipWithoutTools(NanoBuild.Tests);
        List<string> recorded = OnNanoClr.Value.RequirePassed(test);
        Assert.Equal(onDotNet.Recorded, onDotNet.IsWhole ? recorded : recorded.Take(onDotNet.Recorded.Count));
    }

    [SkippableFact]
    public void NanoClrReportsExactlyTheTestsThatTheAssemblyHolds()
    {
        NanoClr.SkipWithoutTools(NanoBuild.Tests);
        Assert.Equal(DeviceRun.TestsIn(NanoBuild.Tests).Order(), OnNanoClr.Value.Reported.Order());
    }

    [SkippableFact]
    public void ADeliberateFailureOrSkipFailsTheRun()
    {
        NanoClr.SkipWithoutTools(NanoBuild.Canary);
        var run = new DeviceRun(NanoClr.Run(NanoBuild.Canary.PeFiles));
        run.RequirePassed("HarvestNode.DeviceCanary.CanaryTests.Passes");
        Assert.Contains("on purpose", FailureOf(run, "Fails"), StringComparison.Ordinal);
        Assert.Contains("on purpose", FailureOf(run, "Skips"), StringComparison.Ordinal);
    }

    [SkippableFact]
    public void ALinkErrorFailsTheRun()
    {
        NanoClr.SkipWithoutTools(NanoBuild.Canary);
        IEnumerable<string> oneMissing = NanoBuild.Canary.PeFiles.Where(file => Path.GetFileName(file) != "nanoFramework.TestFramework.pe");
        var run = new DeviceRun(NanoClr.Run(oneMissing));
        Assert.Contains("no result", FailureOf(run, "Passes"), StringComparison.Ordinal);
    }

    private static string FailureOf(DeviceRun run, string test) =>
        Assert.ThrowsAny<XunitException>(() => run.RequirePassed($"HarvestNode.DeviceCanary.CanaryTests.{test}")).Message;
}
