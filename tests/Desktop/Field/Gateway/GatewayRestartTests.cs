using System.Text.Json;
using HarvestNode.Field.Gateway.Outputs;
using HarvestNode.Tests.Support;

namespace HarvestNode.Tests.Field.Gateway;

/// <summary>With a state, nothing is lost or repeated from one run to the next.</summary>
public sealed class GatewayRestartTests : IDisposable
{
    private static readonly byte[] Picture = [1, 2, 3, 4, 5, 6];

    private readonly GatewayBench bench = new();

    public void Dispose() => bench.Dispose();

    [Fact]
    public void ALogThatIsReadAfterEveryFewBytesGivesWhatItGivesAtOnce()
    {
        bench.Node.Counter = 0x4000_0000;
        byte[][] frames =
        [
            bench.Node.Pieces(SendingNode.Piece(1, 0, Picture, 3, 6)), .. bench.Readings(0, 3), bench.Node.Reading(1),
            bench.Node.Pieces(SendingNode.Piece(1, 0, Picture, 0, 3)),
        ];
        string[] whole = bench.Frames([.. frames, frames[1]]), csv = ["--csv", bench.Scratch.PathOf("out.csv")];
        bench.Run([.. whole, .. csv]);
        (string text, string expected) = (File.ReadAllText(whole[1]), Outputs());
        Array.ForEach([csv[1], bench.JsonLines[1]], File.Delete);

        double replayed = 0;
        for (int end = text.IndexOf('\n', StringComparison.Ordinal); end < text.Length + 70; end += 70)
        {
            string log = bench.Scratch.Write("growing.jsonl", text[..Math.Min(end, text.Length)]);
            replayed += bench.Run(["--frames", log, .. csv, .. bench.State]).Number("replayed_frames");
        }

        Assert.Equal((4, expected, 1), (bench.Written.Length, Outputs(), replayed));

        string Outputs() => File.ReadAllText(csv[1]) + File.ReadAllText(bench.JsonLines[1]);
    }

    [Fact]
    public void AReplacedLogIsReadFromItsStartAndAMovedOutputIsNotRepeated()
    {
        byte[][] frames = bench.Readings(0, 6);
        bench.Run([.. bench.Frames(frames[..3]), .. bench.State]);
        Array.ForEach([bench.Frames([])[1], bench.JsonLines[1]], File.Delete);

        JsonElement totals = bench.Run([.. bench.Frames(frames[2..]), .. bench.State]);

        Assert.Equal([3, 4, 5], GatewayBench.Counts(bench.Written));
        Assert.Equal(1, totals.Number("replayed_frames"));
    }

    [Fact]
    public void AnAppendThatWasCutAtAnyByteIsFinished()
    {
        const string Before = "old\n", Added = "one\ntwo\n";
        for (int written = 0; written <= Added.Length; written++)
        {
            string path = bench.Scratch.Write("out.txt", Before + Added[..written]);
            new PendingAppend(path, Before.Length, [.. Added.Select(letter => (byte)letter)]).Complete();
            Assert.Equal(Before + Added, File.ReadAllText(path));
        }
    }

    [Fact]
    public void AProcessThatIsKilledAgainAndAgainWritesEachReadingOnce()
    {
        const int Count = 45_000;
        string[] options = [.. bench.Frames(bench.Readings(0, Count)), .. bench.JsonLines, .. bench.State];
        string state = Path.Join(bench.State[1], "state.bin");
        for (int turn = 0; turn < 2; turn++)
        {
            // While a state is being written, once it is in place, and once the output has grown.
            long before = Length(bench.JsonLines[1]);
            bench.KillWhen(() => Length(state + ".part") > 100_000, options);
            bench.KillWhen(() => Length(state) > 100_000, options);
            bench.KillWhen(() => Length(bench.JsonLines[1]) > before, options);
        }

        Cli.Json([.. bench.Command, .. options]);
        Assert.Equal(Enumerable.Range(0, Count), GatewayBench.Counts(bench.Written));

        static long Length(string path) => new FileInfo(path) is { Exists: true } file ? file.Length : 0;
    }

    // The sample's run took readings 0 to 2 and the end of a picture, with no broker to publish them to.
    [Fact]
    public void TheStateOfVersion1Opens()
    {
        string sample = Repository.PathOf("tests", "Desktop", "Field", "Samples", "gateway-1");
        Directory.CreateDirectory(Path.Join(bench.State[1], "outbox"));
        Array.ForEach(
            Directory.GetFiles(sample, "*", SearchOption.AllDirectories),
            file => File.Copy(file, Path.Join(bench.State[1], Path.GetRelativePath(sample, file))));
        byte[][] earlier = bench.Readings(0, 3);
        bench.Node.Counter = 10;

        byte[][] frames = [earlier[1], bench.Node.Reading(2), bench.Node.Pieces(SendingNode.Piece(1, 0, Picture, 0, 3))];
        JsonElement totals = bench.Run([.. bench.Frames(frames), .. bench.State]);

        Assert.Equal("010203040506", bench.Written.Single().At("values.hex").GetString());
        Assert.Equal(
            (1, 1, 3), (totals.Number("replayed_frames"), totals.Number("repeated_messages"), totals.Number("unpublished_messages")));
    }

    [Fact]
    public void AStateThatIsDamagedNewerOrInUseIsRefusedAndKept()
    {
        string[] command = [.. bench.Command, .. bench.Frames(bench.Readings(0, 2)), .. bench.State];
        Cli.Json(command);
        string path = Path.Join(bench.State[1], "state.bin");
        byte[] sound = File.ReadAllBytes(path);
        using (File.Open(Path.Join(bench.State[1], "lock"), FileMode.Open, FileAccess.Write, FileShare.None))
        {
            Assert.Contains("another running gateway", Cli.Run(command).Error, StringComparison.Ordinal);
        }

        (byte[] Bytes, string Cause)[] faults =
            [([], "is damaged"), (sound[..^1], "is damaged"), ([.. "HNGW"u8, 3, .. sound[5..]], "Update")];
        Assert.All(faults, fault =>
        {
            File.WriteAllBytes(path, fault.Bytes);
            Cli.Run(command).AssertBadInput("state.bin", fault.Cause);
            Assert.Equal(fault.Bytes, File.ReadAllBytes(path));
        });
    }
}
