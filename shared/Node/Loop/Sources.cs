using HarvestNode.Node.Messages;
using HarvestNode.Node.Payloads;

namespace HarvestNode.Node.Loop;

/// <summary>What an application, or a simulator in its place, hands to the loop. Whatever is left out is null.</summary>
internal sealed class Sources
{
    /// <summary>For a plan whose bulk data comes from the application.</summary>
    public IPayloadSource? Payloads;

    /// <summary>For a plan with streams. Without it they get <see cref="TestMessages"/>.</summary>
    public IMessageSource? Messages;

    /// <summary>Replaces the forecast's bits as the test pattern's arrivals.</summary>
    public ITraffic? Traffic;

    public IDiscardObserver? Discards;
}
