namespace HarvestNode.Receiver;

/// <summary>One receiver's bytes, put together from its frames, with an account of what is missing.</summary>
public sealed class ReceivedBytes
{
    private const int Modulus = Frame.SequenceModulus;

    // By place in the stream: a sequence number that does not wrap.
    private readonly Dictionary<long, byte> heard = [];
    private readonly byte[] bytes;
    private readonly ReceivedFrame[] decoded;
    private readonly long start;
    private readonly long end;

    public ReceivedBytes(IEnumerable<ReceivedFrame> allFrames, int receiver)
    {
        ReceivedFrame[] frames = [.. allFrames.Where(frame => frame.Receiver == receiver)];
        decoded = Array.FindAll(frames, frame => frame.Payload is not null);
        start = end = decoded.FirstOrDefault()?.Sequence ?? 0;
        int failed = 0;
        foreach (ReceivedFrame frame in frames)
        {
            if (frame.Payload is not { } payload)
            {
                failed++;
                continue;
            }

            // A frame that was never seen still leaves a gap in the sequence numbers.
            long place = Place(payload, frame.Sequence);
            LostFrames += Math.Max(failed, (int)Math.Ceiling((double)(place - end) / Rung.PayloadBytes(frame.Rung)));
            for (int at = 0; at < payload.Length; at++)
            {
                heard[place + at] = payload[at];
            }

            (end, failed) = (Math.Max(end, place + payload.Length), 0);
        }

        LostFrames += failed;
        bytes = [.. heard.OrderBy(each => each.Key).Select(each => each.Value)];
    }

    /// <summary>The bytes that came, in order. Gaps are closed up.</summary>
    public ReadOnlySpan<byte> Bytes => bytes;

    public int Frames => decoded.Count(frame => frame.Payload!.Length > 0);

    /// <summary>Those that did not decode, and those that the sequence numbers skip.</summary>
    public int LostFrames { get; }

    /// <summary>Between the first and the last frame that decoded.</summary>
    public long MissingBytes => end - start - bytes.Length;

    /// <summary>The layer's power over the noise in a symbol's bandwidth. A frame that did not decode has only a rough fit.</summary>
    public double? SnrDb =>
        decoded.Length == 0 ? null : 10 * Math.Log10(decoded.Sum(frame => frame.LayerPower) / decoded.Sum(frame => frame.NoisePower));

    // A node that loses power in a burst sends its bytes again. They differ from a long gap by repeating or continuing bytes that came.
    private long Place(byte[] payload, int sequence)
    {
        long earlier = end - ((end - sequence + Modulus) % Modulus);
        return earlier >= start && FitsAt(earlier, payload) ? earlier : earlier + Modulus;
    }

    private bool FitsAt(long place, byte[] payload)
    {
        int[] known = [.. Enumerable.Range(0, payload.Length).Where(at => heard.ContainsKey(place + at))];
        if (known.Length > 0)
        {
            return known.All(at => heard[place + at] == payload[at]);
        }

        // An empty frame has no bytes to judge by, so it takes the nearer of its two places.
        bool continuesBytes = place == end || heard.ContainsKey(place - 1);
        return continuesBytes || (payload.Length == 0 && end - place < Modulus / 2);
    }
}
