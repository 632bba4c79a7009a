using HarvestNode.Field.Reading;
using HarvestNode.Field.Serial;
using HarvestNode.Node.Storage;

namespace HarvestNode.Field.Flashing;

/// <summary>Judges a flashing by what the node prints when it boots, since files cannot be read back.</summary>
public sealed class BootWatch(FlashJob job, string version, DateTimeOffset deployedTime)
{
    private const string NoPlan = "none";

    private readonly List<string> errors = [];
    private NodeCommands awaited = job.Commands & (NodeCommands.DumpJournal | NodeCommands.SelfTest);
    private ConsoleLine? boot;
    private long? firstBoot;

    /// <summary>How far the node's clock is behind this computer's. Null until the node has taken this flashing's time file.</summary>
    public TimeSpan? ClockLag { get; private set; }

    public string? PlanCrc => boot?.Text("plan");

    public IReadOnlyList<string> Errors => errors;

    /// <summary>The node has said so, and has therefore sent nothing.</summary>
    internal bool HasNoPlan => PlanCrc == NoPlan;

    // True once further lines cannot change the verdict. A node without a plan gives the reason in its next line.
    private bool IsSettled => HasNoPlan ? errors.Count > 0 : boot is not null && (Mismatch() is not null || Unfinished() is null);

    // A receiver keeps no time.
    private bool AwaitsTime => ClockLag is null && boot?.Text("role") != "receiver";

    /// <summary>Listens until the node has confirmed everything and carried out its commands.</summary>
    /// <exception cref="FailureException">It printed something else, or too little.</exception>
    public void Confirm(SerialFollower follower, TimeSpan silence, Action<string> show)
    {
        using var stop = new CancellationTokenSource(silence);
        foreach (string text in follower.Lines(waitsForPort: true, stop.Token))
        {
            show(text);
            foreach (ConsoleLine line in ConsoleLine.FindAll(text))
            {
                Hear(line);

                // A node that is at work on a command gets its time anew with each line. One that reboots over and over does not.
                if (awaited != NodeCommands.None && line.Boot == firstBoot)
                {
                    stop.CancelAfter(silence);
                }
            }

            if (IsSettled)
            {
                break;
            }
        }

        if (Problem() is { } problem)
        {
            string reported = string.Concat(errors.Select(error => $"\nIt reported: {error}"));
            throw new FailureException($"the node did not confirm the flashing: {problem}.{reported}");
        }
    }

    private static NodeCommands Finishes(ConsoleLine line) => line.Kind switch
    {
        "dump" => NodeCommands.DumpJournal,
        "selftest" when line.Text("item") == "solve" => NodeCommands.SelfTest,
        _ => NodeCommands.None,
    };

    private void Hear(ConsoleLine line)
    {
        boot = line.Kind == "boot" ? line : boot;
        firstBoot ??= line.Boot;
        awaited &= ~Finishes(line);
        if (line.Kind == "time" && line.Integer("unix_ms") == deployedTime.ToUnixTimeMilliseconds())
        {
            ClockLag = DateTimeOffset.UtcNow - deployedTime;
        }
        else if (line.Kind == "error")
        {
            errors.Add(line.Text("message") ?? "");
        }
    }

    private string? Problem() => boot is null
        ? "it printed no boot line. If the port is the chip's own USB, give an adapter on UART0 as --console"
        : Mismatch() ?? Unfinished();

    private string? Mismatch()
    {
        string? running = boot?.Text("version");
        if (running != version)
        {
            return $"it runs version {running}, not {version}";
        }

        if (HasNoPlan)
        {
            return "it has no plan that it can use";
        }

        return job.Plan is { } plan && PlanCrc != plan.Crc ? $"it holds plan {PlanCrc}, not {plan.Crc}" : null;
    }

    private string? Unfinished() => awaited switch
    {
        _ when AwaitsTime => "it did not take the time file",
        NodeCommands.None => null,
        NodeCommands.DumpJournal => "it did not finish the journal dump",
        _ => "it did not finish the self-test",
    };
}
