namespace HarvestNode.Scenarios.Solving;

/// <summary>The store and the bits in each queue at one time, with the joules harvested and spilled up to it.</summary>
public readonly record struct ReplayState(double Seconds, double Harvested, double Store, double Spilled, double[] Queues);
