using System.Text;
using HarvestNode.Files;
using HarvestNode.Scenarios.Keys;
using HarvestNode.Tests.Support;

namespace HarvestNode.Tests.Scenarios.Keys;

public sealed class KeyFileTests : IDisposable
{
    private const string NetworkKey = "9f8c7b6d5fbc9d7f8b6c5dfb9c8d7bfc", ApplicationKey = "B7D9F5C8B6D7F9C5D8B9F7C6D5B8F6C9";
    private const string Sound = $$"""{ "dev_addr": "01ab23CD", "nwk_s_key": "{{NetworkKey}}", "app_s_key": "{{ApplicationKey}}" }""";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void HexOfEitherCaseIsReadWithItsMostSignificantDigitFirst()
    {
        NodeKeys keys = KeyFile.Read(scratch.Write("keys.json", Sound));

        Assert.Equal((0x01AB23CDu, "01AB23CD", false), (keys.Address, keys.ToString(), keys.IsWellKnown));
        Assert.Equal(Convert.FromHexString(NetworkKey + ApplicationKey), keys.NetworkKey.Concat(keys.ApplicationKey));
        Assert.True(NodeKeys.WellKnown(72) is { Address: 72, IsWellKnown: true });
    }

    [Fact]
    public void TheKeyFileOfVersion1Opens()
    {
        NodeKeys keys = KeyFile.Read(Repository.PathOf("tests", "Desktop", "Scenarios", "Samples", "version-1.keys"));
        Assert.Equal(Enumerable.Range(0, 32).Select(at => (byte)at), keys.NetworkKey.Concat(keys.ApplicationKey));
    }

    [Fact]
    public void NoErrorQuotesADamagedFile()
    {
        Random random = new(3);
        int errors = 0;
        for (int turn = 0; turn < 2000; turn++)
        {
            int at = random.Next(Sound.Length), cut = Math.Min(random.Next(2) * random.Next(20), Sound.Length - at);
            string damage = random.GetItems(["", "\"", "t", "\\u", "\\ud800", ":", ",", "{", "\":\"", "n"], 1)[0];
            string path = scratch.Write($"keys-{turn}.json", Encoding.UTF8.GetBytes(Sound.Remove(at, cut).Insert(at, damage)));
            if (Record.Exception(() => KeyFile.Read(path)) is { } error)
            {
                errors++;
                string message = Assert.IsType<InputException>(error).Message.Replace(path, "", StringComparison.Ordinal);
                Assert.Null(error.InnerException);
                Assert.All((NetworkKey + ApplicationKey).Chunk(2), pair => Assert.DoesNotContain(new string(pair), message));
            }
        }

        Assert.True(errors > 1000);
    }

    [SkippableTheory]
    [InlineData(null)]
    [InlineData("")]
    [InlineData("an older plan")]
    public void APrivateFileIsItsOwnersAloneWhateverWasThere(string? before)
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has access lists, not modes");
        string path = before is null ? scratch.PathOf("plan.bin") : scratch.Write("plan.bin", before);
        UnixFileMode whileWritten = default;

        OutputFile.WritePrivate(path, stream =>
        {
            whileWritten = new FileInfo(((FileStream)stream).Name).UnixFileMode;
            stream.WriteByte(7);
        });

        Assert.Equal([7], File.ReadAllBytes(path));
        Assert.All([whileWritten, new FileInfo(path).UnixFileMode], mode => Assert.Equal((UnixFileMode)0b110_000_000, mode));
    }
}
