using HarvestNode.Scenarios;

namespace HarvestNode.Tool.Commands.Options;

/// <summary>The single arguments and options that mean the same on every command.</summary>
internal static class CommonOptions
{
    public static Argument<string> Scenario() => new("scenario") { Description = "The scenario, a JSON file." };

    public static Option<bool> Json() => NewOption.Flag("--json", "Print one JSON document and nothing else.");

    /// <param name="row">What a row stands for.</param>
    public static OutputOption Csv(string row) => new("--csv", $"Write the results as CSV. It has a row for each {row}.");

    public static OutputOption Report() => new("--report", "Write an HTML page with charts. It needs no other file.");

    public static OutputOption Output(string description, string? usualPath = null) =>
        new("--output", description, "-o") { UsualPath = usualPath };

    public static Option<string> Arrivals() => NewOption.File(
        "--arrivals", "Take the scenario's rows from a CSV. Its columns are time_s,energy_j,bits_1,bits_2,… and perhaps path_loss_db_1,…");

    public static Option<string> Solver() => NewOption.Choice("--solver", "The solver. The default is exact.", "exact", "duopt");

    /// <summary>What a value of <see cref="Solver"/> stands for.</summary>
    public static SolverChoice SolverNamed(string? name) => name == "duopt" ? SolverChoice.DuOpt : SolverChoice.Exact;

    public static Option<bool> Radio() =>
        NewOption.Flag("--radio", "Plan for the scenario's radio. A board does so too. Without this, the codes are ideal.");
}
