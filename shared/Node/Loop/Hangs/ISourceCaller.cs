using HarvestNode.Node.State;

namespace HarvestNode.Node.Loop.Hangs;

/// <summary>Knows which of a source's methods to call, and with which outbox. A delegate in its place would allocate.</summary>
internal interface ISourceCaller
{
    /// <param name="call">A stream's sample, or <see cref="Activity.Source"/> for events or bulk data.</param>
    /// <param name="seconds">The node time that the source is given.</param>
    void CallSource(Activity call, double seconds);
}
