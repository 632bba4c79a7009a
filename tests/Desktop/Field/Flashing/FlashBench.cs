using HarvestNode.Field.Flashing;
using HarvestNode.Node.Bytes;
using HarvestNode.Node.Lines;
using HarvestNode.Node.Loop;
using HarvestNode.Node.Planning;
using HarvestNode.Node.Storage;
using HarvestNode.Tests.Field.Serial;
using HarvestNode.Tests.Support;

namespace HarvestNode.Tests.Field.Flashing;

/// <summary>Flashes through a stand-in for nanoff, and answers as the node on a pseudo-terminal.</summary>
public abstract class FlashBench : IDisposable
{
    private const string BackupAdvice = "--restore \"";

    private readonly List<string> keptBackups = [];

    protected FlashBench() => (Nanoff, PlanPath) = (new StandInNanoff(Scratch), Scratch.Write("my plan.bin", Samples.PlanBytes()));

    private protected Scratch Scratch { get; } = new();

    private protected StandInNanoff Nanoff { get; }

    private protected string PlanPath { get; }

    private protected byte[] Image { get; set; } = Samples.Image();

    // A name that a shell would mangle.
    private protected string Port => Scratch.PathOf("tty \"a\" 'b' $HOME;");

    private protected bool GivesPlan { get; set; } = true;

    private protected string PlanCrc => DeployablePlan.Load(PlanPath).Crc;

    private protected string? KeptBackup => keptBackups.LastOrDefault();

    /// <summary>The speed that flash listened at, once it has.</summary>
    private protected int? HeardAtBaud { get; private set; }

    public void Dispose()
    {
        keptBackups.ForEach(file => Directory.Delete(Path.GetDirectoryName(file)!, recursive: true));
        Scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected static void AssertFails(Cli run, params string[] phrases)
    {
        Assert.True(run.ExitCode == 1, run.Error);
        Assert.All(phrases, phrase => Assert.Contains(phrase, run.Error, StringComparison.Ordinal));
    }

    private protected void RunNode(BoardOnALine board)
    {
        foreach (string name in new[] { NodeFiles.Plan, NodeFiles.Time, NodeFiles.Command })
        {
            ((MemoryStorage)board.Storage).Put(name, Nanoff.Deployed(name));
        }

        new NodeLoop(board, Planners.Create).Run();
    }

    private protected void Boot(BoardOnALine board, string version, string planCrc)
    {
        var lines = new LineWriter(board);
        MemoryStorage flash = new MemoryStorage().Put(NodeFiles.Time, Nanoff.Deployed(NodeFiles.Time));
        long unixMs = OneShotFile.TakeTime(flash, new ByteReader(new byte[64]));
        Assert.InRange(DateTimeOffset.UtcNow - DateTimeOffset.FromUnixTimeMilliseconds(unixMs), TimeSpan.Zero, TimeSpan.FromMinutes(5));
        lines.Begin("boot").AddText("version", version).AddText("plan", planCrc).End();
        lines.Begin("time").Add("unix_ms", unixMs).End();
    }

    /// <summary>Flashes a node that confirms it.</summary>
    private protected async Task<Cli> FlashWell(params string[] options)
    {
        Cli run = await Flash(board => Boot(board, Banner.Version, PlanCrc), options);
        Assert.True(run.ExitCode == 0, run.Error);
        return run;
    }

    private protected async Task<Cli> Flash(Action<BoardOnALine>? node = null, params string[] options)
    {
        using var usb = new PseudoTerminal(Port);
        using PseudoTerminal? adapter = options.SkipWhile(option => option != "--console").Skip(1).FirstOrDefault() is { } console
            ? new PseudoTerminal(console)
            : null;
        PseudoTerminal uart = adapter ?? usb;
        File.Delete(Scratch.PathOf("rebooted"));
        string[] arguments =
        [
            "flash", .. GivesPlan ? new[] { PlanPath } : [], "--port", Port, "--image", Scratch.Write("image.bin", Image),
            "--nanoff", Nanoff.Install(), "--runtimes", Scratch.PathOf("runtimes"), .. options,
        ];
        Task<Cli> flash = OwnThread.Run(() => Cli.Run(arguments));
        while (!Nanoff.HasRebooted && !flash.IsCompleted)
        {
            await Task.Delay(10);
        }

        uart.Write("ESP-ROM:esp32s3-20210327\r\n");
        if (Nanoff.HasRebooted)
        {
            node?.Invoke(new BoardOnALine(uart));
        }

        Cli run = await flash;
        HeardAtBaud = uart.Baud;
        return NoteBackups(run);
    }

    private protected Cli Restore(string backup)
    {
        using var usb = new PseudoTerminal(Port);
        return NoteBackups(Cli.Run("flash", "--restore", backup, "--port", Port, "--nanoff", Nanoff.Install()));
    }

    private protected async Task AssertRefused(int exitCode, string cause, params string[] options)
    {
        Cli run = await Flash(node: null, options);
        Assert.Contains(cause, run.Error, StringComparison.Ordinal);
        Assert.Equal(exitCode, run.ExitCode);
        Assert.False(Nanoff.HasWritten);
    }

    private Cli NoteBackups(Cli run)
    {
        keptBackups.AddRange(run.Error.Split(BackupAdvice).Skip(1).Select(rest => rest.Split('"')[0]));
        return run;
    }
}
