using System.Text;
using MQTTnet;
using MQTTnet.Formatter;
using MQTTnet.Protocol;

namespace HarvestNode.Field.Gateway.Mqtt;

/// <summary>Follows a LoRaWAN server's uplinks on its MQTT broker, through any outage.</summary>
/// <param name="sessionId">Names a session that the broker is to keep while the gateway is away. Null for none.</param>
internal sealed class ServerFeed(ServerSettings server, string? sessionId, Action<string> note, Action<string> warn) : IDisposable
{
    private readonly Lock turn = new();
    private BrokerSession? session;
    private bool isOver;

    public string Name => server.Login.ToString();

    /// <summary>Returns when it is told to stop. The connection then stays open for the last acknowledgements.</summary>
    /// <param name="take">Takes a message, and what tells the broker that it is safe. It is called for one message at a time.</param>
    public void Follow(Action<string, Action> take, CancellationToken stop)
    {
        string? trouble = null;
        bool hasConnected = false;
        try
        {
            do
            {
                string? cause = session is { IsConnected: true } ? null : Connect(take, stop);
                if (cause is null)
                {
                    (trouble, hasConnected) = (null, true);
                }
                else if (cause != trouble && !stop.IsCancellationRequested)
                {
                    trouble = cause;
                    warn($"{Name}: {cause}. The gateway keeps trying");
                }
            }
            while (!stop.WaitHandle.WaitOne(BrokerSession.RetryPause));
        }
        finally
        {
            lock (turn)
            {
                isOver = true;
            }
        }

        if (!hasConnected && trouble is not null)
        {
            throw new FailureException($"{Name}: was never reached: {trouble}");
        }
    }

    public void Dispose() => session?.Leave();

    // Returns why there is no connection yet, or null.
    private string? Connect(Action<string, Action> take, CancellationToken stop)
    {
        session?.Dispose();
        session = new BrokerSession(stop);
        session.Received(message => Receive(message, take));
        try
        {
            // The Things Stack speaks no later version.
            session.Connect(server.Login.ClientOptions().WithProtocolVersion(MqttProtocolVersion.V311)
                .WithClientId(sessionId ?? ServerSettings.NewSessionId()).WithCleanSession(sessionId is null));

            // A server refuses the other server's usual topic.
            string[] granted = [.. server.Topics.Where(topic => session.Subscribe(topic, MqttQualityOfServiceLevel.AtLeastOnce))];
            if (granted.Length == 0)
            {
                throw new BrokerRefusalException($"it refuses to let this user read {string.Join(" or ", server.Topics)}");
            }

            note($"{Name}: following {string.Join(" and ", granted)}");
            return null;
        }
        catch (Exception error) when (BrokerSession.IsRefusal(error))
        {
            throw new FailureException($"{Name}: {BrokerSession.Cause(error)}", error);
        }
        catch (Exception error) when (BrokerSession.IsOutage(error))
        {
            // A connection without its subscriptions is of no use.
            session.Dispose();
            session = null;
            return BrokerSession.Cause(error);
        }
    }

    private void Receive(MqttApplicationMessageReceivedEventArgs message, Action<string, Action> take)
    {
        message.AutoAcknowledge = false;
        lock (turn)
        {
            if (!isOver)
            {
                take(Encoding.UTF8.GetString(message.ApplicationMessage.Payload), () => Acknowledge(message));
            }
        }
    }

    private static void Acknowledge(MqttApplicationMessageReceivedEventArgs message)
    {
        try
        {
            using var limit = new CancellationTokenSource(BrokerLogin.AnswerTimeout);
            message.AcknowledgeAsync(limit.Token).GetAwaiter().GetResult();
        }
        catch (Exception error) when (BrokerSession.IsLoss(error) || error is NullReferenceException)
        {
            // MQTTnet throws the latter once its connection has ended. The broker sends the message again, and it is dropped as a repeat.
        }
    }
}
