using HarvestNode.Node.Bytes;
using HarvestNode.Node.Ports;

namespace HarvestNode.Node.Storage;

/// <summary>
/// The journal's pages, the schedule and the queues are all filled from their start, and reused. Since files are only appended to or
/// replaced, a wake costs littlefs an estimated 4 to 6 block erases, whatever the queues' size.
/// </summary>
internal static class GrowingFile
{
    /// <summary>Writes out and empties the writer. A write at the start of the file discards what the file held before.</summary>
    public static void Append(IStorage storage, string name, int position, ByteWriter writer)
    {
        if (position == 0)
        {
            storage.Replace(name, writer.Buffer, 0, writer.Position);
        }
        else
        {
            storage.Write(name, position, writer.Buffer, 0, writer.Position);
        }

        writer.Position = 0;
    }
}
