using HarvestNode.Simulation.Applications;
using HarvestNode.Simulation.Board;

namespace HarvestNode.Simulation.Results;

/// <summary>What a run counts of its data, at the source and at the receivers. <see cref="Supply"/> counts the energy.</summary>
internal sealed class RunAccounts(World world, Supply supply, UserCode? code)
{
    /// <summary>With messages it is offered nothing.</summary>
    public BulkAccount Bulk { get; } = new(world, supply);

    /// <summary>Null for bulk data.</summary>
    public MessageAccount? Messages { get; } = world.Plan.HasMessages ? new MessageAccount(world, supply, code) : null;

    public BurstLog Bursts { get; } = new(world.Plan, supply);

    /// <summary>Whoever decides a frame's fate counts it here.</summary>
    public FrameCounts Frames { get; } = new(world.Plan.Channel.ReceiverCount);
}
