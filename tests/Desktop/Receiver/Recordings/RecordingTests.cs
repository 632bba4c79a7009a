using System.Formats.Tar;
using System.Runtime.InteropServices;
using System.Text.Json;
using HarvestNode.Simulation.Link;
using HarvestNode.Simulation.Signals;
using HarvestNode.Tests.Radios.Superposition;
using HarvestNode.Tests.Support;

namespace HarvestNode.Tests.Receiver.Recordings;

/// <summary>Each test has a recording of four slots, with 62 bytes for each receiver in each.</summary>
public sealed class RecordingTests : IDisposable
{
    private static readonly Recorded Original = Record();

    private readonly Scratch scratch = new();
    private readonly string meta;
    private readonly byte[] data = [.. Original.Data];

    public RecordingTests()
    {
        meta = scratch.Write("air.sigmf-meta", Original.Meta);
        scratch.Write("air.sigmf-data", data);
    }

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void EitherFileTheirNameAnArchiveAndRawFloatsAllDecode()
    {
        using var other = new Scratch();
        TarFile.CreateFromDirectory(scratch.Folder, other.PathOf("air.sigmf"), includeBaseDirectory: true);
        AssertWhole(meta);
        AssertWhole(scratch.PathOf("air.sigmf-data"));
        AssertWhole(scratch.PathOf("air"));
        AssertWhole(other.PathOf("air.sigmf"));
        AssertWhole(scratch.Write("air.cf32", data), "--sample-rate", "48e3");
        Cli.Run("receive", other.Write("cut.sigmf", File.ReadAllBytes(other.PathOf("air.sigmf"))[..5000])).AssertBadInput("cut.sigmf");
    }

    [Fact]
    public void ThePayloadIsSavedAndTheTableShowsTheCounts()
    {
        Cli run = Cli.Run("receive", meta, "--receiver", "2", "-o", scratch.PathOf("payload.bin"));
        Assert.Equal((0, ""), (run.ExitCode, run.Error));
        Assert.Matches(@"\| 2 +\| +4 \| +0 \| +248 \|", run.Output);
        Assert.Equal(Original.Payloads[1][..248], File.ReadAllBytes(scratch.PathOf("payload.bin")));
    }

    [Theory]
    [InlineData("cu8")]
    [InlineData("ci16_be")]
    [InlineData("cf64_le")]
    public void OtherDatatypesDecodeBesideAnSdrsSpikeAtZero(string datatype)
    {
        float[] values = MemoryMarshal.Cast<byte, float>(data).ToArray();
        IEnumerable<byte> bytes = values.Select(value => (3 * value) + 0.3).SelectMany(value => datatype switch
        {
            "cu8" => [(byte)(128 + (128 * value))],
            "ci16_be" => [(byte)((int)(32768 * value) >> 8), (byte)(int)(32768 * value)],
            _ => BitConverter.GetBytes(value),
        });
        scratch.Write("capture.dat", [.. "HEAD!"u8, .. bytes, .. "END"u8]);
        AssertWhole(scratch.Write("capture.sigmf-meta", $$"""
            { "global": { "core:datatype": "{{datatype}}", "core:sample_rate": 48000,
                          "core:dataset": "capture.dat", "core:trailing_bytes": 3, "x:y": 1 },
              "captures": [ { "core:sample_start": 0, "core:header_bytes": 5 } ] }
            """));
    }

    [Fact]
    public void ACarrierFarFromTheCentreNeedsItsOffset()
    {
        var far = new Rig(impairments: Impairments.Worst with { CarrierOffsetHz = -95_000 });
        far.Send([5, 5], [35, 35]);
        Recorder.Write(meta, far.Bench.Listen(Listening.At(far.Channel, 0, seed: 1) with { SampleRateHz = 250_000 }), 869.62e6, "off tune");
        Cli.Run("receive", meta).AssertBadInput("no frame", "--offset-hz");
        Assert.Equal(-95_000, Cli.Json("receive", meta, "--offset-hz", "-100e3")
            .GetProperty("frames")[0].GetProperty("carrier_offset_hz").GetDouble(), 3.0);
    }

