using HarvestNode.Scenarios.Keys;

namespace HarvestNode.Tool.Commands.Deploying;

internal sealed class KeysCommand : Subcommand
{
    private const string Help = """
        Make a node's address and secret keys.
        Only you can read the file. Give each node its own.

        Examples:
          harvestnode keys node.keys.json
          harvestnode keys node.keys.json --join
        """;

    private readonly Argument<string> file = new("file") { Description = "The key file to write. It must not exist yet." };
    private readonly Option<bool> join = NewOption.Flag(
        "--join", "Make keys to join a LoRaWAN network. Without this they are those of a fixed session, which the direct link needs.");

    private readonly Option<bool> json = CommonOptions.Json();

    public KeysCommand(Terminal terminal)
        : base("keys", Help, terminal)
    {
        Add(file);
        AddOptions(join, json);
    }

    protected override int Run(ParseResult given)
    {
        string path = given.GetRequiredValue(file);
        (object document, string sentence) = given.GetValue(join) ? MakeJoinKeys(path) : MakeSessionKeys(path);
        if (given.GetValue(json))
        {
            Terminal.Json(document);
        }
        else
        {
            Terminal.Line(sentence);
        }

        return ExitCode.Done;
    }

    private static (object Document, string Sentence) MakeJoinKeys(string path)
    {
        JoinKeys keys = KeyFile.CreateForJoining(path);
        return (
            new { File = path, DevEui = keys.ToString(), JoinEui = $"{keys.JoinEui:X16}" },
            $"Wrote the join keys of node {keys} to {path}. Enter its three values in your network's console, "
            + "and give it to `plan` with --keys.");
    }

    private static (object Document, string Sentence) MakeSessionKeys(string path)
    {
        NodeKeys keys = KeyFile.Create(path);
        return (
            new { File = path, DevAddr = keys.ToString() },
            $"Wrote the keys of node {keys} to {path}. Give it to `plan` and `gateway` with --keys, and to nobody else.");
    }
}
