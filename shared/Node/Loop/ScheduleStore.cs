using HarvestNode.Node.Bytes;
using HarvestNode.Node.Planning;
using HarvestNode.Node.Ports;
using HarvestNode.Node.State;
using HarvestNode.Node.Storage;

namespace HarvestNode.Node.Loop;

/// <summary>
/// The planner's table in flash. A new table goes to the file that the committed state does not name. A row is up to eight f64, and a
/// CRC seeded by its number.
/// </summary>
internal sealed class ScheduleStore(IStorage storage, byte[] buffer, NodeState state, int windowEpochs) : IScheduleStore
{
    public const int MaxRowBytes = sizeof(double) * MaxColumns + ByteReader.CrcBytes;

    private const int MaxColumns = 8;

    private readonly string[] names = { "schedule0.bin", "schedule1.bin" };
    private readonly int maxRows = MaxRows(windowEpochs);
    private readonly ByteWriter writer = new(buffer);
    private readonly ByteReader reader = new(buffer);
    private int committedFile;
    private bool isOpen;

    public int Count => state.ScheduleRows;

    private string Name => names[state.ScheduleFile];

    private int RowBytes => sizeof(double) * state.ScheduleColumns + ByteReader.CrcBytes;

    /// <summary>Three rows for each epoch of the window's first half, which is all that a long plan uses before it solves again.</summary>
    public static int MaxRows(int windowEpochs) => 3 * windowEpochs / 2 + 32;

    /// <summary>To be called whenever the state in memory is the one in flash.</summary>
    public void MarkCommitted()
    {
        committedFile = state.ScheduleFile;
        writer.Position = 0;
        isOpen = false;
    }

    public void Clear()
    {
        state.ScheduleFile = 1 - committedFile;
        state.ScheduleRows = 0;
        writer.Position = 0;
        isOpen = true;
    }

    public bool Add(double[] row)
    {
        if (!isOpen || Count >= maxRows || row.Length > MaxColumns || (Count > 0 && row.Length != state.ScheduleColumns))
        {
            return false;
        }

        state.ScheduleColumns = row.Length;
        if (writer.Position + RowBytes > writer.Buffer.Length)
        {
            Flush();
        }

        int start = writer.Position;
        foreach (double value in row)
        {
            writer.Double(value);
        }

        writer.Seal(start, (uint)state.ScheduleRows++);
        return true;
    }

    public bool TryRead(int index, double[] row)
    {
        if (index < 0 || index >= Count || row.Length != state.ScheduleColumns || row.Length > MaxColumns)
        {
            return false;
        }

        Flush();
        if (storage.Read(Name, index * RowBytes, reader.Buffer, 0, RowBytes) < RowBytes || !reader.OpenSealed(0, RowBytes, (uint)index))
        {
            return false;
        }

        for (int column = 0; column < row.Length; column++)
        {
            row[column] = reader.Double();
        }

        return !reader.Failed;
    }

    /// <summary>Ends a decision. A new table counts against the daily bound on writes.</summary>
    public void Close()
    {
        Flush();
        state.WriteCredit -= isOpen && Count > 0 ? 1 : 0;
        isOpen = false;
    }

    private void Flush()
    {
        if (writer.Position > 0)
        {
            GrowingFile.Append(storage, Name, Count * RowBytes - writer.Position, writer);
        }
    }
}
