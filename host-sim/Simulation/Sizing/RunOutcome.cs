using HarvestNode.Simulation.Results;

namespace HarvestNode.Simulation.Sizing;

/// <summary>What a sweep keeps of one run. A progress file stores it under these names.</summary>
/// <param name="Point">Counted from 1.</param>
/// <param name="Seed">Which of the point's seeds, counted from 1.</param>
/// <param name="OfferedWorth">Null for bulk data.</param>
internal sealed record RunOutcome(
    int Point, int Seed, double DeliveredShare, double? MeanDelayS, double? P95DelayS, int BrownOuts, double SpilledJ, bool FitsBoard,
    double? OfferedWorth, double? DeliveredWorth, IReadOnlyList<StreamResult> Streams, IReadOnlyList<string> Warnings)
{
    public static RunOutcome Of(int point, int seed, RunResult run) => new(
        point, seed, run.DeliveredShare, run.MeanDelaySeconds, run.P95DelaySeconds, run.BrownOuts, run.Energy.Spilled, run.FitsBoard,
        run.HasMessages ? run.OfferedWorth : null, run.HasMessages ? run.DeliveredWorth : null, run.Streams, run.Warnings);
}
