using HarvestNode.Node.Messages;
using HarvestNode.Simulation.Results;

namespace HarvestNode.Simulation.Applications;

/// <summary>The node's queues as one call of a user's source sees them. It enters each message in its stream's ledger.</summary>
/// <param name="offer">The sample or event that the call is for. The first message of its stream stands for it.</param>
internal sealed class UserOutbox(IMessageOutbox queues, MessageAccount account, (int Stream, int Index)? offer) : IMessageOutbox
{
    public bool TryQueue(int stream, double takenSeconds, byte[] message, int offset, int count)
    {
        bool isQueued = queues.TryQueue(stream, takenSeconds, message, offset, count);
        int? index = null;
        if (offer?.Stream == stream)
        {
            index = offer.Value.Index;
            offer = null;
        }

        account.Enter(stream, index, isQueued, message[offset..(offset + count)]);
        return isQueued;
    }
}
