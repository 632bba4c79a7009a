using HarvestNode.Field.Gateway.Mqtt;
using HarvestNode.Field.Gateway.Outputs;
using HarvestNode.Field.Gateway.Sources;

namespace HarvestNode.Field.Gateway;

/// <summary>One run of the gateway: from its sources, through the fleet, to its outputs.</summary>
public sealed class GatewayRun
{
    /// <summary>A commit waits for the disk, so packets that are at hand share one. This bounds the readings held in memory.</summary>
    private const int MostPacketsInACommit = 10_000;

    private readonly GatewaySettings settings;
    private readonly StateFolder state;
    private readonly Fleet fleet;
    private readonly BrokerOutbox outbox;
    private readonly Dictionary<string, Bookmark> bookmarks = [];
    private readonly List<PacketFile> files = [];
    private readonly List<Action> acknowledgements = [];
    private string sessionId = ServerSettings.NewSessionId();
    private int uncommitted;

    private GatewayRun(GatewaySettings settings, StateFolder state, Fleet fleet)
    {
        (this.settings, this.state, this.fleet) = (settings, state, fleet);
        long? lastBatch = null;
        state.Load((saved, version) => lastBatch = Load(saved, version));
        fleet.Network.Open();
        outbox = new BrokerOutbox(Path.Join(state.Folder, "outbox"), lastBatch);
        Save([]);
    }

    /// <summary>Reads the files to their ends, and then follows the others. Told to stop, it writes out what it has taken.</summary>
    public static GatewayTotals Run(GatewaySettings settings, CancellationToken stop)
    {
        var totals = new GatewayTotals();
        using var state = new StateFolder(settings.StatePath, outlivesSignal: settings.Follows);
        using var fleet = new Fleet(settings, totals);
        var run = new GatewayRun(settings, state, fleet);
        try
        {
            run.Relay(totals, stop);
        }
        finally
        {
            run.files.ForEach(file => file.Dispose());
        }

        fleet.AddUp(settings.AnyDevice?.MessageNames ?? []);
        return totals;
    }

    private void Relay(GatewayTotals totals, CancellationToken stop)
    {
        Open(settings.FramesFiles, PacketFileKind.Frames);
        Open(settings.Logs, PacketFileKind.Log);
        Open(settings.UplinkFiles, PacketFileKind.Uplinks);

        // Only a run that could be repeated replaces its files. Any other adds to them.
        bool isRepeatable = settings is { StatePath: null, Follows: false };
        var outputs = new ReadingFiles(settings.CsvPath, settings.JsonLinesPath, isRepeatable ? state.Folder : null);
        using Publisher? publisher = settings.Broker is { } broker ? new Publisher(broker, outbox, NodeFinder(), settings.Warn) : null;
        using ServerFeed? server = settings.Server is { } source
            ? new ServerFeed(source, settings.StatePath is null ? null : sessionId, settings.Note, settings.Warn)
            : null;
        using var live = new LiveSources(settings, server, stop);
        foreach (SourcedPacket packet in Merged(stop))
        {
            Take(new SourceEntry([packet]), outputs, isLastAtHand: false);
        }

        Commit(outputs);
        foreach (SourceEntry entry in live.Entries())
        {
            Take(entry, outputs, live.IsIdle);
            publisher?.ThrowIfFailed();
        }

        // The files are complete, so whoever moves them away now will not get their last lines again.
        Commit(outputs);
        Save([]);
        outputs.Finish();
        live.ThrowIfFailed();
        publisher?.Drain();
        totals.BadLines = live.BadLines + files.Sum(file => file.Lines.BadLines);
        totals.UnpublishedMessages = outbox.Waiting;
    }

    private void Open(IEnumerable<string> paths, PacketFileKind kind) =>
        files.AddRange(paths.Distinct().Select(path => new PacketFile(path, kind, bookmarks, settings.Warn)));

    private Func<string, GatewayNode?> NodeFinder()
    {
        Dictionary<string, GatewayNode> nodes = settings.Nodes.ToDictionary(node => node.Name);
        return name => nodes.GetValueOrDefault(name) ?? (settings.AnyDevice is { } scenario ? new GatewayNode(name, scenario) : null);
    }

    // Logs share no clock, but a node's counter orders its frames across all of them.
    private IEnumerable<SourcedPacket> Merged(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested && NextFile() is { } file)
        {
            bookmarks[file.FullPath] = new Bookmark(file.Next!.Line, file.Next.Bytes);
            yield return file.Next;
            file.Advance();
        }
    }

    private PacketFile? NextFile()
    {
        // Working out a lead checks the frame, which a single file can be spared.
        List<PacketFile> open = files.FindAll(file => file.Next is not null);
        return open.Count == 1 ? open[0] : open.MinBy(file => fleet.Lead(file.Next!));
    }

    private void Take(SourceEntry entry, ReadingFiles outputs, bool isLastAtHand)
    {
        Array.ForEach(entry.Packets, fleet.Take);
        if (entry.Acknowledge is { } acknowledge)
        {
            acknowledgements.Add(acknowledge);
        }

        if (++uncommitted == MostPacketsInACommit || isLastAtHand)
        {
            Commit(outputs);
        }
    }

    // Saving the state is the moment at which readings are taken. A kill before it undoes all, and after it the next run finishes all.
    // Each save writes the whole state, and live sources are saved as they come. So their cost grows with the fleet.
    private void Commit(ReadingFiles outputs)
    {
        PendingAppend[] appends = outputs.Appends(fleet.Readings);
        bool publishes = settings.Broker is not null && fleet.Readings.Count > 0;
        long? batch = publishes ? outbox.Prepare(ReadingText.JsonLines(fleet.Readings)) : null;
        Save(appends);
        Array.ForEach(appends, append => append.Complete());
        if (batch is long prepared)
        {
            outbox.Release(prepared, fleet.Readings.Count);
        }

        acknowledgements.ForEach(acknowledge => acknowledge());
        acknowledgements.Clear();
        fleet.Readings.Clear();
        uncommitted = 0;
    }

    // The body of the state, which Load reads in the same order: the outbox's last batch, the text that is being added to the outputs,
    // each file's bookmark, and the nodes of the direct link. Version 2 adds the name of the MQTT session, and the LoRaWAN nodes.
    private void Save(PendingAppend[] appends) => state.Save(saved =>
    {
        saved.Write(outbox.LastBatch);
        saved.WriteList(appends, append => append.Save(saved));
        saved.WriteList(bookmarks, bookmark =>
        {
            saved.Write(bookmark.Key);
            saved.Write(bookmark.Value.Line);
            saved.WriteCounted(bookmark.Value.Packet);
        });
        fleet.Save(saved);
        saved.Write(sessionId);
        fleet.Network.Save(saved);
    });

    /// <summary>Also finishes the writes that the last run did not.</summary>
    /// <returns>The outbox's last batch.</returns>
    private long Load(BinaryReader saved, int version)
    {
        long lastBatch = saved.ReadInt64();
        saved.ReadList(() => PendingAppend.Load(saved).Complete());
        saved.ReadList(() => bookmarks[saved.ReadString()] = new Bookmark(saved.ReadInt64(), saved.ReadCounted()));
        fleet.Load(saved);
        if (version >= 2)
        {
            sessionId = saved.ReadString();
            fleet.Network.Load(saved);
        }

        return lastBatch;
    }
}
