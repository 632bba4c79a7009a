using HarvestNode.Field.Flashing;

namespace HarvestNode.Tool.Commands.Deploying;

/// <summary>The options of flash that say what goes on the board.</summary>
internal sealed class FlashOptions
{
    private readonly Option<string> scenario = NewOption.File(
        "--scenario", "Pack this scenario, and flash that plan. It takes the options of `plan`, such as --forecast none.");

    private readonly Option<string> image =
        NewOption.File("--image", "The image, or its folder. `dotnet publish firmware` writes it. It may have any name.");

    private readonly Option<string> target = NewOption.Text(
        "--target", "NAME", $"The runtime's build. The default suits the chip. The builds are {string.Join(", ", TargetNames)}.")
        .AcceptOnlyFromAmong(TargetNames);

    private readonly Option<string> runtimeVersion = NewOption.Text("--runtime-version", "VERSION", "Install this version of the runtime.");

    private readonly Option<bool> uncheckedRuntime = NewOption.Flag(
        FlashJob.UncheckedRuntimeOption,
        "Try that version even if it cannot be checked first. nanoff cannot download an old one without installing it.");

    private readonly Option<string> runtimes = NewOption.Text(
        "--runtimes",
        "FOLDER",
        "Where matching runtimes are kept. Each is a TARGET-VERSION.zip. "
        + "The default is harvestnode/runtimes in your local application data.");

    private readonly Option<bool> keepRuntime = NewOption.Flag("--keep-runtime", "Leave the board's runtime alone.");
    private readonly Option<bool> selfTest = NewOption.Flag("--self-test", "Have the node test its hardware once.");
    private readonly Option<bool> dumpJournal = NewOption.Flag("--dump-journal", "Have the node print its journal once.");
    private readonly Option<bool> restart = NewOption.Flag("--restart", "Begin the plan anew. The journal is kept.");

    public Argument<string?> PlanFile { get; } = new("plan")
    {
        Description = "A file from `harvestnode plan`. Without it or --scenario, the board keeps its plan.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public PackingOptions Packing { get; } = new();

    public Option[] Options =>
        [image, target, runtimeVersion, uncheckedRuntime, runtimes, keepRuntime, selfTest, dumpJournal, restart, scenario];

    private static string[] TargetNames => [.. BoardTarget.All.Select(known => known.Name)];

    /// <summary>The name of one of these that the user has given, or null.</summary>
    public string? AnyGiven(ParseResult given) =>
        given.GetValue(PlanFile) is not null ? "a plan" : given.FirstOf(Options) ?? Packing.AnyGiven(given);

    public FirmwareImage? Image(ParseResult given) => given.GetValue(image) is { } path ? FirmwareImage.Load(path) : null;

    public FlashJob Job(ParseResult given, string port, Terminal terminal) => new(port)
    {
        Target = given.GetValue(target) is { } name ? BoardTarget.Named(name) : null,
        RuntimeFolder = given.GetValue(runtimes) ?? FlashJob.UsualRuntimeFolder,
        Plan = Plan(given, terminal),
        KeepsRuntime = given.GetValue(keepRuntime),
        RuntimeVersion = RuntimeVersion(given),
        TakesUncheckedRuntime = given.GetValue(uncheckedRuntime),
        RunsSelfTest = given.GetValue(selfTest),
        DumpsJournal = given.GetValue(dumpJournal),
        Restarts = given.GetValue(restart),
    };

    private DeployablePlan? Plan(ParseResult given, Terminal terminal)
    {
        string? planPath = given.GetValue(PlanFile);
        if (given.GetValue(scenario) is { } scenarioPath)
        {
            return planPath is null
                ? DeployablePlan.Of(scenarioPath, Packing.Pack(scenarioPath, given, terminal).Bytes)
                : throw new InputException(scenario.Name, "cannot go with a plan file");
        }

        if (Packing.AnyGiven(given) is { } option)
        {
            throw new InputException(option, $"needs {scenario.Name}. For a plan file, give it to `harvestnode plan`");
        }

        return planPath is null ? null : DeployablePlan.Load(planPath);
    }

    private string? RuntimeVersion(ParseResult given)
    {
        if (given.GetValue(runtimeVersion) is not { } text)
        {
            return given.GetValue(uncheckedRuntime)
                ? throw new InputException(uncheckedRuntime.Name, $"needs {runtimeVersion.Name}")
                : null;
        }

        if (given.GetValue(keepRuntime))
        {
            throw new InputException(runtimeVersion.Name, $"cannot go with {keepRuntime.Name}");
        }

        return Version.TryParse(text, out Version? version)
            ? version.ToString()
            : throw new InputException(runtimeVersion.Name, $"'{text}' is not a version such as 1.16.0.563");
    }
}
