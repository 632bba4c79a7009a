using HarvestNode.Core.DuOpt;

namespace HarvestNode.Scenarios.Plans;

/// <summary>What DuOpt can take, in a scenario's words.</summary>
internal static class DuOptModel
{
    /// <summary>The key of the first part of a problem that DuOpt cannot honour, or null.</summary>
    public static string? UnsupportedKey(Problem problem) => DuOptSolver.FindUnsupported(problem) switch
    {
        UnsupportedPart.Streams => "streams",
        UnsupportedPart.PathLoss => "path_loss_db",
        UnsupportedPart.Modes => "modes",
        UnsupportedPart.Storage => "storage_j",
        UnsupportedPart.MaxPower => "max_power_w",
        UnsupportedPart.CircuitPower => "circuit_power_w",
        UnsupportedPart.IdlePower => "idle_power_w",
        UnsupportedPart.Deadline => "deadline_s",
        _ => null,
    };
}
