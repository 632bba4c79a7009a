using HarvestNode.Field.Flashing;
using HarvestNode.Field.Serial;

namespace HarvestNode.Tool.Commands.Deploying;

internal sealed class FlashCommand : Subcommand
{
    private const int UsualSilenceSeconds = 60;

    // Measuring the store prints nothing for minutes.
    private const int SelfTestSilenceSeconds = 600;

    // This is long enough to reach for a board's RESET button.
    private const int PortPatienceSeconds = 20;

    private const string Help = """
        Put the runtime, the image, a plan and the time on a board.
        It writes them with nanoff, and waits for the node to confirm them.
        It checks all that it can before it writes, and restores the board if a later step fails.

        Examples:
          harvestnode flash plan.bin --image image --port /dev/ttyUSB0
          harvestnode flash plan.bin --target ESP32_REV3 --port COM5 --dry-run
          harvestnode flash --scenario node.json --forecast none --image image --port COM5
          harvestnode flash --dump-journal --log node.log --keep-runtime --image image --port COM5
        """;

    private readonly PortOptions port = new();
    private readonly FlashOptions contents = new();
    private readonly Option<bool> dryRun =
        NewOption.Flag("--dry-run", "Check the files, and touch no board. It prints nanoff's command lines.");

    private readonly Option<string> console = NewOption.Text("--console", "PORT", "Listen here, if UART0 is not at --port.");
    private readonly Option<string> restore =
        NewOption.File("--restore", "Go back to this backup's program. A flashing that fails leaves such a backup.");

    private readonly Option<string> nanoff = NewOption.File(
        "--nanoff", $"Where nanoff is, if not on the PATH. It should be {Flasher.NanoffVersion}, and any 2.5 release is taken.");

    private readonly Option<double?> seconds = NewOption.Number(
        "--seconds",
        $"How long the node may stay silent. The default is {UsualSilenceSeconds}, or {SelfTestSilenceSeconds} in a self-test. "
        + $"It is also how long the port may be away, for which the default is {PortPatienceSeconds}.",
        0.001,
        86_400.0);

    public FlashCommand(Terminal terminal)
        : base("flash", Help, terminal)
    {
        Add(contents.PlanFile);
        AddGroups(port);
        AddOptions([.. contents.Options, dryRun, console, restore, nanoff, seconds]);
        AddGroups(contents.Packing.Groups);
    }

    protected override int Run(ParseResult given)
    {
        if (given.GetValue(restore) is { } backup)
        {
            Restore(given, backup);
            return ExitCode.Done;
        }

        FlashJob job = contents.Job(given, port.Port(given), Terminal);
        FirmwareImage? image = contents.Image(given);
        job.Plan?.RequireFit(job.Target, image);
        if (given.GetValue(dryRun))
        {
            Terminal.Lines(FlashPreview.Lines(job, image));
            return ExitCode.Done;
        }

        if (image is null)
        {
            throw new InputException("--image", "is required. `dotnet publish firmware -c Release -o DIR` writes the image");
        }

        Report(Flash(given, job, image), image);
        return ExitCode.Done;
    }

    private BootWatch Flash(ParseResult given, FlashJob job, FirmwareImage image)
    {
        // The flashing port may be away while the node sleeps, but an adapter of its own is always there.
        string consolePort = given.GetValue(console) ?? job.Port;
        bool hasOwnAdapter = consolePort != job.Port;
        if (hasOwnAdapter && SerialFollower.ObjectionTo(consolePort) is { } objection)
        {
            throw new InputException(console.Name, objection);
        }

        TimeSpan silence = Patience(given, job.RunsSelfTest ? SelfTestSilenceSeconds : UsualSilenceSeconds);
        using ConsoleLog? log = port.OpenLog(given);
        using Flasher flasher = FlasherFor(given, job);
        return flasher.Flash(image, (watch, target) =>
        {
            ConsoleSpeed speed = port.Speed(given) ?? ConsoleSpeed.Fixed(hasOwnAdapter ? target.AdapterBaud : target.ConsoleBaud);
            watch.Confirm(new SerialFollower(consolePort, speed, Terminal.Note), silence, line =>
            {
                log?.Add(line);
                Terminal.Line(line);
            });
        });
    }

    private void Report(BootWatch watch, FirmwareImage image)
    {
        Terminal.WarnOfAll(watch.Errors.Select(error => $"the node reported: {error}"));
        string clock = watch.ClockLag is { } lag ? $" Its clock is about {lag.TotalSeconds:0} s behind." : "";
        Terminal.Line($"The node runs version {image.Version} with plan {watch.PlanCrc}.{clock}");
    }

    private void Restore(ParseResult given, string backup)
    {
        if ((given.GetValue(dryRun) ? dryRun.Name : contents.AnyGiven(given)) is { } other)
        {
            throw new InputException(restore.Name, $"cannot go with {other}");
        }

        using Flasher flasher = FlasherFor(given, new FlashJob(port.Port(given)));
        string? howToUndo = flasher.Restore(backup);
        Terminal.Line("The board has the backup's runtime and image. It keeps the plan that was deployed last.");
        if (howToUndo is not null)
        {
            Terminal.Note("`harvestnode monitor` shows whether it runs. If not:");
            Terminal.Note(howToUndo);
        }
    }

    private Flasher FlasherFor(ParseResult given, FlashJob job) =>
        new(job, given.GetValue(nanoff) ?? "nanoff", Patience(given, PortPatienceSeconds), Terminal.Note, Terminal.Warn);

    private TimeSpan Patience(ParseResult given, double usualSeconds) => TimeSpan.FromSeconds(given.GetValue(seconds) ?? usualSeconds);
}
