namespace HarvestNode.Simulation.Results;

/// <summary>Keeps a run's trace. Whenever the samples reach their limit it drops every other one, and takes them half as often.</summary>
internal sealed class TraceRecorder
{
    private const int MostSamples = 4000;
    private const int MostEvents = 2000;

    private readonly List<TraceSample> samples = [];
    private readonly List<double> brownOuts = [];
    private readonly List<AppliedBurst> bursts = [];
    private double spacingSeconds;

    public bool WantsSample(double seconds) => samples.Count == 0 || seconds >= samples[^1].TimeSeconds + spacingSeconds;

    public void Add(double seconds, EnergyAccount energy, double firstQueuedBits, double secondQueuedBits, params double[] floorJoules)
    {
        var sample =
            new TraceSample(seconds, energy.Final, energy.Harvested, energy.Spent, energy.Spilled, firstQueuedBits, secondQueuedBits);
        samples.Add(sample with { FloorJoules = floorJoules });
        if (samples.Count >= MostSamples)
        {
            // The first and the last sample stay.
            TraceSample[] kept = [.. samples.Where((_, index) => (MostSamples - 1 - index) % 2 == 0 || index == 0)];
            samples.Clear();
            samples.AddRange(kept);
            spacingSeconds = seconds / kept.Length;
        }
    }

    public void AddBrownOut(double seconds) => AddIfRoom(brownOuts, seconds);

    public void Add(AppliedBurst burst) => AddIfRoom(bursts, burst);

    public RunTrace ToTrace() => new(samples, brownOuts, bursts);

    private static void AddIfRoom<T>(List<T> events, T item)
    {
        if (events.Count < MostEvents)
        {
            events.Add(item);
        }
    }
}
