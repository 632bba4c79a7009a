using Spectre.Console;

namespace HarvestNode.Tool.Commands;

/// <summary>Shows a long job's progress on standard error, when a person is watching.</summary>
internal static class ProgressBar
{
    private const string ShowCursor = "\e[?25h";

    /// <param name="steps">How often the job will call its argument, which it may do from any thread.</param>
    public static T While<T>(Terminal terminal, string title, int steps, Func<Action, T> job)
    {
        if (!terminal.IsInteractive)
        {
            return job(() => { });
        }

        IAnsiConsole console = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(terminal.Error), Interactive = InteractionSupport.Yes });
        return console.Progress()
            .AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
            .Start(context =>
            {
                ProgressTask task = context.AddTask(title, maxValue: Math.Max(steps, 1));

                // Spectre hides the cursor, and Ctrl-C would leave it hidden.
                if (console.Profile.Capabilities.Ansi)
                {
                    terminal.Error.Write(ShowCursor);
                }

                return job(() => task.Increment(1));
            });
    }
}
