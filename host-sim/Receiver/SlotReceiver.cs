namespace HarvestNode.Receiver;

/// <summary>Finds and decodes the superposition radio's slots in a stream of samples, holding under a second of it at a time.</summary>
public sealed class SlotReceiver
{
    private const double StepSeconds = 0.14;
    private const double ShortestLeadSeconds = Slot.LeadSymbols * Slot.NominalSymbolSeconds;
    private const double LongestSlotSeconds = 1.02 * Slot.Symbols * Slot.SlowestSymbolSeconds;

    // Shorter than two slots, so that halves of different cycles never pair.
    private const double LongestGapSeconds = 0.8;

    // The halves' times are estimates, so the second may seem to start a little before the first has ended.
    private const double ShortestGapSeconds = -0.01;

    // Noise passes the first about once a second. It all but never passes the second, which a slot at 0 dB mostly does.
    private const double LeastMatch = 0.29;
    private const double CertainMatch = 0.42;

    private readonly SampleWindow window;
    private readonly FrameDecoder decoder = new();
    private readonly List<ReceivedSlot> firstHalves = [];
    private readonly List<ReceivedFrame> frames = [];

    private SlotReceiver(ISampleSource source) =>
        window = new SampleWindow(source, PreambleSearch.ReachSeconds + StepSeconds + LongestSlotSeconds);

    /// <summary>Every frame that decoded or was surely there, in order of time.</summary>
    /// <param name="source">The samples.</param>
    /// <param name="offsetHz">Where the carrier is expected, from the samples' centre.</param>
    public static IReadOnlyList<ReceivedFrame> Receive(ISampleSource source, double offsetHz = 0)
    {
        var receiver = new SlotReceiver(new Tuner(source, offsetHz));
        for (double seconds = 0; seconds + ShortestLeadSeconds < receiver.window.EndSeconds;)
        {
            seconds = receiver.Search(seconds);
            receiver.GiveUpOn(half => half.EndSeconds + LongestGapSeconds < seconds);
        }

        receiver.GiveUpOn(_ => true);
        return [.. receiver.frames.OrderBy(frame => frame.StartSeconds)
            .Select(frame => frame with { CarrierHz = frame.CarrierHz + offsetHz })];
    }

    // Takes the slots whose preambles lie in one step, and returns where to look next. Only a slot that is surely there, whole, is skipped.
    private double Search(double seconds)
    {
        window.MoveTo(seconds - PreambleSearch.ReachSeconds);
        foreach (double carrierHz in CarrierFinder.Find(window))
        {
            var rough = new Baseband(window, carrierHz, StepSeconds + (4 * PreambleSearch.ReachSeconds));
            foreach (Detection preamble in PreambleSearch.Find(rough, seconds, seconds + StepSeconds))
            {
                (Detection detection, SlotHeader header) = HeaderSearch.Read(rough, preamble);
                if (detection.Match < LeastMatch)
                {
                    continue;
                }

                var slot = ReceivedSlot.Synchronise(
                    new Baseband(window, carrierHz + detection.OffsetHz, double.PositiveInfinity), detection, header);
                if (Take(slot) && slot.RunsToItsEnd())
                {
                    return Math.Max(seconds + StepSeconds, slot.EndSeconds);
                }
            }
        }

        return seconds + StepSeconds;
    }

    // True if the slot is surely there. A first half waits for its second.
    private bool Take(ReceivedSlot slot)
    {
        if (slot.Header is { HasTwoHalves: true, Half: 0 })
        {
            firstHalves.Add(slot);
            return slot.Match > CertainMatch;
        }

        ReceivedSlot? first = firstHalves
            .Where(half => slot.Header.Follows(half.Header))
            .Where(half => slot.StartSeconds - half.EndSeconds is > ShortestGapSeconds and < LongestGapSeconds)
            .MaxBy(half => (Math.Min(half.Match, CertainMatch), half.StartSeconds));
        bool isReal = Decode(first is null ? [slot] : [first, slot]);
        if (isReal && first is not null)
        {
            firstHalves.Remove(first);
        }

        return isReal;
    }

    private bool Decode(params ReceivedSlot[] slots)
    {
        List<ReceivedFrame> found = decoder.Decode(slots);
        bool isReal = slots[^1].Match > CertainMatch || found.Any(frame => frame.Payload is not null);
        if (isReal)
        {
            frames.AddRange(found);
        }

        return isReal;
    }

    private void GiveUpOn(Predicate<ReceivedSlot> isTooOld)
    {
        firstHalves.FindAll(isTooOld).ForEach(half => Decode(half));
        firstHalves.RemoveAll(isTooOld);
    }
}
