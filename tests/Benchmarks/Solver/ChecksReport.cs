using HarvestNode.Core;
using HarvestNode.DeviceTests.Core.Exact.Fixtures;
using HarvestNode.Tests.Core.Checks;

namespace HarvestNode.Benchmarks.Solver;

/// <summary><c>checks</c>: shows that checking a schedule and its proof takes about linear time, by a year against a tenth of one.</summary>
internal static class ChecksReport
{
    public static int Run()
    {
        double tenth = SecondsToCheck(LongLivedClaim.Over(MessageDays.YearEpochs / 10));
        double year = SecondsToCheck(LongLivedClaim.Over(MessageDays.YearEpochs));
        Console.WriteLine($"Checking a year takes {year * 1e3:G3} ms, which is {year / tenth:F1} times the time for a tenth of one");
        return 0;
    }

    private static double SecondsToCheck(LongLivedClaim claim) => Trial.Seconds(() =>
    {
        new ScheduleCheck().Run(claim.Problem, claim.Schedule);
        ProofCheck.MostWorth(claim.Problem, claim.Prices);
    });
}
