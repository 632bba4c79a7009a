using HarvestNode.Radios.Air;
using HarvestNode.Radios.Coding;
using HarvestNode.Receiver;
using HarvestNode.Scenarios.Boards;
using HarvestNode.Scenarios.Radios;
using HarvestNode.Simulation.Signals;

namespace HarvestNode.Simulation.Link;

/// <summary>
/// One cycle of random payload from a transmitter that no receiver has heard before: the hardest case for synchronisation.
/// </summary>
internal sealed class LinkTrial
{
    private static readonly PinMap Pins = PinSettings.Read(null).Map;

    private readonly SuperpositionMode mode;
    private readonly int seed;
    private readonly Impairments impairments;
    private readonly SuperpositionBench bench;
    private readonly MemoryPayloads payloads;

    /// <param name="settings">The driver's settings.</param>
    /// <param name="mode">The rungs and powers.</param>
    /// <param name="seed">Seeds the transmitter, the payload and the noise.</param>
    public LinkTrial(byte[] settings, SuperpositionMode mode, int seed)
    {
        this.mode = mode;

        // Random gives like first numbers for like seeds, so the seed is scattered by Fibonacci hashing.
        this.seed = (int)((((ulong)seed + 1) * 0x9E3779B97F4A7C15) >> 34);
        impairments = Impairments.Draw(this.seed);
        bench = new SuperpositionBench(Pins, settings, impairments, new DutyCycleLimiter(1, storage: null));
        int slots = mode.Rungs.Max(Rung.SlotsPerFrame);
        payloads = MemoryPayloads.Random(
            this.seed + 1, [.. mode.Rungs.Select(rung => Rung.PayloadBytes(rung) * slots / Rung.SlotsPerFrame(rung))]);
        var setPoint = new SetPoint { Mode = 0, Setting = mode.Setting, DurationSeconds = 10 };
        mode.Watts.CopyTo(setPoint.LayerPowerWatts, 0);
        setPoint.Bytes.AsSpan().Fill(long.MaxValue);
        bench.Radio.Send(setPoint, payloads, new BurstResult());
    }

    /// <summary>Sends this many frames to each of a mode's receivers, on all cores, and counts those that did not come back.</summary>
    public static int[] FrameErrors(byte[] settings, SuperpositionMode mode, int frames, double offsetDb, int seed)
    {
        int[] errors = new int[2];
        Parallel.For(0, frames, new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount }, frame =>
        {
            var trial = new LinkTrial(settings, mode, seed + frame);
            for (int receiver = 0; receiver < 2; receiver++)
            {
                if (mode.Rungs[receiver] != Rung.Silent && !trial.Delivers(receiver, offsetDb))
                {
                    Interlocked.Increment(ref errors[receiver]);
                }
            }
        });
        return errors;
    }

    /// <summary>
    /// Whether a receiver gets its frame at the design SNR plus an offset. Of two frames in a cycle, the trials take turns.
    /// </summary>
    public bool Delivers(int receiver, double offsetDb)
    {
        // A slow clock puts more energy into each symbol. The noise grows with it, so that the SNR is the stated one.
        double noiseWattsPerHz = mode.NoiseWatts[receiver] * impairments.MeanSymbolSeconds / Math.Pow(10, offsetDb / 10);
        var listening = new Listening(noiseWattsPerHz, (2 * seed) + receiver);
        byte[] sent = payloads.Streams[receiver];
        int length = Rung.PayloadBytes(mode.Rungs[receiver]);
        int sequence = seed % (sent.Length / length) * length;
        return SlotReceiver.Receive(bench.Listen(listening)).Any(frame =>
            frame.Receiver == receiver && frame.Sequence == sequence && sent.AsSpan(sequence, length).SequenceEqual(frame.Payload));
    }
}
