using HarvestNode.Files;
using HarvestNode.Scenarios.Keys;
using HarvestNode.Tests.Support;

namespace HarvestNode.Tests.Scenarios.Keys;

public sealed class JoinKeysTests : IDisposable
{
    private const string Key = "9F8C7B6D5FBC9D7F8B6C5DFB9C8D7BFC";
    private const string Join = $""" "dev_eui": "0223456789abcdef", "join_eui": "0000000000000000", "app_key": "{Key}" """;

    private static readonly string Sample = Repository.PathOf("tests", "Desktop", "Scenarios", "Samples", "version-1-join.keys");

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void TheFileOfVersion1OpensWithItsMostSignificantDigitsFirst()
    {
        NodeKeys keys = KeyFile.Read(Sample);

        Assert.True(keys is { HasSession: false, IsWellKnown: false, Join: { DevEui: 0x0223456789ABCDEF, JoinEui: 0xA1 } });
        Assert.Equal(Enumerable.Range(0, 16).Select(at => (byte)at), keys.Join.AppKey);
        Assert.True(JoinKeys.WellKnown(72) is { DevEui: 72, JoinEui: 0, IsWellKnown: true });
    }

    [Fact]
    public void AFileMayHoldBothFormsButNoPartOfOne()
    {
        string both = $$"""{ {{Join}}, "dev_addr": "01AB23CD", "nwk_s_key": "{{Key}}", "app_s_key": "{{Key}}" }""";
        string part = scratch.Write("part.json", $$"""{ {{Join}}, "dev_addr": "01AB23CD" }""");

        Assert.True(KeyFile.Read(scratch.Write("both.json", both)) is { Address: 0x01AB23CD, Join.DevEui: 0x0223456789ABCDEF });
        Assert.Contains("\"nwk_s_key\" is missing", Assert.Throws<InputException>(() => KeyFile.Read(part)).Message);
    }

    [Fact]
    public void TheCommandMakesALocalEuiAndPrintsNoKey()
    {
        string path = scratch.PathOf("keys.json");
        Cli run = Cli.Run("keys", path, "--join");
        JoinKeys keys = KeyFile.Read(path).Join!;

        Assert.Equal(0b10ul, (keys.DevEui >> 56) & 0b11);
        Assert.Contains(keys.ToString(), run.Output);
        Assert.DoesNotContain(Convert.ToHexString(keys.AppKey), run.Output + run.Error, StringComparison.OrdinalIgnoreCase);
    }

    [SkippableFact]
    public void OnlyItsOwnerCanReadANewFile()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has access lists, not modes");
        string path = scratch.PathOf("keys.json");

        Cli.Run("keys", path, "--join");

        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, new FileInfo(path).UnixFileMode);
    }

    [Fact]
    public void TheDirectLinkRefusesJoinKeysAlone()
    {
        string scenario = Repository.PathOf("host-sim", "examples", "sensor-node.json");
        Cli.Run("plan", scenario, "--keys", Sample, "-o", scratch.PathOf("plan.bin")).AssertBadInput(Sample, "needs a fixed session");
    }
}
