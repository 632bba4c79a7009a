namespace HarvestNode.Simulation.Policies.Bounds;

/// <summary>
/// A node that lies browned out pays no idle draw, but it misses messages until the harvest has refilled its store to the restart level.
/// This finds the most that a node can gain if it may brown out whenever it likes.
/// </summary>
internal sealed class OffSpells(StepGrid grid)
{
    // By step: the gains of the messages that can first be taken in it, and the change in those that can still be taken late.
    private readonly double[] gains = new double[grid.Count];
    private readonly double[] lateChanges = new double[grid.Count + 1];

    /// <summary>What all the messages bring.</summary>
    public double TotalGain => gains.Sum();

    /// <summary>Adds a message that brings this much if the node has power at some time in a span.</summary>
    public void Add(double gain, double fromSeconds, double toSeconds)
    {
        gains[grid.StepAt(fromSeconds)] += gain;
        lateChanges[grid.StepAt(fromSeconds) + 1] += gain;
        lateChanges[grid.StepAt(toSeconds) + 1] -= gain;
    }

    /// <param name="idleCosts">By step: what it costs to have power throughout.</param>
    public double MostGain(double[] idleCosts)
    {
        int[] earliestRestarts = EarliestRestarts();
        double[] gainsBefore = SumsBefore(gains), late = SumsBefore(lateChanges)[1..];
        double mostLate = late.Max();

        // A dynamic program, from the last step back. Each array holds the most that can be gained from a step on. In the first the node
        // has power as the step starts, and in the second it restarts in it. In the third it restarts then or later, after a long spell.
        double[] whenOn = new double[grid.Count + 1];
        double[] whenRestarted = new double[grid.Count];
        double[] whenLongOff = new double[grid.Count + 1];
        for (int step = grid.Count - 1; step >= 0; step--)
        {
            double afterBrownOut = AfterBrownOut(step);
            whenRestarted[step] = gains[step] + Math.Max(afterBrownOut, whenOn[step + 1]);
            whenLongOff[step] = Math.Max(whenLongOff[step + 1], late[step] + whenRestarted[step]);

            // Where the harvest can restart the node within the step, no idle draw is sure.
            whenOn[step] = earliestRestarts[step] == step
                ? whenRestarted[step]
                : gains[step] + Math.Max(afterBrownOut, whenOn[step + 1] - idleCosts[step]);
        }

        return grid.Start.Joules < grid.Start.RestartJoules ? whenLongOff[0] : whenOn[0];

        // After its restart a node can take some samples late, but only those that it has missed.
        double AfterBrownOut(int step)
        {
            double most = 0;
            for (int restart = Math.Max(earliestRestarts[step], step + 1); restart < grid.Count && most < whenLongOff[restart]; restart++)
            {
                double missed = gainsBefore[restart] - gainsBefore[step + 1];
                most = Math.Max(most, missed < mostLate ? Math.Min(missed, late[restart]) + whenRestarted[restart] : whenLongOff[restart]);
            }

            return most;
        }
    }

    private static double[] SumsBefore(double[] amounts)
    {
        double[] sums = new double[amounts.Length + 1];
        for (int index = 0; index < amounts.Length; index++)
        {
            sums[index + 1] = sums[index] + amounts[index];
        }

        return sums;
    }

    // For a brown-out in each step: the first step by whose end the harvest can have restarted the node.
    private int[] EarliestRestarts()
    {
        double[] joulesBefore = SumsBefore(grid.HarvestJoules);
        int[] restarts = new int[grid.Count];
        for (int step = 0, restart = 0; step < grid.Count; step++)
        {
            restart = Math.Max(restart, step);
            while (restart < grid.Count && joulesBefore[restart + 1] - joulesBefore[step] < grid.Start.RestartJoules)
            {
                restart++;
            }

            restarts[step] = restart;
        }

        return restarts;
    }
}
