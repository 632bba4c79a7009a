using HarvestNode.Core.Numerics;

namespace HarvestNode.Core.Exact.Transmitters;

/// <summary>A radio with a table of modes, among which it shares its time. See "Modes" in docs/solver-mathematics.md.</summary>
internal sealed class ModeTransmitter : Transmitter
{
    private readonly Workspace workspace;
    private readonly ModeTable table;
    private readonly ModeCorner corner;

    public ModeTransmitter(Sizes sizes, Workspace workspace)
    {
        this.workspace = workspace;
        table = new ModeTable(sizes, workspace.Layout);
        corner = new ModeCorner(sizes, workspace, table);
        Equations = new ModeEquations(sizes, workspace, table);
    }

    public override TransmitterEquations Equations { get; }

    public override bool HasRivalSettings => true;

    public override bool HasTopRate => true;

    public override bool TryLoad(Problem problem)
    {
        workspace.Meter.Done += 25 * problem.Limits.Modes!.Length * workspace.Layout.TapCount * workspace.Timeline.ChannelCount;
        return table.TryLoad(problem.Limits.Modes, workspace.Timeline);
    }

    public override bool DiffersFromPrevious(int channel) => table.DiffersFromPrevious(channel);

    public override double TopRateBps(int channel, int tap) => TopRateBps(channel, tap, NodeLimits.Unlimited);

    public override bool IsFree(int channel, int tap) => 0 < TopRateBps(channel, tap, 0);

    public override double Profit(int channel, double[] gains, double extraWatts)
    {
        double extra = -gains[BlockLayout.Store] * extraWatts, best = extra;
        for (int entry = table.FirstEntry[channel]; entry < table.FirstEntry[channel + 1]; entry++)
        {
            best = Real.Max(best, table.Earnings(entry, gains, BlockLayout.Store));
        }

        return best - extra;
    }

    public override double BreakEvenPrice(int channel, double[] gains)
    {
        double price = 0;
        for (int entry = table.FirstEntry[channel]; entry < table.FirstEntry[channel + 1]; entry++)
        {
            double watts = table.Drain(entry, BlockLayout.Store);
            price = 0 < watts ? Real.Max(price, table.Earnings(entry, gains, 1) / watts) : price;
        }

        return price;
    }

    public override void Choose(int block, double[] bits, double[] negligibleBits, double tolerance, Mix mix)
    {
        double onSeconds = Real.Min(workspace.Blocks.Seconds(block), workspace.Point.OnSeconds[block]);
        corner.Find(block, Equations.FirstPair(block) + ModeEquations.FirstMode, onSeconds, bits, negligibleBits);
        for (int row = 0; row < workspace.Layout.TapCount; row++)
        {
            int entry = corner.EntryOf(row);
            double seconds = corner.ShareOf(row) * onSeconds;
            if (entry >= 0 && corner.CarriesMoreThan(entry, seconds, negligibleBits))
            {
                AddPart(mix, entry, seconds, workspace.Blocks.ExtraWatts(block));
            }
        }
    }

    public override void ChooseFrugal(int channel, double[] bits, double extraWatts, Mix mix)
    {
        for (int tap = 1; tap < workspace.Layout.TapCount; tap++)
        {
            int best = -1;
            double leastJoules = NodeLimits.Unlimited;
            for (int entry = table.FirstEntry[channel]; entry < table.FirstEntry[channel + 1] && 0 < bits[tap]; entry++)
            {
                double rate = table.Drain(entry, tap), watts = table.Drain(entry, BlockLayout.Store) + extraWatts;
                if (0 < rate && watts / rate < leastJoules)
                {
                    leastJoules = watts / rate;
                    best = entry;
                }
            }

            if (best >= 0)
            {
                AddPart(mix, best, NodeLimits.Unlimited, extraWatts);
            }
        }
    }

    private void AddPart(Mix mix, int entry, double seconds, double extraWatts)
    {
        double[] drain = mix.Add(table.Mode[entry], seconds).Drain;
        for (int tap = 0; tap < workspace.Layout.TapCount; tap++)
        {
            drain[tap] = table.Drain(entry, tap);
        }

        drain[BlockLayout.Store] += extraWatts;
    }

    private double TopRateBps(int channel, int tap, double maxWatts)
    {
        double top = 0;
        for (int entry = table.FirstEntry[channel]; entry < table.FirstEntry[channel + 1]; entry++)
        {
            top = table.Drain(entry, BlockLayout.Store) <= maxWatts ? Real.Max(top, table.Drain(entry, tap)) : top;
        }

        return top;
    }
}
