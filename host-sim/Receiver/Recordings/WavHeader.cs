using System.Buffers.Binary;

namespace HarvestNode.Receiver.Recordings;

/// <summary>
/// Reads a WAV file up to its first sample. I is the left channel, and Q the right. It only reads forwards, so the file may be a pipe.
/// </summary>
internal sealed class WavHeader(string path, Stream file)
{
    /// <summary>The mark of RIFF, a length, and the mark of WAVE.</summary>
    public const int MarkBytes = 12;

    private const int ChunkHeaderBytes = 8;
    private const int PlainFormatBytes = 16;
    private const int ExtensibleFormatBytes = 40;
    private const int IntegerTag = 1;
    private const int FloatTag = 3;
    private const int ExtensibleTag = 0xFFFE;

    /// <summary>A writer that cannot know the length states about the most that fits 31 bits, or 32.</summary>
    private const uint LeastPlaceholder = 0x7FFF_0000;

    /// <summary>RF64 and BW64 are WAV for files of over 4 GB.</summary>
    public static bool IsWav(ReadOnlySpan<byte> start) => start.Length == MarkBytes && start.EndsWith("WAVE"u8)
        && (start.StartsWith("RIFF"u8) || start.StartsWith("RF64"u8) || start.StartsWith("BW64"u8));

    /// <summary>Reads on from the marks.</summary>
    /// <param name="sampleRateHz">It overrides the header's.</param>
    public RecordingLayout Read(double? sampleRateHz)
    {
        byte[]? format = null;
        long? longLength = null;
        while (true)
        {
            byte[] header = Take(ChunkHeaderBytes);
            uint length = BinaryPrimitives.ReadUInt32LittleEndian(header.AsSpan(4));
            if (header.AsSpan().StartsWith("data"u8))
            {
                RecordingLayout layout = LayoutOf(format ?? throw Fault("has no \"fmt \" chunk before its samples"), sampleRateHz);
                return WithLength(layout, length == uint.MaxValue ? longLength ?? length : length);
            }

            // A chunk of odd length is followed by a byte of padding.
            byte[] start = Take((int)Math.Min(length, ExtensibleFormatBytes));
            Skip((long)length - start.Length + (length % 2));
            if (header.AsSpan().StartsWith("fmt "u8))
            {
                format = start;
            }
            else if (header.AsSpan().StartsWith("ds64"u8) && start.Length >= 16)
            {
                longLength = BinaryPrimitives.ReadInt64LittleEndian(start.AsSpan(8));
            }
        }
    }

    private RecordingLayout LayoutOf(byte[] format, double? sampleRateHz)
    {
        int Field(int offset) => offset + 2 <= format.Length && format.Length >= PlainFormatBytes
            ? BinaryPrimitives.ReadUInt16LittleEndian(format.AsSpan(offset))
            : throw Fault("its \"fmt \" chunk is too short");

        // An extensible header has the true tag at the start of its sub-format.
        const int tagAt = 0, channelsAt = 2, rateAt = 4, bitsAt = 14, subFormatAt = 24;
        int tag = Field(tagAt) == ExtensibleTag ? Field(subFormatAt) : Field(tagAt);
        int channels = Field(channelsAt), bits = Field(bitsAt);
        if (channels != 2)
        {
            throw Fault($"needs two channels, I and Q, and has {channels}. Record the baseband, and not the demodulated audio");
        }

        char kind = (tag, bits) switch
        {
            (IntegerTag, 8) => 'u',
            (IntegerTag, 16 or 24 or 32) => 'i',
            (FloatTag, 32 or 64) => 'f',
            _ => throw Fault($"has {bits}-bit samples in format {tag}. Save it as PCM of 8, 16, 24 or 32 bits, or as floats"),
        };
        uint statedHz = BinaryPrimitives.ReadUInt32LittleEndian(format.AsSpan(rateAt));
        double rateHz = sampleRateHz ?? Recording.RequireRate(path, "its header", statedHz);
        return new RecordingLayout(new SampleFormat(kind, bits / 8, IsBigEndian: false), rateHz)
        {
            Description = $"WAV of {bits}-bit {(kind == 'f' ? "floats" : "integers")}",
        };
    }

    // A recorder writes the length last, or now and then, so after a crash it is 0 or too small. Over 4 GB it has wrapped around.
    private RecordingLayout WithLength(RecordingLayout layout, long statedBytes)
    {
        if (statedBytes <= 0 || (file.CanSeek && !EndsInChunks(statedBytes)))
        {
            return layout with { LacksLength = true };
        }

        bool isPlaceholder = statedBytes is >= LeastPlaceholder and <= int.MaxValue + 1L or >= 2 * LeastPlaceholder and <= uint.MaxValue;
        bool isBorneOut = file.CanSeek && file.Length - file.Position >= statedBytes;
        return isPlaceholder && !isBorneOut
            ? layout
            : layout with { SampleBytes = statedBytes, LeastSamples = statedBytes / (2 * layout.Format.Bytes) };
    }

    // Whether what follows the stated samples, if anything, is a chunk and not more samples.
    private bool EndsInChunks(long statedBytes)
    {
        long first = file.Position, after = file.Length - first - statedBytes;
        if (after < ChunkHeaderBytes)
        {
            return true;
        }

        file.Position += statedBytes;
        byte[] header = Take(ChunkHeaderBytes);
        file.Position = first;
        return !header.AsSpan(0, 4).ContainsAnyExceptInRange((byte)' ', (byte)'~')
            && BinaryPrimitives.ReadUInt32LittleEndian(header.AsSpan(4)) <= after - ChunkHeaderBytes;
    }

    private byte[] Take(int count)
    {
        byte[] bytes = new byte[count];
        return file.ReadAtLeast(bytes, count, throwOnEndOfStream: false) == count ? bytes : throw Fault("ends before its first sample");
    }

    private void Skip(long count)
    {
        while (count > 0)
        {
            count -= Take((int)Math.Min(count, 1 << 16)).Length;
        }
    }

    private InputException Fault(string cause) => new(path, "WAV header", cause);
}
