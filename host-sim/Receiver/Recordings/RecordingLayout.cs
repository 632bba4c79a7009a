namespace HarvestNode.Receiver.Recordings;

/// <summary>How a recording's bytes are to be read: what SigMF metadata, a WAV header or a raw file's name says.</summary>
internal sealed record RecordingLayout(SampleFormat Format, double SampleRateHz)
{
    /// <summary>The kind of file and of sample, for the user to check.</summary>
    public required string Description { get; init; }

    /// <summary>How many bytes the samples take, where a header says so.</summary>
    public long SampleBytes { get; init; } = long.MaxValue;

    /// <summary>Whether a header that should say so does not count all the samples.</summary>
    public bool LacksLength { get; init; }

    /// <summary>The data file's name, where it is not the metadata's.</summary>
    public string? Dataset { get; init; }

    /// <summary>Bytes that are not samples, each before a sample, in order.</summary>
    public IReadOnlyList<(long Sample, long Bytes)> Headers { get; init; } = [];

    public long TrailingBytes { get; init; }

    /// <summary>The least number of samples that the metadata refers to.</summary>
    public long LeastSamples { get; init; }

    public string? Sha512 { get; init; }

    /// <summary>Reads SigMF 1.x metadata. As its specification asks, keys that do not matter here are ignored.</summary>
    public static RecordingLayout FromSigMf(JsonPlace root, double? sampleRateHz)
    {
        JsonPlace global = root.Required("global"), datatype = global.Required("core:datatype");
        RefuseUnreadable(global);
        long first = Count(global.Optional("core:offset"));
        JsonPlace[] captures = [.. root.Optional("captures")?.Items() ?? []];
        SampleFormat format = SampleFormat.Parse(datatype.Text())
            ?? throw datatype.Fault($"\"{datatype.Text()}\" is not a complex SigMF datatype, such as cf32_le, ci16_le, ci8 or cu8");
        double rateHz = sampleRateHz
            ?? global.Optional("core:sample_rate")?.Number(Recording.LeastRateHz, Recording.MostRateHz)
            ?? throw global.Fault("\"core:sample_rate\" is missing: add it, or give --sample-rate");
        return new RecordingLayout(format, rateHz)
        {
            Description = $"SigMF of {datatype.Text()}",
            Dataset = global.Optional("core:dataset") is { } dataset ? FileName(dataset) : null,
            Headers = [.. captures.Select(capture => (Sample: Start(capture), Bytes: Count(capture.Optional("core:header_bytes"))))
                .Where(header => header.Bytes > 0).Order()],
            TrailingBytes = Count(global.Optional("core:trailing_bytes")),
            LeastSamples = captures.Concat(root.Optional("annotations")?.Items() ?? [])
                .Select(part => Start(part) + Count(part.Optional("core:sample_count"))).DefaultIfEmpty().Max(),
            Sha512 = global.Optional("core:sha512")?.Text(),
        };

        long Start(JsonPlace part) => Math.Max(0, Count(part.Optional("core:sample_start")) - first);
    }

    private static long Count(JsonPlace? place) => (long)(place?.Number(0, 1e18) ?? 0);

    private static string FileName(JsonPlace dataset) => dataset.Text() is { Length: > 0 } name && name.AsSpan().IndexOfAny("/\\:\0") < 0
        ? name
        : throw dataset.Fault("must be the name of a file beside the metadata, without a folder");

    private static void RefuseUnreadable(JsonPlace global)
    {
        if (global.Optional("core:num_channels") is { } channels && channels.Number() != 1)
        {
            throw channels.Fault("only recordings of one channel can be read");
        }

        if (global.Optional("core:metadata_only") is { } only && only.Boolean())
        {
            throw only.Fault("this recording was shared without its samples");
        }

        if (global.Optional(Recording.SignalVersionKey) is { } version && version.Number() > Recording.SignalVersion)
        {
            throw version.Fault($"was written by a newer release: this one reads version {Recording.SignalVersion}");
        }
    }
}
