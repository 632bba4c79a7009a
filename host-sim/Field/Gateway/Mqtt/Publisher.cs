using System.Diagnostics;
using System.Text.Json;
using MQTTnet.Formatter;

namespace HarvestNode.Field.Gateway.Mqtt;

/// <summary>Empties the outbox into the broker on a thread of its own, in order and one message at a time, through any outage.</summary>
internal sealed class Publisher : IDisposable
{
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(20);

    private readonly BrokerSettings broker;
    private readonly BrokerOutbox outbox;
    private readonly Func<string, GatewayNode?> nodeNamed;
    private readonly Action<string> warn;
    private readonly CancellationTokenSource stop = new();
    private readonly Task publishing;
    private volatile string? trouble;
    private volatile bool isRefused;

    public Publisher(BrokerSettings broker, BrokerOutbox outbox, Func<string, GatewayNode?> nodeNamed, Action<string> warn)
    {
        (this.broker, this.outbox, this.nodeNamed, this.warn) = (broker, outbox, nodeNamed, warn);
        publishing = Task.Factory.StartNew(Run, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    /// <summary>Waits until the outbox is empty, the broker refuses, or it has acknowledged nothing for too long.</summary>
    public void Drain()
    {
        long waiting = outbox.Waiting;
        var silence = Stopwatch.StartNew();
        while (outbox.Waiting > 0 && !isRefused && !publishing.IsCompleted && silence.Elapsed < broker.Patience)
        {
            Thread.Sleep(Poll);
            if (outbox.Waiting < waiting)
            {
                waiting = outbox.Waiting;
                silence.Restart();
            }
        }

        stop.Cancel();
        publishing.GetAwaiter().GetResult();
    }

    /// <summary>Throws what ended the thread, such as an outbox that cannot be read.</summary>
    public void ThrowIfFailed()
    {
        if (publishing.IsFaulted)
        {
            publishing.GetAwaiter().GetResult();
        }
    }

    public void Dispose()
    {
        stop.Cancel();
        Task.WaitAny(publishing);
        stop.Dispose();
    }

    private void Run()
    {
        do
        {
            try
            {
                using var session = new BrokerSession(stop.Token);

                // Only MQTT 5 lets a broker say that it has refused a message. An older one would acknowledge it, and drop it.
                session.Connect(broker.Login.ClientOptions().WithProtocolVersion(MqttProtocolVersion.V500));
                PublishWhileConnected(session);
            }
            catch (Exception error) when (error is BrokerRefusalException || BrokerSession.IsOutage(error))
            {
                Report(error);
            }
        }
        while (!stop.Token.WaitHandle.WaitOne(BrokerSession.RetryPause));
    }

    private void PublishWhileConnected(BrokerSession session)
    {
        // A broker that has restarted may have lost the discovery messages, so each connection sends them anew.
        HashSet<string> discovered = [];
        bool isFirst = true;
        while (session.IsConnected && !stop.IsCancellationRequested)
        {
            if (outbox.Peek() is not { } payload)
            {
                stop.Token.WaitHandle.WaitOne(Poll);
                continue;
            }

            JsonElement reading = JsonElement.Parse(payload);
            string name = reading.GetProperty("node").GetString()!, stream = reading.GetProperty("stream").GetString()!;
            string topic = $"{broker.Topic}/{name}/{Uri.EscapeDataString(stream)}";
            if (broker.DiscoveryTopic is { } prefix && nodeNamed(name) is { } node && discovered.Add(topic))
            {
                foreach ((string configTopic, string config) in HomeAssistant.Discovery(prefix, node, stream, topic))
                {
                    session.Publish(configTopic, config);
                }
            }

            // The last connection may have ended after the broker got this message, and before its acknowledgement was on disk.
            if (!isFirst || !session.Retains(topic, payload))
            {
                session.Publish(topic, payload);
            }

            outbox.Acknowledge();
            (isFirst, trouble, isRefused) = (false, null, false);
        }
    }

    private void Report(Exception error)
    {
        string cause = BrokerSession.Cause(error);
        if (cause != trouble && !stop.IsCancellationRequested)
        {
            warn($"{broker}: {cause}. Messages wait in the outbox");
        }

        trouble = cause;
        isRefused = BrokerSession.IsRefusal(error);
    }
}
