using HarvestNode.Core;
using HarvestNode.Scenarios;
using HarvestNode.Scenarios.Solving;

namespace HarvestNode.Tool.Commands.Solving;

/// <summary>The options of <c>solve</c> that choose and steer the solver.</summary>
internal sealed class SolverOptions
{
    private readonly Option<string> solver = CommonOptions.Solver();
    private readonly Option<string> flag = NewOption.Choice(
        "--flag",
        "Where DuOpt's Flag starts. The default is far-end. That is the last pair of epochs, and the paper starts it at zero.",
        "far-end",
        "paper");

    private readonly Option<bool> trace = NewOption.Flag("--trace", "Show DuOpt's completion time after each sweep.");
    private readonly Option<bool> radio = CommonOptions.Radio();

    public Option<int?> Repeat { get; } =
        NewOption.Number("--repeat", "Report the median time of N solves. Each starts cold, in a process that is warmed up.", 1, 1_000_000);

    public Option[] Options => [solver, flag, trace, radio, Repeat];

    public SolveRequest Read(ParseResult given)
    {
        SolverChoice kind = CommonOptions.SolverNamed(given.GetValue(solver));
        if (kind != SolverChoice.DuOpt && given.Has(flag))
        {
            throw new InputException(flag.Name, "only DuOpt has a Flag. Add --solver duopt");
        }

        if (kind != SolverChoice.DuOpt && given.GetValue(trace))
        {
            throw new InputException(trace.Name, "only DuOpt has sweeps to trace. Add --solver duopt");
        }

        return new SolveRequest
        {
            Solver = kind,
            Flag = given.GetValue(flag) == "paper" ? FlagStart.Paper : FlagStart.FarEnd,
            Trace = given.GetValue(trace),
            OnRadio = given.GetValue(radio),
            Repeat = given.GetValue(Repeat),
        };
    }
}
