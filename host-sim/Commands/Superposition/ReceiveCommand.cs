using HarvestNode.Receiver;
using HarvestNode.Receiver.Recordings;

namespace HarvestNode.Tool.Commands.Superposition;

internal sealed class ReceiveCommand : Subcommand
{
    private const string Help = """
        Decode an I/Q recording of the superposition radio.
        It gives each receiver's payload, lost frames and SNR.

        Examples:
          harvestnode receive capture.sigmf-meta --json
          harvestnode receive g001_869.525M_250k.cu8
          harvestnode receive capture.cf32 --sample-rate 2.4e6 --offset-hz 100000 --receiver 2 -o payload.bin
        """;

    private readonly Argument<string> file = new("recording")
    {
        Description = "A SigMF recording or archive, a two-channel WAV file, or raw samples such as cu8, cs16 or cf32.",
    };

    private readonly Option<double?> rate = NewOption.Number(
        "--sample-rate",
        "Samples a second. Give it if neither the file nor its name does. It may be from 16 thousand to 100 million.",
        Recording.LeastRateHz,
        Recording.MostRateHz);

    private readonly Option<string> format =
        NewOption.Choice("--format", "A raw file's samples. The default is its extension, or else cf32.", [.. Recording.RawFormats]);

    private readonly Option<double?> offset = NewOption.Number(
        "--offset-hz", "Where the carrier lies. It is sought within 10 kHz of this offset from the recording's centre.", -50e6, 50e6);

    private readonly OutputOption output = CommonOptions.Output("Save one receiver's payload.");
    private readonly Option<int?> receiver = NewOption.Number("--receiver", "Whose payload to save. The default is 1.", 1, 2);
    private readonly Option<bool> json = CommonOptions.Json();

    public ReceiveCommand(Terminal terminal)
        : base("receive", Help, terminal)
    {
        Add(file);
        AddOptions(rate, format, offset, output, receiver, json);
    }

    protected override int Run(ParseResult given)
    {
        var reception = Reception.Of(
            given.GetRequiredValue(file), given.GetValue(rate), given.GetValue(format), given.GetValue(offset) ?? 0, Terminal.Warn);
        if (given.GetValue(output) is { } path)
        {
            Save(path, reception.Streams[(given.GetValue(receiver) ?? 1) - 1]);
        }

        if (given.GetValue(json))
        {
            Terminal.Json(ReceptionOutput.Json(reception));
        }
        else
        {
            ReceptionOutput.Print(Terminal, reception);
        }

        return ExitCode.Done;
    }

    private void Save(string path, ReceivedBytes stream)
    {
        OutputFile.Write(path, saved => saved.Write(stream.Bytes));
        if (stream.LostFrames > 0)
        {
            Terminal.Warn($"{path} may lack the bytes of {stream.LostFrames} lost frames; --json gives each frame's place in the stream");
        }
    }
}
