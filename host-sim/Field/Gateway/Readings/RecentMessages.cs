using HarvestNode.Receiver.Messages;

namespace HarvestNode.Field.Gateway.Readings;

/// <summary>The last messages of each of a node's streams, known by their number and the time at which they were taken.</summary>
internal sealed class RecentMessages
{
    /// <summary>Twice as many as a node has in play, and so might send again.</summary>
    private const int Kept = 256;

    private readonly Dictionary<int, List<long>> streams = [];

    /// <returns>False for a message that has come before.</returns>
    public bool Add(ReceivedMessage message)
    {
        List<long> marks = streams.GetOrAdd(message.Stream);
        long mark = (message.TakenUnixSeconds << 8) + message.Number;
        if (marks.Contains(mark))
        {
            return false;
        }

        if (marks.Count == Kept)
        {
            marks.RemoveAt(0);
        }

        marks.Add(mark);
        return true;
    }

    public void Save(BinaryWriter state) => state.WriteList(streams, stream =>
    {
        state.Write((byte)stream.Key);
        state.WriteList(stream.Value, state.Write);
    });

    public void Load(BinaryReader state) => state.ReadList(() =>
    {
        List<long> marks = streams[state.ReadByte()] = [];
        state.ReadList(() => marks.Add(state.ReadInt64()));
    });
}
