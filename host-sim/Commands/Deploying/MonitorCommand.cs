using System.Runtime.InteropServices;
using HarvestNode.Field.Reading;
using HarvestNode.Field.Serial;

namespace HarvestNode.Tool.Commands.Deploying;

internal sealed class MonitorCommand : Subcommand
{
    private const string Help = """
        Follow a node's console, and save its log.
        It goes on through reboots and unplugging, until Ctrl-C.

        Examples:
          harvestnode monitor --port /dev/ttyUSB0 --log node.log
          harvestnode monitor --port COM5 --log journal.log --wait --until ,dump,
        """;

    private readonly PortOptions port = new();
    private readonly Option<bool> wait = NewOption.Flag("--wait", "Wait for the port to appear.");
    private readonly Option<bool> quiet = NewOption.Flag("--quiet", "Do not show the node's lines.");
    private readonly Option<string> until =
        NewOption.Text("--until", "TEXT", "Stop after a line with this text. The exit code is 1 if none comes.");

    private readonly Option<double?> seconds = NewOption.Number("--seconds", "Stop after this long.", 0.001, StopRequest.LongestSeconds);

    public MonitorCommand(Terminal terminal)
        : base("monitor", Help, terminal)
    {
        AddGroups(port);
        AddOptions(wait, quiet, until, seconds);
    }

    protected override int Run(ParseResult given)
    {
        using var stop = new StopRequest(given.GetValue(seconds), PosixSignal.SIGINT);
        var follower = new SerialFollower(port.Port(given), port.Speed(given) ?? ConsoleSpeed.Search(), Terminal.Note);
        using ConsoleLog? log = port.OpenLog(given);
        string? awaited = given.GetValue(until);
        bool isQuiet = given.GetValue(quiet);
        long lines = 0, soundLines = 0;
        foreach (string line in follower.Lines(given.GetValue(wait), stop.Token))
        {
            log?.Add(line);
            lines++;
            soundLines += ConsoleLine.Find(line) is null ? 0 : 1;
            if (!isQuiet)
            {
                Terminal.Line(line);
            }

            if (awaited is not null && line.Contains(awaited, StringComparison.Ordinal))
            {
                awaited = null;
                break;
            }
        }

        Terminal.Note($"Read {lines} lines, {soundLines} of them from the node with a good checksum.");
        if (awaited is not null)
        {
            Terminal.Fail($"no line held '{awaited}'");
            return ExitCode.Failure;
        }

        return ExitCode.Done;
    }
}
