using HarvestNode.Weather;

namespace HarvestNode.Scenarios;

/// <summary>One of a scenario's streams of whole messages: what the plan tells the node of it, and when its messages really come.</summary>
internal sealed record StreamSettings(MessageStream Planned, ArrivalPattern Kind, double BurstSeconds, double GapSeconds, bool IsConfirmed)
{
    private const double Largest = 1e9;

    /// <summary>Outside these, a bursty stream is a flood that no node could take in, or nearly all of its spells are empty.</summary>
    private const double MostMessagesPerSecond = 10;
    private const double MostSpellsPerMessage = 1000;

    // The streams' uses of a run's seed start here, above those of bulk data.
    private const int FirstRandomUse = 16;

    /// <summary>What the gateway finds in a message. The node knows nothing of them.</summary>
    public IReadOnlyList<MessageField> Fields { get; private init; } = [];

    /// <summary>The mean time between its messages while they come: for a bursty stream, within a spell.</summary>
    public double SpacingSeconds =>
        Kind == ArrivalPattern.Bursty ? Planned.PeriodSeconds * BurstSeconds / (BurstSeconds + GapSeconds) : Planned.PeriodSeconds;

    /// <summary>Reads a stream that has <c>bytes</c>.</summary>
    /// <param name="receiver">Counted from 0.</param>
    public static StreamSettings Read(JsonPlace item, string name, int receiver)
    {
        item.Only(
            "name", "receiver", "bytes", "kind", "period_s", "burst_s", "gap_s", "worth", "worth_per_bit", "lifetime_s", "sample_j",
            "confirmed", "floor", "hold_s", "fields");
        if (name.Length is 0 or > PlanRules.MaxStreamNameLength)
        {
            throw item.Required("name").Fault($"needs from 1 to {PlanRules.MaxStreamNameLength} characters, and has {name.Length}");
        }

        var usual = new Traffic();
        ArrivalPattern kind = item.Optional("kind")?.Choice<ArrivalPattern>() ?? usual.Kind;
        int bytes = item.Required("bytes").Integer(1, MessageStream.MaxBytes);
        var planned = new MessageStream
        {
            Name = name,
            Receiver = receiver,
            Bytes = bytes,
            IsPeriodic = kind == ArrivalPattern.Periodic,
            PeriodSeconds = item.Required("period_s").Number(1, Largest),
            Worth = ReadWorth(item, bytes),
            LifetimeSeconds = item.Optional("lifetime_s") is { } lifetime ? ReadLifetime(lifetime) : NodeLimits.Unlimited,
            SampleJoules = item.Optional("sample_j")?.Number(0, Largest) ?? 0,
            FloorShare = item.Optional("floor")?.Number(0, 1) ?? 0,
            HoldSeconds = item.Optional("hold_s")?.Number(0, Largest) ?? 0,
        };
        var stream = new StreamSettings(
            planned,
            kind,
            item.Optional("burst_s")?.Number(1, Largest) ?? usual.BurstSeconds,
            item.Optional("gap_s")?.Number(0, Largest) ?? usual.GapSeconds,
            item.Optional("confirmed")?.Boolean() ?? false)
        {
            Fields = MessageField.ReadAll(item.Optional("fields"), bytes),
        };
        if (kind == ArrivalPattern.Bursty)
        {
            stream.RequireUsefulSpells(item.Required("period_s"));
        }

        return stream;
    }

    /// <summary>The stream as a plan has it, for a radio with or without acknowledgements.</summary>
    public MessageStream For(bool isAcknowledged)
    {
        MessageStream stream = Planned.Copy();
        stream.IsConfirmed = IsConfirmed && isAcknowledged;
        return stream;
    }

    /// <summary>The instants of its messages, from time 0 and without end. For every kind, one comes each period on average.</summary>
    /// <param name="index">Its place in the list, which gives it random numbers of its own.</param>
    public IEnumerable<double> Times(int seed, int index)
    {
        var random = SeededRandom.For(FirstRandomUse + index, seed);
        return Kind switch
        {
            ArrivalPattern.Poisson => Poisson(random, 0, double.PositiveInfinity, Planned.PeriodSeconds),
            ArrivalPattern.Bursty => Bursty(random),
            _ => Periodic(),
        };
    }

    private static double ReadWorth(JsonPlace item, int bytes)
    {
        if (item.Optional("worth_per_bit") is not { } perBit)
        {
            return item.Optional("worth")?.Number(0, Largest) ?? 1;
        }

        double worth = 8 * bytes * perBit.NotNegative();
        if (item.Optional("worth") is not null)
        {
            throw perBit.Fault("give either this or \"worth\"");
        }

        return worth <= Largest ? worth : throw perBit.Fault($"makes a message worth {worth:G6}, and a node takes at most {Largest:G6}");
    }

    private static double ReadLifetime(JsonPlace lifetime) => lifetime.Number(0, ArrivalsSection.LatestSeconds) is >= 1 and var seconds
        ? seconds
        : throw lifetime.Fault("must be at least 1, since a message is dated to the second. Leave it out for no limit");

    private static IEnumerable<double> Poisson(SeededRandom random, double seconds, double endSeconds, double meanSeconds)
    {
        while ((seconds += random.Exponential(meanSeconds)) < endSeconds)
        {
            yield return seconds;
        }
    }

    private void RequireUsefulSpells(JsonPlace period)
    {
        if (SpacingSeconds < 1 / MostMessagesPerSecond)
        {
            throw period.Fault(
                $"is the mean over spells and gaps, so a spell would bring {1 / SpacingSeconds:G3} messages a second. "
                + $"The most is {MostMessagesPerSecond}: lengthen this or burst_s, or shorten gap_s");
        }

        if (SpacingSeconds > MostSpellsPerMessage * BurstSeconds)
        {
            throw period.Fault(
                $"is so long that under one spell in {MostSpellsPerMessage} would bring a message. Use \"kind\": \"poisson\"");
        }
    }

    private IEnumerable<double> Periodic()
    {
        for (long message = 0; ; message++)
        {
            yield return message * Planned.PeriodSeconds;
        }
    }

    // Spells with and without messages take turns, and have exponential lengths.
    private IEnumerable<double> Bursty(SeededRandom random)
    {
        double start = 0;
        while (true)
        {
            double end = start + random.Exponential(BurstSeconds);
            foreach (double seconds in Poisson(random, start, end, SpacingSeconds))
            {
                yield return seconds;
            }

            start = end + random.Exponential(GapSeconds);
        }
    }
}
