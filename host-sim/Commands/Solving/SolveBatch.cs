using HarvestNode.Core;
using HarvestNode.Scenarios;
using HarvestNode.Scenarios.Solving;

namespace HarvestNode.Tool.Commands.Solving;

/// <summary><c>solve --batch</c>: a line of JSON out for each scenario in.</summary>
internal static class SolveBatch
{
    public static int Run(Terminal terminal, string path, SolveRequest request)
    {
        using FileStream? file = path == "-" ? null : InputFile.Open(path);
        IEnumerable<InputLine> lines = InputLine.ReadAll(file is null ? "standard input" : path, file ?? terminal.Input);
        int count = 0, failures = 0, exitCode = ExitCode.Done;
        string? firstError = null;
        foreach (Reply reply in OrderedWork.Select(lines, line => ReplyTo(line, request)))
        {
            terminal.Output.Write(reply.Json + terminal.Output.NewLine);
            terminal.Output.Flush();
            count++;
            failures += reply.Error is null ? 0 : 1;
            firstError ??= reply.Error;
            exitCode = Math.Max(exitCode, reply.ExitCode);
        }

        // One message at the end cannot fill a pipe that the caller does not read.
        if (firstError is not null)
        {
            terminal.Fail($"{failures:N0} of {count:N0} scenarios failed. The first: {firstError}");
        }

        return exitCode;
    }

    private static Reply ReplyTo(InputLine line, SolveRequest request)
    {
        bool isJson = false;
        try
        {
            JsonPlace scenario = line.Parse();
            isJson = true;
            Solution solution = request.Solve(Scenario.ReadAny(scenario));
            object document = solution.Status == SolveStatus.Undeliverable
                ? SolutionJson.Of(solution, Shortfall.Of(solution.Problem))
                : SolutionJson.Of(solution);
            return new Reply(Terminal.JsonText(document), null, ExitCode.Done);
        }
        catch (Exception failure)
        {
            // The other lines do not depend on this one.
            string cause = ErrorText.Of(failure);
            string error = isJson ? cause : $"{cause.TrimEnd('.')}. A batch has one whole scenario a line";
            return new Reply(Terminal.JsonText(new { error }), error, ExitCode.Of(failure));
        }
    }

    private sealed record Reply(string Json, string? Error, int ExitCode);
}
