using System.Collections.Concurrent;
using HarvestNode.Field.Gateway.Mqtt;
using HarvestNode.Field.Serial;

namespace HarvestNode.Field.Gateway.Sources;

/// <summary>What one line or message held.</summary>
/// <param name="Acknowledge">Tells the source that the packets are saved, if it wants to know.</param>
internal sealed record SourceEntry(SourcedPacket[] Packets, Action? Acknowledge = null);

/// <summary>Follows receiver boards' ports and a LoRaWAN server, each on a thread of its own, and queues their packets.</summary>
/// <remarks>
/// A kill loses what is in this queue, unless the source sends it again. A port never does. A broker does only at QoS 1, and across its own
/// restart only if it stores its sessions.
/// </remarks>
internal sealed class LiveSources : IDisposable
{
    /// <summary>Hours of a busy receiver. The queue fills only while the files are read, or the disk stalls.</summary>
    private const int MostQueued = 1 << 16;

    private readonly BlockingCollection<SourceEntry> queue = new(MostQueued);
    private readonly CancellationTokenSource stop;
    private readonly List<PacketLines> readers = [];
    private readonly Task following;

    public LiveSources(GatewaySettings settings, ServerFeed? server, CancellationToken stopped)
    {
        stop = CancellationTokenSource.CreateLinkedTokenSource(stopped);
        List<Task> tasks = [];
        foreach (string port in settings.Ports.Distinct())
        {
            var follower = new SerialFollower(port, ConsoleSpeed.Fixed(settings.Baud), settings.Note);
            tasks.Add(Start(new PacketLines(port, settings.Warn), reader => Follow(follower, reader)));
        }

        if (server is not null)
        {
            tasks.Add(Start(new PacketLines(server.Name, settings.Warn, "message"), reader => Follow(server, reader)));
        }

        following = Task.WhenAll(tasks).ContinueWith(
            all =>
            {
                queue.CompleteAdding();
                all.GetAwaiter().GetResult();
            },
            CancellationToken.None,
            TaskContinuationOptions.ExecuteSynchronously,
            TaskScheduler.Default);
    }

    public long BadLines => readers.Sum(reader => reader.BadLines);

    public bool IsIdle => queue.Count == 0;

    /// <summary>Waits for each entry, until the sources are stopped and all that they gave is taken.</summary>
    public IEnumerable<SourceEntry> Entries() => queue.GetConsumingEnumerable();

    public void ThrowIfFailed() => following.GetAwaiter().GetResult();

    public void Dispose()
    {
        stop.Cancel();

        // A follower may be waiting for room in the queue.
        _ = Entries().Count();
        stop.Dispose();
    }

    // One source that fails stops the others.
    private Task Start(PacketLines reader, Action<PacketLines> follow)
    {
        readers.Add(reader);
        return Task.Factory.StartNew(Run, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

        void Run()
        {
            try
            {
                follow(reader);
            }
            finally
            {
                stop.Cancel();
            }
        }
    }

    private void Follow(SerialFollower follower, PacketLines reader)
    {
        long number = 0;
        foreach (string line in follower.Lines(waitsForPort: true, stop.Token))
        {
            foreach (SourcedPacket packet in reader.InConsole(++number, line))
            {
                queue.Add(new SourceEntry([packet]));
            }
        }
    }

    // A message that holds no uplink is queued too, since MQTT wants acknowledgements in order.
    private void Follow(ServerFeed server, PacketLines reader)
    {
        long number = 0;
        void Queue(string text, Action acknowledge) => queue.Add(new SourceEntry([.. reader.InServerMessage(++number, text)], acknowledge));
        server.Follow(Queue, stop.Token);
    }
}
