using HarvestNode.Node.Loop;
using HarvestNode.Node.Planning;
using HarvestNode.Scenarios.Boards;
using HarvestNode.Weather;

namespace HarvestNode.Scenarios.Plans;

/// <summary>Refuses a plan that its board has no room for, and says what to cut.</summary>
internal static class PlanFit
{
    public const int FlashBytes = Footprint.LeastFlashBytes;

    /// <summary>
    /// The largest heap without PSRAM that a board has been reported to have under a build that flash installs (nf-interpreter 2168).
    /// </summary>
    private const int ReportedHeapBytes = 84 << 10;

    // Advice on how much of a forecast to keep aims at this share of the free flash, since its rows differ in size.
    private const double AdvisedFill = 0.9;
    private const double LeastUsefulShare = 0.01;

    /// <summary>The heap of the node's loop and its planner.</summary>
    public static long HeapBytes(Plan plan) =>
        Footprint.HeapBytes(plan)
        + (plan.Role == NodeRole.Receiver ? 0 : EspHeap.Bytes(Planners.Create(plan), plan, plan.Channel, plan.Limits.Modes));

    /// <summary>The plan's file and all of the node's own.</summary>
    public static int FlashBytesOf(Plan plan, int fileBytes) => Footprint.FlashBytes(plan, fileBytes);

    public static void Require(Plan plan, int fileBytes, double forecastSeconds, NodeDesign design)
    {
        RequireHeap(plan, design);
        RequireFlash(plan, fileBytes, forecastSeconds, design);
    }

    private static void RequireHeap(Plan plan, NodeDesign design)
    {
        BoardPreset board = design.Pins.Preset;
        var need = HeapNeed.Of(plan);
        int heapBytes = RuntimeHeap.BytesOn(board);
        if (need.Bytes > heapBytes)
        {
            string cut = HeapAdvice(plan, design, roomBytes: heapBytes - (need.Bytes - need.NodeBytes));
            throw new InputException(
                design.File, $"the plan needs {need}, and the board \"{board.Name}\" has {Units.Kilobytes(heapBytes)}. {cut}");
        }

        if (!board.HasPsram && need.Bytes > ReportedHeapBytes)
        {
            design.Warnings.Add(
                $"{design.File}: the node needs {Units.Kilobytes(need.Bytes)} of heap, and the {Units.Kilobytes(heapBytes)} of the board "
                + $"\"{board.Name}\" is an estimate. If it prints an out-of-memory error, use {OtherCuts(plan)}");
        }
    }

    /// <param name="roomBytes">The heap that is left for the loop and the planner.</param>
    private static string HeapAdvice(Plan plan, NodeDesign design, long roomBytes)
    {
        bool FitsWith(int epochs)
        {
            (int given, plan.WindowEpochs) = (plan.WindowEpochs, epochs);
            bool fits = HeapBytes(plan) <= roomBytes;
            plan.WindowEpochs = given;
            return fits;
        }

        // Without the setting, such a node gets no solver at all.
        if (design.SparesTheSolver && FitsWith(0))
        {
            return "Leave board.window_epochs out";
        }

        // Bisect for the longest window that fits.
        int low = 1, high = plan.WindowEpochs;
        while (high - low > 1)
        {
            int middle = (low + high) / 2;
            (low, high) = FitsWith(middle) ? (middle, high) : (low, middle);
        }

        return low > 1 ? $"Set board.window_epochs to {low} or fewer" : $"Use {OtherCuts(plan)}, or a board with PSRAM";
    }

    private static string OtherCuts(Plan plan) => plan switch
    {
        { Radio: RadioKind.Superposition } => "the single-chip radio",
        { Role: NodeRole.Receiver } => "fewer --keys",
        { HasMessages: false } => "fewer modes or --solver duopt",
        { Policy: PolicyKind.Replan } => "fewer receivers or streams, shorter messages or --policy threshold",
        _ => "fewer receivers or streams, or shorter messages",
    };

    private static void RequireFlash(Plan plan, int fileBytes, double forecastSeconds, NodeDesign design)
    {
        if (FlashBytesOf(plan, fileBytes) > FlashBytes)
        {
            int ownBytes = Footprint.OwnFlashBytes(plan);
            string cut = FlashAdvice(plan, keptShare: AdvisedFill * (FlashBytes - ownBytes) / fileBytes, forecastSeconds);
            throw new InputException(
                design.File,
                $"the plan of {Units.Kilobytes(fileBytes)} and the node's own {Units.Kilobytes(ownBytes)} do not fit the board's "
                    + $"{Units.Kilobytes(FlashBytes)} of flash. {cut}");
        }
    }

    private static string FlashAdvice(Plan plan, double keptShare, double forecastSeconds)
    {
        if (keptShare <= LeastUsefulShare)
        {
            return "Cut traffic.queue_bytes or board.window_epochs";
        }

        double days = Math.Max(1, Math.Floor(keptShare * forecastSeconds / Harvest.DaySeconds));
        return plan.HarvestFlows
            ? $"Give at most --days {days}, which then repeat, or a longer board.epoch_s"
            : $"Keep the first {Units.Percent(keptShare)} of the rows";
    }
}
