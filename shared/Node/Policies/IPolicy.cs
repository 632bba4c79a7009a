namespace HarvestNode.Node.Policies;

/// <summary>
/// An application's own policy for its messages. It gives each stream floors in the store and a time to wait. The node then samples, sends
/// and sleeps by those rules, and keeps its reserve and its duty limit whatever they are.
/// </summary>
public interface IPolicy
{
    /// <summary>
    /// Is called at each wake that may send, after the store is read and before any message is taken. That is at least once an hour, unless
    /// the store is flat. Wakes that only sample go by the last rules. At each call the rules start as the scenario's <c>floor</c> and
    /// <c>hold_s</c>. Deep sleep is a reboot, so keep what must last in <see cref="NodeView.Memory"/>. If it throws, that is journalled,
    /// and the wake goes on with the scenario's rules.
    /// </summary>
    /// <param name="node">What the node knows, and the rules to set. Use it only during this call.</param>
    void SetRules(NodeView node);
}
