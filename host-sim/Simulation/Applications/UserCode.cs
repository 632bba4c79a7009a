using HarvestNode.Node.Messages;
using HarvestNode.Node.Policies;
using HarvestNode.Simulation.Board;

namespace HarvestNode.Simulation.Applications;

/// <summary>An exception of the user's code, on its way through the node loop. Any other is a defect of ours.</summary>
internal sealed class UserCodeException(Exception cause) : Exception(cause.Message, cause);

/// <summary>
/// A user's source and policy in one run. Each is made anew after every boot, as on a board, where deep sleep wipes their fields.
/// </summary>
/// <param name="newSource">Null for the simulator's own messages.</param>
/// <param name="newPolicy">Null for the policy that the run's options name.</param>
internal sealed class UserCode(Func<IMessageSource>? newSource, Func<IPolicy>? newPolicy) : IPolicy
{
    private readonly List<(double Seconds, Exception Error)> faults = [];
    private Supply? supply;
    private IMessageSource? source;
    private IPolicy? policy;
    private volatile UserCall? running;

    public bool HasSource => newSource is not null;

    public bool HasPolicy => newPolicy is not null;

    /// <summary>Is told each event's stream and true time, just before the source is asked for it.</summary>
    public Action<int, double>? OnEvent { get; init; }

    /// <summary>What the user's code has thrown, with the true time.</summary>
    public IReadOnlyList<(double Seconds, Exception Error)> Faults => faults;

    /// <summary>The source's messages that were on time, in the order of their arrival.</summary>
    public List<Delivery> Deliveries { get; } = [];

    /// <summary>The call that has not returned yet, if any. Another thread may read it.</summary>
    public UserCall? Running => running;

    private IMessageSource Source => source ??= newSource!();

    public void Boot(Supply power) => (supply, source, policy) = (power, null, null);

    public void SetRules(NodeView node) => Call(nameof(SetRules), () => (policy ??= newPolicy!()).SetRules(node));

    public void Sample(int stream, double timeSeconds, IMessageOutbox outbox) =>
        Call(nameof(Sample), () => Source.Sample(stream, timeSeconds, outbox));

    /// <param name="happened">The scenario's event that is to be taken, or null when the node only asks.</param>
    public void TakeEvents((int Stream, double Seconds)? happened, double timeSeconds, IMessageOutbox outbox) =>
        Call(nameof(TakeEvents), () =>
        {
            if (happened is var (stream, seconds))
            {
                OnEvent?.Invoke(stream, seconds);
            }

            Source.TakeEvents(timeSeconds, outbox);
        });

    // A loss of power also ends a call with an exception, and is not the user's fault.
    private void Call(string method, Action call)
    {
        running = new UserCall(method, supply!.Seconds);
        try
        {
            call();
        }
        catch (Exception error) when (error is not PowerLostException)
        {
            faults.Add((supply.Seconds, error));
            throw new UserCodeException(error);
        }
        finally
        {
            running = null;
        }
    }
}

/// <summary>One call of the user's code, and the true time at which it began.</summary>
internal sealed record UserCall(string Method, double Seconds);

/// <summary>A message as its receiver put it together.</summary>
/// <param name="TakenSeconds">By the node's clock.</param>
/// <param name="ArrivedSeconds">The true time.</param>
internal sealed record Delivery(int Stream, double TakenSeconds, double ArrivedSeconds, byte[] Data);
