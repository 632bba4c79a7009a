using HarvestNode.Field.Serial;

namespace HarvestNode.Tool.Commands.Deploying;

/// <summary>The options of the commands that listen to a board.</summary>
internal sealed class PortOptions() : OptionGroup("Port")
{
    private readonly Option<string> port = new("--port")
    {
        Description = "The board's serial port. It is like COM5 on Windows, /dev/cu.usbserial-0001 on macOS, and /dev/ttyUSB0 on Linux, "
            + "where a name in /dev/serial/by-id/ stays the same after unplugging.",
        HelpName = "PORT",
        Required = true,
    };

    private readonly Option<int?> baud = NewOption.Number(
        "--baud",
        $"The console's speed. Without it, flash goes by the runtime. monitor tries {ConsoleSpeed.FastBaud}, and {ConsoleSpeed.SlowBaud} "
        + "after 10 s of only noise, which can cost the lines of a wake or two.",
        ConsoleSpeed.LeastBaud,
        ConsoleSpeed.MostBaud);

    private readonly OutputOption log =
        new("--log", "Append what the node prints. Each line starts with its UTC time of arrival.") { Appends = _ => true };

    public override Option[] Options => [port, baud, log];

    // nanoff would take a name that starts with a dash for an option of its own.
    public string Port(ParseResult given) =>
        given.GetRequiredValue(port) is [not '-', ..] name ? name : throw new InputException(port.Name, "needs the name of a serial port");

    /// <summary>Null unless the user has given one.</summary>
    public ConsoleSpeed? Speed(ParseResult given) => given.GetValue(baud) is { } speed ? ConsoleSpeed.Fixed(speed) : null;

    public ConsoleLog? OpenLog(ParseResult given) => given.GetValue(log) is { } path ? new ConsoleLog(path) : null;
}
