using System.Runtime.InteropServices;
using HarvestNode.Field.Gateway;
using HarvestNode.Field.Serial;
using HarvestNode.Scenarios;

namespace HarvestNode.Tool.Commands.Collecting;

internal sealed class GatewayCommand : Subcommand
{
    private const string Help = """
        Turn what receivers or a LoRaWAN server hear into readings.
        They go out as CSV, JSON Lines or MQTT. Sources may be mixed.
        With --state, --port or --server the output files are added to. Otherwise they are replaced.

        Examples:
          harvestnode gateway node.json --keys node.keys.json --frames frames.jsonl --csv readings.csv
          harvestnode gateway node.json --keys keys/ --port /dev/ttyUSB0 --state state/ --mqtt mqtt://localhost --home-assistant
          harvestnode gateway node.json --server mqtt://localhost --state state/ --jsonl readings.jsonl
        """;

    private readonly Argument<string> scenario = CommonOptions.Scenario();
    private readonly Option<string[]> keys = NewOption.Repeated(
        "--keys",
        "PATH",
        "A node's key file, or a folder of them. In a folder, each *.json is one. "
        + "If NAME.scenario.json lies beside NAME.json, it is that node's own scenario.");

    private readonly Option<string[]> frames = NewOption.Repeated(
        "--frames", "FILE", "Read a file from `simulate --frames`. It gives the uplinks that were heard, and the joins.");

    private readonly Option<string[]> logs = NewOption.Repeated("--log", "FILE", "Read a receiver's saved log.");
    private readonly Option<string[]> uplinks = NewOption.Repeated(
        "--uplinks",
        "FILE",
        "Read a LoRaWAN server's saved messages. Each is JSON on a line of its own. "
        + "It may follow its topic, as `mosquitto_sub -v` prints it, or be wrapped in {\"result\": …}.");

    private readonly Option<string[]> ports = NewOption.Repeated(
        "--port", "PORT", "Follow a receiver's serial port. It goes on through reboots and unplugging, until Ctrl-C or SIGTERM.");

    private readonly Option<int?> baud = NewOption.Number(
        "--baud", $"The ports' speed. The default is {ConsoleSpeed.FastBaud}.", ConsoleSpeed.LeastBaud, ConsoleSpeed.MostBaud);

    private readonly Option<double?> seconds =
        NewOption.Number("--seconds", "Stop following after this long.", 0.001, StopRequest.LongestSeconds);

    private readonly Option<string> state = NewOption.Text(
        "--state", "FOLDER", "Keep what a later run goes on from. With --mqtt and no source, a run only empties the outbox there.");

    private readonly Option<bool> json = CommonOptions.Json();
    private readonly ServerOptions server = new();
    private readonly BrokerOptions broker = new();
    private readonly OutputOption csv;
    private readonly OutputOption jsonLines;

    public GatewayCommand(Terminal terminal)
        : base("gateway", Help, terminal)
    {
        csv = new OutputOption("--csv", "Write a row for each value.") { Appends = AddsToFiles, MadeFolder = state };
        jsonLines = new OutputOption("--jsonl", "Write a JSON line for each message.") { Appends = AddsToFiles, MadeFolder = state };
        Add(scenario);
        AddOptions([keys, frames, logs, uplinks, ports, baud, seconds, csv, jsonLines, state, json, .. server.Options, .. broker.Options]);
    }

    protected override int Run(ParseResult given)
    {
        GatewaySettings settings = Read(given).WithNodes(Scenario.Load(given.GetRequiredValue(scenario)), given.GetValue(keys) ?? []);
        RequireWork(given, settings);
        GatewayTotals totals = RunUntilStopped(settings, given.GetValue(seconds));
        if (given.GetValue(json))
        {
            Terminal.Json(totals);
        }
        else
        {
            GatewayOutput.Print(Terminal, totals);
        }

        return GatewayOutput.Conclude(Terminal, settings, totals);
    }

    // A signal ends a run that only reads files at once, which its state survives.
    private static GatewayTotals RunUntilStopped(GatewaySettings settings, double? seconds)
    {
        using var stop = new StopRequest(seconds, settings.Follows ? [PosixSignal.SIGINT, PosixSignal.SIGTERM] : []);
        return GatewayRun.Run(settings, stop.Token);
    }

    private bool AddsToFiles(ParseResult given) => given.Has(state) || given.Has(ports) || server.IsGiven(given);

    private GatewaySettings Read(ParseResult given)
    {
        // Each source has a thread of its own, and any of them may warn.
        var oneAtATime = new Terminal(Terminal.Output, TextWriter.Synchronized(Terminal.Error));
        return new GatewaySettings([])
        {
            FramesFiles = given.GetValue(frames) ?? [],
            Logs = given.GetValue(logs) ?? [],
            UplinkFiles = given.GetValue(uplinks) ?? [],
            Server = server.Read(given, Terminal.Warn),
            Ports = given.GetValue(ports) ?? [],
            Baud = given.GetValue(baud) ?? ConsoleSpeed.FastBaud,
            CsvPath = given.GetValue(csv),
            JsonLinesPath = given.GetValue(jsonLines),
            Broker = broker.Read(given, Terminal.Warn),
            StatePath = given.GetValue(state),
            Note = oneAtATime.Note,
            Warn = oneAtATime.Warn,
        };
    }

    private void RequireWork(ParseResult given, GatewaySettings settings)
    {
        if (!settings.HasWork)
        {
            throw new InputException(Name, "needs something to read: --frames, --log, --port, --uplinks or --server");
        }

        if (settings.Ports.Any(string.IsNullOrWhiteSpace))
        {
            throw new InputException(ports.Name, "needs the name of a serial port");
        }

        if (given.Has(seconds) && !settings.Follows)
        {
            throw new InputException(seconds.Name, "needs something to follow: --port or --server");
        }
    }
}
