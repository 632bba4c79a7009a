using HarvestNode.Field.Codec;
using HarvestNode.Scenarios;

namespace HarvestNode.Tool.Commands.Collecting;

internal sealed class CodecCommand : Subcommand
{
    private const string Help = """
        Write a LoRaWAN node's payload codec.
        It is the JavaScript with which The Things Stack or ChirpStack decodes the node's messages.

        Examples:
          harvestnode codec node.json -o codec.js
        """;

    private readonly Argument<string> scenario = CommonOptions.Scenario();
    private readonly OutputOption output = CommonOptions.Output("Write it here. The default is standard output.");
    private readonly Option<bool> json = CommonOptions.Json();

    public CodecCommand(Terminal terminal)
        : base("codec", Help, terminal)
    {
        Add(scenario);
        AddOptions(output, json);
    }

    protected override int Run(ParseResult given)
    {
        string script = PayloadCodec.Write(Scenario.Load(given.GetRequiredValue(scenario)));
        string? path = given.GetValue(output);
        if (path is not null)
        {
            OutputFile.WriteText(path, file => file.Write(script));
        }

        if (given.GetValue(json))
        {
            Terminal.Json(new { File = path, Bytes = script.Length, Script = script });
        }
        else if (path is null)
        {
            Terminal.Output.Write(script);
        }
        else
        {
            Terminal.Line($"Wrote {script.Length:N0} bytes to {path}. Paste them into your network's console as the payload codec.");
        }

        return ExitCode.Done;
    }
}
