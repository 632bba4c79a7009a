namespace HarvestNode.Simulation.Network;

/// <summary>A request from the network, or a block of LinkADRReq, which counts as one.</summary>
/// <param name="Bytes">With its identifier.</param>
/// <param name="Granted">What the network notes when the device agrees.</param>
internal sealed record MacRequest(byte[] Bytes, Action Granted)
{
    public Cid Cid => (Cid)Bytes[0];

    /// <summary>What the network notes when it sends the request, since the device may obey before its answer is heard.</summary>
    public Action? Sent { get; init; }
}
