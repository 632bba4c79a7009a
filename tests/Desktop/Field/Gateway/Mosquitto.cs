using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json;
using HarvestNode.Tests.Support;
using MQTTnet;
using MQTTnet.Protocol;

namespace HarvestNode.Tests.Field.Gateway;

/// <summary>A real broker on loopback, with TLS and a password. It keeps all that is published for one subscriber, who is away.</summary>
internal sealed class Mosquitto : IDisposable
{
    public const string Password = "correct horse";
    private const string User = "gateway";
    private const string Rights = "topic harvestnode/#\ntopic homeassistant/#\ntopic v3/#\ntopic application/#\n";

    private readonly string program;
    private readonly Scratch scratch;
    private readonly int port = FreePort();
    private Process? process;
    private int publishes;

    public Mosquitto()
    {
        Skip.If(OperatingSystem.IsWindows(), "The broker is stopped by a signal.");
        program = Programs.Require("mosquitto");
        scratch = new Scratch();
        WriteCertificates(scratch, "ca.pem");
        ChildProcess.Run(Programs.Require("mosquitto_passwd"), "-c", "-b", scratch.PathOf("users"), User, Password);
        scratch.Write("broker.conf", $"""
            user {Environment.UserName}
            listener {port} 127.0.0.1
            certfile {scratch.PathOf("server.pem")}
            keyfile {scratch.PathOf("server.key")}
            password_file {scratch.PathOf("users")}
            acl_file {scratch.Write("rights", $"user {User}\n{Rights}")}
            persistence true
            persistence_location {scratch.Folder}/
            max_queued_messages 0
            log_type all
            """);
        scratch.Write("password", Password + "\n");
        Start();
        Collect();
    }

    public string[] Options =>
    [
        "--mqtt", $"mqtts://127.0.0.1:{port}", "--mqtt-ca", scratch.PathOf("ca.pem"),
        "--mqtt-user", User, "--mqtt-password-file", scratch.PathOf("password"),
    ];

    /// <summary>The same broker, as a LoRaWAN server's.</summary>
    public string[] ServerOptions => [.. Options.Select(option => option.Replace("--mqtt", "--server", StringComparison.Ordinal))];

    /// <summary>How many readings the broker has logged as received.</summary>
    public int Publishes => Volatile.Read(ref publishes);

    /// <summary>Writes a new authority, and a certificate of its making for 127.0.0.1.</summary>
    public static string WriteCertificates(Scratch folder, string authorityName)
    {
        using ECDsa authorityKey = ECDsa.Create(ECCurve.NamedCurves.nistP256), serverKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        (DateTimeOffset from, DateTimeOffset to) = (DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        var request = new CertificateRequest("CN=Test authority", authorityKey, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        using X509Certificate2 authority = request.CreateSelfSigned(from, to);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request = new CertificateRequest("CN=Test broker", serverKey, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(names.Build());
        using X509Certificate2 server = request.Create(authority, from, to, [1]);
        folder.Write("server.pem", server.ExportCertificatePem());
        folder.Write("server.key", serverKey.ExportPkcs8PrivateKeyPem());
        return folder.Write(authorityName, authority.ExportCertificatePem());
    }

    public void Start()
    {
        ConcurrentQueue<string> log = [];
        process = Process.Start(new ProcessStartInfo(program, ["-c", scratch.PathOf("broker.conf")]) { RedirectStandardError = true })!;
        process.ErrorDataReceived += (_, line) =>
        {
            log.Enqueue(line.Data ?? "");
            bool isReading = line.Data?.Contains("Received PUBLISH", StringComparison.Ordinal) == true
                && line.Data.Contains("'harvestnode/0", StringComparison.Ordinal);
            Interlocked.Add(ref publishes, isReading ? 1 : 0);
        };
        process.BeginErrorReadLine();
        GatewayBench.Await(() => process.HasExited || log.Any(line => line.EndsWith(" running", StringComparison.Ordinal)));
        Assert.False(process.HasExited, string.Join('\n', log));
    }

    /// <summary>Stops it as a service manager does, so that it saves its sessions.</summary>
    public void Stop()
    {
        ChildProcess.Terminate(process!);
        process!.WaitForExit();
        process.Dispose();
        process = null;
    }

    /// <summary>The subscriber comes back, and takes all that was published since its last visit.</summary>
    public (string Topic, JsonElement Payload)[] Collect()
    {
        const string Last = "harvestnode/last";
        ConcurrentQueue<(string Topic, string Payload)> heard = [];
        using IMqttClient client = new MqttClientFactory().CreateMqttClient();
        client.ApplicationMessageReceivedAsync += received =>
        {
            heard.Enqueue((received.ApplicationMessage.Topic, received.ApplicationMessage.ConvertPayloadToString()));
            return Task.CompletedTask;
        };
        MqttClientOptions options = Login().WithClientId("subscriber").WithCleanStart(false).WithSessionExpiryInterval(3600).Build();
        if (!client.ConnectAsync(options).GetAwaiter().GetResult().IsSessionPresent)
        {
            client.SubscribeAsync("#", MqttQualityOfServiceLevel.AtLeastOnce).GetAwaiter().GetResult();
        }

        string mark = Guid.NewGuid().ToString();
        client.PublishStringAsync(Last, mark, MqttQualityOfServiceLevel.AtLeastOnce).GetAwaiter().GetResult();
        GatewayBench.Await(() => heard.Contains((Last, mark)));
        client.DisconnectAsync(sessionExpiryInterval: 3600).GetAwaiter().GetResult();
        return [.. heard.Where(one => one.Topic != Last && one.Topic.Split('/')[0] is not ("v3" or "application"))
            .Select(one => (one.Topic, JsonElement.Parse(one.Payload)))];
    }

    /// <summary>Publishes at QoS 1.</summary>
    public void Publish(IEnumerable<(string Topic, string Payload)> messages)
    {
        using IMqttClient client = new MqttClientFactory().CreateMqttClient();
        client.ConnectAsync(Login().Build()).GetAwaiter().GetResult();
        foreach ((string topic, string payload) in messages)
        {
            client.PublishStringAsync(topic, payload, MqttQualityOfServiceLevel.AtLeastOnce).GetAwaiter().GetResult();
        }
    }

    public void Dispose()
    {
        process?.Kill();
        process?.WaitForExit();
        process?.Dispose();
        scratch.Dispose();
    }

    private MqttClientOptionsBuilder Login()
    {
        X509Certificate2Collection trusted = [];
        trusted.ImportFromPemFile(scratch.PathOf("ca.pem"));
        return new MqttClientOptionsBuilder().WithTcpServer("127.0.0.1", port).WithCredentials(User, Password)
            .WithTlsOptions(tls => tls.UseTls().WithTrustChain(trusted).WithRevocationMode(X509RevocationMode.NoCheck));
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }
}
