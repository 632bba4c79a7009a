using System.Security.Authentication;
using System.Text;
using MQTTnet;
using MQTTnet.Diagnostics.PacketInspection;
using MQTTnet.Exceptions;
using MQTTnet.Protocol;

namespace HarvestNode.Field.Gateway.Mqtt;

/// <summary>The broker has answered, and said no. Trying again at once will not help.</summary>
internal sealed class BrokerRefusalException(string message) : Exception(message);

/// <summary>One connection to the broker.</summary>
internal sealed class BrokerSession(CancellationToken stop) : IDisposable
{
    private readonly IMqttClient client = new MqttClientFactory().CreateMqttClient();
    private volatile byte[]? sought;
    private volatile bool wasFound;

    /// <summary>How long to wait before the next connection.</summary>
    public static TimeSpan RetryPause { get; } = TimeSpan.FromSeconds(1);

    public bool IsConnected => client.IsConnected;

    public static string Cause(Exception error) =>
        error is OperationCanceledException ? "it does not answer" : error.GetBaseException().Message.TrimEnd('.');

    /// <summary>Whether an error means that the broker has said no, or that its certificate is not trusted.</summary>
    public static bool IsRefusal(Exception error) => error is BrokerRefusalException || error.InnerException is AuthenticationException;

    /// <summary>Whether an error means that the broker cannot be reached or understood, which may pass.</summary>
    public static bool IsOutage(Exception error) =>
        error is MqttCommunicationException or MqttProtocolViolationException or OperationCanceledException;

    /// <summary>Whether an error only means that the connection has ended.</summary>
    public static bool IsLoss(Exception error) =>
        error is MqttCommunicationException or OperationCanceledException or ObjectDisposedException;

    public void Connect(MqttClientOptionsBuilder options)
    {
        client.InspectPacketAsync += Inspect;
        MqttClientConnectResultCode code = Await(token => client.ConnectAsync(options.Build(), token)).ResultCode;
        if (code is MqttClientConnectResultCode.NotAuthorized or MqttClientConnectResultCode.BadUserNameOrPassword)
        {
            throw new BrokerRefusalException("it refuses the user name or the password");
        }

        if (code != MqttClientConnectResultCode.Success)
        {
            throw new MqttCommunicationException($"it refuses the connection: {code}");
        }
    }

    /// <summary>Publishes a retained message, and waits until the broker has acknowledged it.</summary>
    public void Publish(string topic, string payload)
    {
        MqttApplicationMessage message = new MqttApplicationMessageBuilder().WithTopic(topic).WithPayload(payload)
            .WithQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce).WithRetainFlag().Build();
        if (Await(token => client.PublishAsync(message, token)) is { IsSuccess: false } result)
        {
            throw new BrokerRefusalException($"it refuses a message on {topic}: {result.ReasonCode}");
        }
    }

    /// <summary>Whether this is the topic's retained message. False too if the broker does not let us read the topic.</summary>
    public bool Retains(string topic, string payload)
    {
        // Packets are inspected in their order on the wire, and the retained message comes before the answer to the second request.
        // The client's usual event for messages runs on another thread, and could come after it.
        (sought, wasFound) = (Encoding.UTF8.GetBytes(payload), false);
        Subscribe(topic, MqttQualityOfServiceLevel.AtMostOnce);
        Await(token => client.UnsubscribeAsync(topic, token));
        sought = null;
        return wasFound;
    }

    /// <returns>Whether the broker grants it.</returns>
    public bool Subscribe(string topic, MqttQualityOfServiceLevel level) => Await(token => client.SubscribeAsync(topic, level, token))
        .Items.All(item => item.ResultCode <= MqttClientSubscribeResultCode.GrantedQoS2);

    /// <summary>Call this before connecting, since a session that the broker has kept brings its messages at once.</summary>
    public void Received(Action<MqttApplicationMessageReceivedEventArgs> take) => client.ApplicationMessageReceivedAsync += message =>
    {
        take(message);
        return Task.CompletedTask;
    };

    /// <summary>Disconnects in good order, so that the broker reads all that was sent.</summary>
    public void Leave()
    {
        try
        {
            using var limit = new CancellationTokenSource(BrokerLogin.AnswerTimeout);
            client.DisconnectAsync(new MqttClientDisconnectOptions(), limit.Token).GetAwaiter().GetResult();
        }
        catch (Exception error) when (IsLoss(error))
        {
            // It has ended already.
        }

        Dispose();
    }

    public void Dispose() => client.Dispose();

    // A message's payload is the end of its packet.
    private Task Inspect(InspectMqttPacketEventArgs packet)
    {
        if (packet.Direction == MqttPacketFlowDirection.Inbound && sought is { } payload && packet.Buffer.AsSpan().EndsWith(payload))
        {
            wasFound = true;
        }

        return Task.CompletedTask;
    }

    private T Await<T>(Func<CancellationToken, Task<T>> request)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(stop);
        limit.CancelAfter(BrokerLogin.AnswerTimeout);
        return request(limit.Token).GetAwaiter().GetResult();
    }
}
