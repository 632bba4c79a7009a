using HarvestNode.Node.Bytes;
using HarvestNode.Node.Journals;
using HarvestNode.Node.Messages;
using HarvestNode.Node.Ports;
using HarvestNode.Node.State;

namespace HarvestNode.Node.Loop.ShortWakes;

/// <summary>
/// Takes the short wakes' entries into the state, one by one. Until that is committed the log stays as it is, so after a power cut the
/// next boot does the same again. It also stands in for the gauge, so that the energy meter sees each entry's reading at its time.
/// </summary>
/// <param name="gauge">The real one, for when no entry is in hand.</param>
internal sealed class LogReplay(WakeLog log, IGauge? gauge, NodeState state) : IGauge
{
    /// <summary>Whether the log's entries are still to be taken in.</summary>
    private bool isPending;

    private int nextAt;
    private int entry;
    private double volts = WakeLog.NoReading;
    private double watts;

    /// <summary>The node time of the entry in hand.</summary>
    public double Seconds { get; private set; }

    /// <summary>False for the entry of a short wake that has turned into this full one.</summary>
    public bool IsEarlierBoot => entry <= log.Entries;

    public bool HasReading => 0 <= volts;

    public bool IsDamaged => log.IsDamaged;

    /// <summary>To be called with the state as it was loaded. Returns the UTC of the last short wake, or 0.</summary>
    public long Open()
    {
        isPending = log.Follows(state.Record);
        Rewind();
        double lastSeconds = 0;
        while (MoveNext())
        {
            lastSeconds = Seconds;
        }

        Rewind();
        return lastSeconds == 0 ? 0 : log.Permit.OriginUnixMicroseconds + (long)(lastSeconds * 1e6);
    }

    public bool MoveNext()
    {
        volts = WakeLog.NoReading;
        if (!isPending || log.Position <= nextAt)
        {
            return false;
        }

        nextAt = log.OpenBlock(nextAt);
        entry++;
        Seconds = log.Reader.Double();
        volts = log.Reader.Double();
        watts = log.Reader.Double();
        return true;
    }

    public bool TryRead(out double storeVolts, out double harvestWatts)
    {
        storeVolts = volts;
        harvestWatts = watts;
        return HasReading || gauge!.TryRead(out storeVolts, out harvestWatts);
    }

    /// <summary>Queues the entry's messages, and counts its samples and its faults.</summary>
    public void TakeItems(MessageQueues queues, MessageIntake intake)
    {
        ByteReader reader = log.Reader;
        int queuedStreams = 0;
        while (reader.Position < reader.End && !reader.Failed)
        {
            LogItem item = (LogItem)reader.Byte();
            int stream = reader.Byte();
            if (item == LogItem.Message)
            {
                Queue(queues, stream, laterSeconds: 0);
                queuedStreams |= 1 << stream;
                continue;
            }

            if (stream < log.Permit.Streams)
            {
                intake.CountLoggedSample(stream, isLost: item != LogItem.Returned && (queuedStreams >> stream & 1) == 0);
            }
            else if (!IsEarlierBoot)
            {
                intake.NoteAskedForEvents();
            }

            queuedStreams = 0;
            NoteEnd(item);
            if (item == LogItem.Hung)
            {
                state.BeginBackoff((Activity)stream, Seconds);
            }
        }
    }

    /// <summary>Hands the messages to a new run, or counts them as dropped bytes, as is done with those in the queues.</summary>
    /// <param name="queues">Null when the new plan has bulk data.</param>
    public void CarryOver(MessageQueues? queues)
    {
        ByteReader reader = log.Reader;
        queues = state.Messages.LayoutCrc == log.Permit.LayoutCrc ? queues : null;
        while (MoveNext())
        {
            while (reader.Position < reader.End && !reader.Failed)
            {
                LogItem item = (LogItem)reader.Byte();
                int stream = reader.Byte();
                NoteEnd(item);
                if (item == LogItem.Message)
                {
                    Queue(queues, stream, (log.Permit.OriginUnixMicroseconds - state.OriginUnixMicroseconds) / 1e6);
                }
            }
        }
    }

    private void Rewind()
    {
        nextAt = log.FirstEntryAt;
        entry = 0;
    }

    private void NoteEnd(LogItem item)
    {
        if (item is LogItem.Threw or LogItem.Hung)
        {
            state.Record.Note(item == LogItem.Hung ? NodeEvents.Hang : NodeEvents.Exception);
            state.Record[JournalField.Faults]++;
        }
    }

    private void Queue(MessageQueues? queues, int stream, double laterSeconds)
    {
        ByteReader reader = log.Reader;
        double takenSeconds = reader.Double();
        int count = reader.Int32(), start = reader.Position;
        if (!reader.Skip(count))
        {
            return;
        }

        if (queues != null)
        {
            queues.TryQueue(stream, takenSeconds + laterSeconds, reader.Buffer, start, count);
        }
        else
        {
            state.Record[JournalField.OfferedBytes] += count;
            state.Record[JournalField.DroppedBytes] += count;
        }
    }
}
