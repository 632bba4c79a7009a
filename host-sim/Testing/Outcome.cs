using HarvestNode.Simulation.Applications;
using HarvestNode.Simulation.Policies;
using HarvestNode.Simulation.Results;

namespace HarvestNode.Testing;

/// <summary>What a <see cref="SimulatedNode"/> delivered under one policy.</summary>
public sealed class Outcome
{
    internal Outcome(RunResult run, UserCode code, IEnumerable<string> warnings)
    {
        PolicyName = code.HasPolicy ? "own" : PolicyNames.Name(run.Policy);
        DeliveredShare = run.DeliveredShare;
        BrownOuts = run.BrownOuts;
        FitsBoard = run.FitsBoard;
        Warnings = [.. warnings, .. run.Warnings];
        Faults = [.. code.Faults.Select(fault => new CodeFault(fault.Seconds, fault.Error))];
        ILookup<int, Delivery> deliveries = code.Deliveries.ToLookup(delivery => delivery.Stream);
        Streams = new OrderedDictionary<string, StreamOutcome>(
            run.Streams.Select((stream, index) => KeyValuePair.Create(stream.Name, new StreamOutcome(stream, deliveries[index]))));
    }

    /// <summary>Who decided: <c>own</c>, <c>replan</c>, <c>threshold</c>, <c>greedy</c> or <c>clairvoyant</c>.</summary>
    public string PolicyName { get; }

    /// <summary>The worth of the messages that were on time, over the worth of all that were offered, from 0 to 1.</summary>
    public double DeliveredShare { get; }

    /// <summary>What became of each stream's messages, by the stream's name and in the scenario's order.</summary>
    public IReadOnlyDictionary<string, StreamOutcome> Streams { get; }

    /// <summary>Every exception that your source or your policy threw.</summary>
    public IReadOnlyList<CodeFault> Faults { get; }

    /// <summary>How often the store ran empty. It is 0 for <c>clairvoyant</c>, which is a bound and not a run.</summary>
    public int BrownOuts { get; }

    /// <summary>
    /// False if the scenario's board lacks the heap, the flash or the radio's pins for this plan. A warning then says which.
    /// It is always true for <c>clairvoyant</c>.
    /// </summary>
    public bool FitsBoard { get; }

    /// <summary>What is doubtful about the scenario, the weather or your messages.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>One line, which makes a row of a comparison.</summary>
    public override string ToString() => FormattableString.Invariant(
        $"{PolicyName,-11} {100 * DeliveredShare,5:F1}% of the worth on time, {BrownOuts} brown-outs, {Faults.Count} exceptions");
}
