using System.Formats.Tar;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using MathNet.Numerics;

namespace HarvestNode.Receiver.Recordings;

/// <summary>Streams the samples of a SigMF recording or archive, a WAV file or a raw file, and notes any damage.</summary>
/// <remarks>It follows SigMF 1.2.5. The tests read files that sox writes, and none from a real SDR.</remarks>
public sealed class Recording : ISampleSource, IDisposable
{
    public const string MetaExtension = ".sigmf-meta";
    public const string DataExtension = ".sigmf-data";
    public const string ArchiveExtension = ".sigmf";

    public const double LeastRateHz = 16_000;
    public const double MostRateHz = 100e6;

    /// <summary>The version of the signal's format, which our own recordings state.</summary>
    public const int SignalVersion = 1;
    public const string SignalVersionKey = "harvestnode:version";

    // No SDR gives this much, and its square still fits a float.
    private const float LargestValue = 1e15f;

    private readonly Stream file;
    private readonly Stream data;
    private readonly RecordingLayout layout;
    private readonly IncrementalHash? hash;
    private readonly byte[] buffer = new byte[1 << 16];

    // The first bytes of a raw file, which were read to see that it is not WAV. A pipe cannot go back to them.
    private ReadOnlyMemory<byte> peeked;
    private long bytesLeft;
    private long samplesRead;
    private long damagedValues;
    private int nextHeader;
    private bool endsInsideSample;

    private Recording(Stream file, Stream data, RecordingLayout layout)
    {
        (this.file, this.data, this.layout) = (file, data, layout);
        hash = layout.Sha512 is null ? null : IncrementalHash.CreateHash(HashAlgorithmName.SHA512);
        bytesLeft = data.CanSeek && layout.TrailingBytes > 0 ? Math.Max(0, data.Length - layout.TrailingBytes) : layout.SampleBytes;
    }

    /// <summary>The names that <see cref="Open"/> takes for a raw file's samples.</summary>
    public static IEnumerable<string> RawFormats => SampleFormat.Raw.Keys;

    /// <inheritdoc cref="RecordingLayout.Description"/>
    public string Description => layout.Description;

    public double SampleRateHz => layout.SampleRateHz;

    /// <summary>How much has been read.</summary>
    public double Seconds => samplesRead / SampleRateHz;

    public static bool Has(string path, string extension) => path.EndsWith(extension, StringComparison.OrdinalIgnoreCase);

    /// <param name="path">Either file of a SigMF pair or their common name, an archive, a WAV file or a raw file.</param>
    /// <param name="sampleRateHz">It overrides what the file or its name says.</param>
    /// <param name="rawFormat">One of <see cref="RawFormats"/>. With it the file is raw, whatever its name.</param>
    public static Recording Open(string path, double? sampleRateHz, string? rawFormat = null)
    {
        if (rawFormat is not null)
        {
            return OpenSingleFile(path, sampleRateHz, rawFormat);
        }

        if (Has(path, ArchiveExtension))
        {
            return OpenArchive(path, sampleRateHz);
        }

        bool namesOneOfPair = Has(path, MetaExtension) || Has(path, DataExtension);
        bool namesBoth = !Path.Exists(path) && File.Exists(path + MetaExtension);
        return namesOneOfPair || namesBoth
            ? OpenPair(path, stem: namesOneOfPair ? path[..^MetaExtension.Length] : path, sampleRateHz)
            : OpenSingleFile(path, sampleRateHz, rawFormat: null);
    }

    public int Read(Span<Complex32> samples)
    {
        for (; nextHeader < layout.Headers.Count && layout.Headers[nextHeader].Sample <= samplesRead; nextHeader++)
        {
            Skip(layout.Headers[nextHeader].Bytes);
        }

        int size = 2 * layout.Format.Bytes;
        long beforeHeader = nextHeader < layout.Headers.Count ? layout.Headers[nextHeader].Sample - samplesRead : long.MaxValue;
        int room = Math.Min(samples.Length, buffer.Length / size);
        (int count, int spare) = Math.DivRem(Take(Math.Min(room, beforeHeader) * size), size);
        endsInsideSample |= spare > 0;
        Span<float> values = MemoryMarshal.Cast<Complex32, float>(samples[..count]);
        layout.Format.Convert(buffer.AsSpan(0, count * size), values);
        foreach (ref float value in values)
        {
            if (!(Math.Abs(value) < LargestValue))
            {
                (value, damagedValues) = (0, damagedValues + 1);
            }
        }

        samplesRead += count;
        return count;
    }

