using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using HarvestNode.Benchmarks.Field;
using HarvestNode.Benchmarks.Simulation;
using HarvestNode.Benchmarks.Solver;

namespace HarvestNode.Benchmarks;

internal static class Program
{
    private const string Usage = """
        solver [PYTHON]            the exact solver on solar days; with a Python that has cvxpy, against its peers
        messages [PYTHON]          the same on days of messages, up to a year
        random [COUNT [EPOCHS]]    solve and check hard random scenarios of two receivers
        random wide [COUNT]        the same with any receivers, fading and streams
        checks                     checking a year's schedule and proof, against a tenth of one
        batch COMMAND…             solve --batch against one process for each scenario
        year SCENARIO [WEATHER]    one node-year against ten
        ideas WEATHER              what each of the planner's ideas earns
        curves                     the superposition radio's frame errors, fitted to its real decoder
        gateway                    frames of 1,000 nodes, from a file to a file
        nanoff PROGRAM             flash's command lines through the real nanoff, without a board
        --filter PATTERN           BenchmarkDotNet, with any of its options
        """;

    public static int Main(string[] args) => args switch
    {
        [] => ShowUsage(),
        ["solver", .. var rest] => SolverReport.SolarDays(rest.FirstOrDefault()),
        ["messages", .. var rest] => SolverReport.Messages(rest.FirstOrDefault()),
        ["random", "wide", .. var rest] => RandomReport.RunWide(rest),
        ["random", .. var rest] => RandomReport.Run(rest),
        ["checks"] => ChecksReport.Run(),
        ["batch", .. var rest] => BatchReport.Run(rest),
        ["year", .. var rest] => YearReport.Run(rest),
        ["ideas", var weather] => IdeasReport.Run(weather),
        ["curves"] => CurvesReport.Run(),
        ["gateway"] => GatewayReport.Run(),
        ["nanoff", var program] => NanoffReport.Run(program),
        _ => RunBenchmarkDotNet(args),
    };

    private static int ShowUsage()
    {
        Console.WriteLine(Usage);
        return 0;
    }

    // In process, because a generated project would also build the shared code for nanoFramework.
    private static int RunBenchmarkDotNet(string[] args)
    {
        IConfig config = DefaultConfig.Instance
            .AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance))
            .WithArtifactsPath(Path.Combine(AppContext.BaseDirectory, "results"));
        return BenchmarkSwitcher.FromAssembly(typeof(Program).Assembly).Run(args, config)
            .Any(run => run.HasCriticalValidationErrors) ? 1 : 0;
    }
}
