using HarvestNode.Field.Frames;

namespace HarvestNode.Field.Gateway;

/// <summary>From frame to payload, for one node: lets each authentic uplink through once, decrypted, and counts the other frames.</summary>
/// <param name="pass">Takes an uplink's port and payload.</param>
internal sealed class FrameGate(SessionCipher cipher, GatewayTotals totals, Action<int?, byte[]> pass)
{
    private readonly CounterSearch search = new(cipher);
    private readonly UsedCounters used = new();

    // What each source has brought in this run. A second source's copy of a frame is no replay.
    private readonly Dictionary<string, UsedCounters> usedBySource = [];

    // A frame whose counter only the full search found. It stands as forged until another frame confirms its upper half.
    private (SealedFrame Frame, uint Counter, string? Source)? doubtful;

    /// <summary>Whether the node may send its newest frame several times, as a LoRaWAN network can ask it to.</summary>
    public bool MayRepeat { get; init; }

    /// <summary>How far an authentic frame is ahead of the node's newest. Nothing changes by asking.</summary>
    public long? Lead(SealedFrame frame, uint? claimed) => (long?)search.Near(frame, claimed, used.Newest) - (used.Newest ?? 0);

    public void Take(SealedFrame frame, uint? claimed, string source)
    {
        if ((search.Near(frame, claimed, used.Newest) ?? Confirm(frame)) is uint counter)
        {
            ReleaseDoubtfulNear(counter);
            TakeAuthentic(frame, counter, source);
            return;
        }

        totals.ForgedFrames++;
        if (search.Far(frame, isUnheard: used.Newest is null) is uint far && far > (used.Newest ?? 0))
        {
            doubtful = (frame, far, source);
        }
    }

    public void Save(BinaryWriter state)
    {
        used.Save(state);
        state.WriteCounted(doubtful?.Frame.Bytes);
        state.Write(doubtful?.Counter ?? 0);
    }

    public void Load(BinaryReader state)
    {
        used.Load(state);
        (SealedFrame? frame, uint counter) = (SealedFrame.Of(state.ReadCounted()), state.ReadUInt32());
        doubtful = frame is not null && search.Near(frame, counter, counter) == counter ? (frame, counter, null) : null;
    }

    // A copy of the doubtful frame confirms nothing.
    private uint? Confirm(SealedFrame frame) =>
        doubtful is { } held && search.Near(frame, null, held.Counter) is uint counter && counter != held.Counter ? counter : null;

    private void ReleaseDoubtfulNear(uint counter)
    {
        if (doubtful is { } held && search.Near(held.Frame, null, counter) == held.Counter)
        {
            // One that an earlier run held was counted there.
            totals.ForgedFrames -= held.Source is null ? 0 : 1;
            doubtful = null;
            TakeAuthentic(held.Frame, held.Counter, held.Source ?? "");
        }
    }

    private void TakeAuthentic(SealedFrame frame, uint counter, string source)
    {
        if (frame.IsDownlink)
        {
            return;
        }

        UsedCounters own = usedBySource.GetOrAdd(source);
        bool isNewToSource = own.Add(counter);
        if (used.Add(counter))
        {
            pass(frame.Port, cipher.Decrypt(frame, counter));
            return;
        }

        bool wasSentAgain = MayRepeat && counter == used.Newest;
        bool wasHeardElsewhere = isNewToSource && usedBySource.Values.Any(other => other != own && other.Contains(counter));
        if (wasSentAgain || wasHeardElsewhere)
        {
            totals.RepeatedFrames++;
        }
        else
        {
            totals.ReplayedFrames++;
        }
    }
}
