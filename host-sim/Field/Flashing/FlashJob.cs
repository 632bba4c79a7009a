using System.Text.Json;
using HarvestNode.Node.Storage;

namespace HarvestNode.Field.Flashing;

/// <summary>What to put on the board at a port.</summary>
public sealed record FlashJob(string Port)
{
    public const string UncheckedRuntimeOption = "--unchecked-runtime";

    /// <summary>Null has it found from the chip.</summary>
    public BoardTarget? Target { get; init; }

    /// <summary>Null leaves the board's plan in place.</summary>
    public DeployablePlan? Plan { get; init; }

    public bool RunsSelfTest { get; init; }

    public bool DumpsJournal { get; init; }

    public bool Restarts { get; init; }

    public bool KeepsRuntime { get; init; }

    /// <summary>Null means any that matches the image.</summary>
    public string? RuntimeVersion { get; init; }

    /// <summary>Whether to install <see cref="RuntimeVersion"/> even if it cannot be downloaded and checked first.</summary>
    public bool TakesUncheckedRuntime { get; init; }

    /// <summary>Where runtimes that have matched an image are kept.</summary>
    public string RuntimeFolder { get; init; } = UsualRuntimeFolder;

    public static string UsualRuntimeFolder => Path.Combine(
        Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify),
        "harvestnode",
        "runtimes");

    /// <summary>The JSON that nanoff's --filedeployment takes.</summary>
    public string FileList => JsonSerializer.Serialize(new
    {
        serialport = Port,
        files = Files.Select(name => new { DestinationFilePath = $@"I:\{name}", SourceFilePath = name }),
    });

    /// <summary>A runtime that is kept must suit the image. A plan that is kept is known only by the image that runs it now.</summary>
    internal bool ReadsBoardFirst => KeepsRuntime || Plan is null;

    internal NodeCommands Commands =>
        (RunsSelfTest ? NodeCommands.SelfTest : 0) | (DumpsJournal ? NodeCommands.DumpJournal : 0) | (Restarts ? NodeCommands.Restart : 0);

    /// <summary>The node's files that are deployed.</summary>
    internal IEnumerable<string> Files
    {
        get
        {
            if (Plan is not null)
            {
                yield return NodeFiles.Plan;
            }

            if (Commands != NodeCommands.None)
            {
                yield return NodeFiles.Command;
            }

            yield return NodeFiles.Time;
        }
    }
}
