using HarvestNode.Scenarios;
using HarvestNode.Simulation;

namespace HarvestNode.Tool.Commands.Simulating;

/// <summary>The options with which <c>simulate</c> writes an I/Q recording for <c>receive</c>.</summary>
internal sealed class RecordOptions
{
    private readonly OutputOption file = new(
        "--record",
        "Save the superposition radio's signal. The real driver makes it on chip models. "
        + "It is SigMF for NAME.sigmf-meta, and raw floats for NAME.cf32. Silence is left out, and it stops at about 1 GB. "
        + "A sample's squared magnitude is watts at the transmitter.")
    { Files = RunRecording.FilesOf };

    private readonly Option<int?> receiver = NewOption.Number("--record-at", "Record at this receiver. The default is the stronger.", 1, 2);
    private readonly Option<double?> rate =
        NewOption.Number("--sample-rate", "The recording's samples a second. The default is 48000.", 48e3, 2.4e6);

    public Option[] Options => [file, receiver, rate];

    /// <summary>The recording for the run to fill, or null when none is wanted.</summary>
    public RunRecording? Read(ParseResult given, Scenario scenario, RunOptions options)
    {
        if (given.GetValue(file) is { } path)
        {
            return new RunRecording(path, scenario, options, given.GetValue(receiver) - 1, given.GetValue(rate));
        }

        return given.Has(receiver) || given.Has(rate)
            ? throw new InputException($"{receiver.Name} and {rate.Name}", $"need {file.Name}")
            : null;
    }
}
