namespace HarvestNode.Simulation.Air;

/// <summary>Whoever hears a simulated node, and may answer it.</summary>
internal interface IFarEnd
{
    /// <param name="isWhole">False when the node lost its power while it was sending.</param>
    void Hear(AirFrame frame, bool isWhole);

    /// <summary>The packet that reaches a node which listens on this frequency and rung for this time, with its SNR.</summary>
    (AirFrame Frame, double SnrDb)? Answer(long? frequencyHz, int rung, double fromSeconds, double untilSeconds);
}
