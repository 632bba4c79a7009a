namespace HarvestNode.Core;

/// <summary>How a solve ended. Whatever the status, the schedule never spends energy or sends bits that it does not have.</summary>
public enum SolveStatus
{
    /// <summary>Everything is delivered, and the prices prove the completion time to one part in a million.</summary>
    Optimal,

    /// <summary>Not everything can leave by the deadline, and no schedule delivers a larger share.</summary>
    BestShare,

    /// <summary>Everything is delivered and further sweeps gain nothing, but nothing proves that no schedule is faster.</summary>
    Converged,

    /// <summary>The work limit ended the solve early.</summary>
    WorkLimit,

    /// <summary>
    /// The problem needs more room than the solver was made with. With too few blocks the schedule is a best effort. With too many epochs,
    /// receivers, streams, channels or modes it is empty.
    /// </summary>
    WorkspaceFull,

    /// <summary>Rounding stopped progress before the result was proven.</summary>
    Stalled,

    /// <summary>No schedule delivers everything, or the idle power alone empties the store.</summary>
    Undeliverable,

    /// <summary>The problem has a limit, a channel or streams that this solver cannot honour. The schedule is empty.</summary>
    Unsupported,

    /// <summary>The problem has streams, and the prices prove the delivered worth to one part in a million.</summary>
    MostWorth,
}