    [Fact]
    public void ATruncatedRecordingWarnsAndCountsTheFrameThatWasCut()
    {
        scratch.Write("air.sigmf-data", data[..((data.Length * 7 / 8) | 3)]);
        JsonElement result = Cli.Json("receive", meta);
        Assert.Equal((3, 1), Counts(result));
        Assert.Equal(3, result.GetProperty("warnings").GetArrayLength());
    }

    [Theory]
    [InlineData(0x00)]
    [InlineData(0xFF)]
    [InlineData(-1)]
    public void AFrameThatIsWipedOutCountsAsLost(int fill)
    {
        Span<byte> damaged = data.AsSpan((data.Length * 26 / 100)..(data.Length * 45 / 100));
        damaged.Fill((byte)fill);
        new Random(1).NextBytes(fill < 0 ? damaged : []);
        JsonElement result = Cli.Json("receive", scratch.Write("damaged.cf32", data), "--sample-rate", "48000");
        Assert.Equal((3, 1), Counts(result));
        Assert.Equal(62, result.GetProperty("receivers")[1].GetProperty("missing_bytes").GetInt32());
    }

    [Theory]
    [InlineData("\"cf32_le\"", "\"rf32_le\"", "not a complex SigMF datatype")]
    [InlineData("\"core:sample_rate\": 48000", "\"core:sample_rate\": 0", "core:sample_rate")]
    [InlineData("\"core:sample_rate\": 48000,", "", "--sample-rate")]
    [InlineData("48000", "96000", "no frame")]
    [InlineData("\"core:recorder\"", "\"core:num_channels\": 2, \"a:b\"", "one channel")]
    [InlineData("\"core:recorder\"", "\"core:dataset\": \"../air.sigmf-data\", \"a:b\"", "without a folder")]
    [InlineData("\"harvestnode:version\": 1", "\"harvestnode:version\": 2", "newer release")]
    [InlineData("\"global\": {", "\"global\": [", "not valid JSON")]
    public void BadMetadataIsNamed(string good, string bad, string phrase) =>
        Cli.Run("receive", scratch.Write("air.sigmf-meta", File.ReadAllText(meta).Replace(good, bad, StringComparison.Ordinal)))
            .AssertBadInput("air.sigmf-meta", phrase);

    [Fact]
    public void FilesOfTheWrongKindAreNamed()
    {
        Cli.Run("receive", scratch.Write("air.cf32", data)).AssertBadInput("--sample-rate");
        Cli.Run("receive", scratch.Write("empty.cf32", ""), "--sample-rate", "48000").AssertBadInput("no samples");
        Cli.Run("receive", scratch.Write("notes.txt", new string('x', 100_000)), "--sample-rate", "48000").AssertBadInput("no frame");
        Cli.Run("receive", scratch.Write("notes.sigmf", new string('x', 2000))).AssertBadInput("tar archive");
        File.Delete(scratch.PathOf("air.sigmf-data"));
        Cli.Run("receive", meta).AssertBadInput("air.sigmf-data", "no such file");
    }

    private static Recorded Record()
    {
        using var folder = new Scratch();
        var rig = new Rig(impairments: Impairments.Worst with { CarrierOffsetHz = 3000 });
        rig.Send([8, 8], [124, 124]);
        rig.Send([8, 8], [124, 124]);
        string metaPath = folder.PathOf("air.sigmf-meta");
        Recorder.Write(metaPath, rig.Bench.Listen(Listening.At(rig.Channel, 0, seed: 1)), 869.525e6, "a test");
        return new Recorded(File.ReadAllText(metaPath), File.ReadAllBytes(folder.PathOf("air.sigmf-data")), [.. rig.Payloads.Streams]);
    }

    private static (int Frames, int Lost) Counts(JsonElement result) =>
        (result.GetProperty("receivers")[1].GetProperty("frames").GetInt32(),
            result.GetProperty("receivers")[1].GetProperty("lost_frames").GetInt32());

    private static void AssertWhole(params string[] arguments)
    {
        JsonElement result = Cli.Json(["receive", .. arguments]);
        Assert.Equal(0, result.GetProperty("warnings").GetArrayLength());
        Assert.Equal(
            Original.Payloads.Select(stream => Convert.ToHexStringLower(stream[..248])),
            result.GetProperty("receivers").EnumerateArray().Select(receiver => receiver.GetProperty("payload_hex").GetString()));
    }

    private sealed record Recorded(string Meta, byte[] Data, byte[][] Payloads);
}
