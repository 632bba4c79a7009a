using HarvestNode.Simulation.Applications;

namespace HarvestNode.Testing;

/// <summary>A message as the receiver put it together from the frames that it heard.</summary>
public sealed class DeliveredMessage
{
    private readonly Delivery delivery;

    internal DeliveredMessage(Delivery delivery) => this.delivery = delivery;

    /// <summary>The time that your source gave it, by the node's clock and rounded down to a second.</summary>
    public double TakenSeconds => delivery.TakenSeconds;

    /// <summary>When its last piece arrived, in true seconds since the start of the run.</summary>
    public double ArrivedSeconds => delivery.ArrivedSeconds;

    /// <summary>The bytes that your source queued.</summary>
    public byte[] Bytes => delivery.Data;
}
