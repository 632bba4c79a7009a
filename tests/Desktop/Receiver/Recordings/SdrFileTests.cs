using System.Diagnostics;
using System.Text;
using System.Text.Json;
using HarvestNode.Tests.Support;

namespace HarvestNode.Tests.Receiver.Recordings;

/// <summary>The frozen recording, as SDR tools would have saved it. It has signed 8-bit samples at 16 kS/s.</summary>
public sealed class SdrFileTests : IDisposable
{
    private static readonly string Frozen = Repository.PathOf("tests", "Desktop", "Receiver", "Samples", "v1.sigmf-data");
    private static readonly byte[] Shorts = [.. File.ReadAllBytes(Frozen).SelectMany(value => new byte[] { 0, value })];
    private static readonly JsonElement Expected = Cli.Json("receive", Frozen);

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [SkippableTheory]
    [InlineData("g001_869.525M_48k.cu8", "-t raw -e unsigned -b 8", "raw cu8")]
    [InlineData("g002_869.525M_0.048Msps.CS16", "-t raw -e signed -b 16", "raw cs16")]
    [InlineData("air_48000sps.cf32", "-t raw -e float -b 32", "raw cf32")]
    [InlineData("gqrx_20260501_120000_869525000_48000_fc.raw", "-t raw -e float -b 32", "raw cf32")]
    [InlineData("air.wav", "-e unsigned -b 8", "WAV of 8-bit integers")]
    [InlineData("air.wav", "-e signed -b 16", "WAV of 16-bit integers")]
    [InlineData("air.wav", "-e signed -b 24", "WAV of 24-bit integers")]
    [InlineData("air.wav", "-e signed -b 32", "WAV of 32-bit integers")]
    [InlineData("air_250k.dat", "-t wav -e float -b 32", "WAV of 32-bit floats")]
    public void WhatSoxWritesDecodesAtItsTruePower(string name, string encoding, string format)
    {
        string sox = Programs.Require("sox");
        using var convert = Process.Start(
            sox, [.. "-V1 -D -t s8 -c 2 -r 16000".Split(' '), Frozen, "-r", "48000", .. encoding.Split(' '), scratch.PathOf(name)]);
        convert.WaitForExit();
        JsonElement result = AssertDecodes(warnings: 0, scratch.PathOf(name));
        Assert.Equal((format, 48_000), (result.GetProperty("format").GetString(), result.GetProperty("sample_rate_hz").GetDouble()));
        Assert.Equal(PowerDb(Expected), PowerDb(result), 0.2);
    }

    [Fact]
    public void OtherChunksAreNotSamples()
    {
        byte[] wav = Wav(Chunk("JUNK", new byte[27]), Format(), Chunk("auxi", new byte[164]), Chunk("data", Shorts), Chunk("LIST", [1, 2]));
        Assert.Equal(Seconds(Expected), Seconds(AssertDecodes(warnings: 0, scratch.Write("air.wav", wav))));

        byte[] lengths = [.. new byte[8], .. BitConverter.GetBytes((long)Shorts.Length), .. new byte[12]];
        wav = Wav(Chunk("ds64", lengths), Format(), Chunk("data", Shorts, length: -1), Chunk("LIST", [1, 2]));
        "RF64"u8.CopyTo(wav);
        Assert.Equal(Seconds(Expected), Seconds(AssertDecodes(warnings: 0, scratch.Write("air.wav", wav))));
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(4000, 1)]
    [InlineData(900_000, 1)]
    [InlineData(-1, 0)]
    [InlineData(0x7FFF_F000, 0)]
    public void AWrongOrUnknownLengthLosesNoSample(int length, int warnings) => Assert.Equal(
        Seconds(Expected), Seconds(AssertDecodes(warnings, scratch.Write("air.wav", Wav(Format(), Chunk("data", Shorts, length))))));

    [Fact]
    public void OptionsOverrideTheNameAndTheHeader()
    {
        AssertDecodes(warnings: 0, scratch.Write("air_250k.cu8", Shorts), "--format", "cs16", "--sample-rate", "16000");
        AssertDecodes(warnings: 0, scratch.Write("air.wav", Wav(Format(rateHz: 0), Chunk("data", Shorts))), "--sample-rate", "16000");
    }

    [Theory]
    [InlineData("air.cs16", "Give --sample-rate")]
    [InlineData("air_869.525M.cs16", "Give --sample-rate")]
    [InlineData("air_2,48k.cs16", "Give --sample-rate")]
    [InlineData("air_16k_32k.cs16", "16000 or 32000")]
    [InlineData("air_8k.cs16", "its name gives 8000")]
    [InlineData("air_16k.bin", "cf32, since neither its name nor --format")]
    [InlineData("air_16k.wav", "does not start as a WAV file does")]
    public void ANameThatDoesNotSayEnoughIsAskedAbout(string name, string phrase) =>
        Cli.Run("receive", scratch.Write(name, Shorts)).AssertBadInput(name, phrase);

    [Fact]
    public void ABadHeaderIsExplained()
    {
        void AssertRefused(byte[] wav, string phrase) =>
            Cli.Run("receive", scratch.Write("air.wav", wav)).AssertBadInput("air.wav", phrase);
        byte[] samples = Chunk("data", Shorts), sound = Wav(Format(), samples);
        AssertRefused(Wav(Format(channels: 1), samples), "needs two channels");
        AssertRefused(Wav(Format(tag: 7), samples), "in format 7");
        AssertRefused(Wav(Format(tag: 0xFFFE), samples), "too short");
        AssertRefused(Wav(Format(rateHz: 8000), samples), "its header gives 8000");
        AssertRefused(Wav(samples), "has no \"fmt \" chunk");
        AssertRefused(Wav(Format(), Chunk("auxi", Shorts, length: -1)), "ends before its first sample");
        Assert.All(Enumerable.Range(0, 48), length => AssertRefused(sound[..length], ""));
    }

    private static byte[] Wav(params byte[][] chunks) => Chunk("RIFF", [.. "WAVE"u8, .. chunks.SelectMany(chunk => chunk)]);

    private static byte[] Chunk(string name, byte[] body, int? length = null) =>
        [.. Encoding.ASCII.GetBytes(name), .. BitConverter.GetBytes(length ?? body.Length), .. body, .. new byte[body.Length % 2]];

    private static byte[] Format(ushort tag = 1, byte channels = 2, int rateHz = 16_000) => Chunk(
        "fmt ",
        [.. BitConverter.GetBytes(tag), channels, 0, .. BitConverter.GetBytes(rateHz), .. BitConverter.GetBytes(4 * rateHz), 4, 0, 16, 0]);

    private static double PowerDb(JsonElement result) => result.GetProperty("frames")[0].GetProperty("power_dbfs").GetDouble();

    private static double Seconds(JsonElement result) => result.GetProperty("duration_s").GetDouble();

    private static string?[] Payloads(JsonElement result) =>
        [.. result.GetProperty("receivers").EnumerateArray().Select(receiver => receiver.GetProperty("payload_hex").GetString())];

    private static JsonElement AssertDecodes(int warnings, params string[] arguments)
    {
        JsonElement result = Cli.Json(["receive", .. arguments]);
        Assert.Equal(Payloads(Expected), Payloads(result));
        Assert.Equal(warnings, result.GetProperty("warnings").GetArrayLength());
        return result;
    }
}