    /// <summary>What was wrong with the recording. Ask once, after its last sample.</summary>
    public List<string> Damage()
    {
        bytesLeft = long.MaxValue;
        Skip(long.MaxValue);
        (bool Happened, string What)[] kinds =
        [
            (endsInsideSample, "ends in the middle of a sample, so it may have been cut short"),
            (samplesRead < layout.LeastSamples,
                $"has {samplesRead} samples, but states {layout.LeastSamples}: it has been cut short"),
            (layout.LacksLength, "its header does not count all its samples, as after a crash, so it was read to its end"),
            (damagedValues > 0, $"has {damagedValues} values that are not finite or absurdly large, which were read as zero"),
            (hash is not null && !Convert.ToHexString(hash.GetHashAndReset()).Equals(layout.Sha512, StringComparison.OrdinalIgnoreCase),
                "does not match the SHA-512 in its metadata"),
        ];
        return [.. kinds.Where(kind => kind.Happened).Select(kind => kind.What)];
    }

    public void Dispose()
    {
        file.Dispose();
        hash?.Dispose();
    }

    /// <param name="path">The file.</param>
    /// <param name="source">What in it gave the rate.</param>
    /// <param name="rateHz">The rate.</param>
    internal static double RequireRate(string path, string source, double rateHz) => rateHz is >= LeastRateHz and <= MostRateHz
        ? rateHz
        : throw new InputException(
            path,
            $"{source} gives {rateHz} samples a second, and the receiver takes {LeastRateHz} to {MostRateHz}. "
                + "If it is wrong, give --sample-rate");

    private static Recording OpenPair(string path, string stem, double? sampleRateHz)
    {
        string metaPath = Has(path, MetaExtension) ? path : stem + MetaExtension;
        var layout = RecordingLayout.FromSigMf(JsonPlace.Load(metaPath), sampleRateHz);
        string dataPath = layout.Dataset is null ? stem + DataExtension : Path.Combine(Path.GetDirectoryName(path)!, layout.Dataset);
        FileStream data = InputFile.Open(dataPath);
        return new Recording(data, data, layout);
    }

    private static Recording OpenSingleFile(string path, double? sampleRateHz, string? rawFormat)
    {
        FileStream file = InputFile.Open(path);
        try
        {
            byte[] start = new byte[WavHeader.MarkBytes];
            start = start[..file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
            if (WavHeader.IsWav(start))
            {
                return rawFormat is null
                    ? new Recording(file, file, new WavHeader(path, file).Read(sampleRateHz))
                    : throw new InputException(path, "is a WAV file, whose header gives its format. Leave out --format");
            }

            return rawFormat is null && Has(path, ".wav")
                ? throw new InputException(path, "does not start as a WAV file does. If it holds raw samples, give --format")
                : new Recording(file, file, RawName.Layout(path, sampleRateHz, rawFormat)) { peeked = start };
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    // Entries are read in place, and never unpacked.
    private static Recording OpenArchive(string path, double? sampleRateHz)
    {
        const int mostMetaBytes = 16 << 20;
        FileStream file = InputFile.Open(path);
        try
        {
            using var archive = new TarReader(file, leaveOpen: true);
            List<TarEntry> entries = [];
            while (archive.GetNextEntry() is { } entry)
            {
                if (entry.DataStream is { CanSeek: true })
                {
                    entries.Add(entry);
                }
            }

            TarEntry meta = entries.FindAll(entry => Has(entry.Name, MetaExtension)) is [{ Length: < mostMetaBytes } only]
                ? only
                : throw new InputException(
                    path, $"must hold exactly one {MetaExtension} file: unpack it with tar, and name the recording to read");
            byte[] text = new byte[meta.Length];
            meta.DataStream!.ReadExactly(text);
            var layout = RecordingLayout.FromSigMf(JsonPlace.Parse($"{path}: {meta.Name}", text), sampleRateHz);
            string name = meta.Name[..^MetaExtension.Length] + DataExtension;
            Stream data = entries.Find(entry => entry.Name == name)?.DataStream ?? throw new InputException(path, $"holds no {name}");
            return new Recording(file, data, layout);
        }
        catch (Exception error)
        {
            file.Dispose();
            throw error as InputException ?? new InputException(path, $"is not a whole tar archive: {error.Message}");
        }
    }

    private int Take(long wanted)
    {
        int count = (int)Math.Min(Math.Min(wanted, buffer.Length), bytesLeft);
        int early = Math.Min(count, peeked.Length);
        peeked[..early].CopyTo(buffer);
        peeked = peeked[early..];
        count = early + data.ReadAtLeast(buffer.AsSpan(early..count), count - early, throwOnEndOfStream: false);
        hash?.AppendData(buffer, 0, count);
        bytesLeft -= count;
        return count;
    }

    private void Skip(long bytes)
    {
        for (int count = 1; bytes > 0 && count > 0; bytes -= count)
        {
            count = Take(bytes);
        }
    }
}
