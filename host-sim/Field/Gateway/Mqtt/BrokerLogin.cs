using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using MQTTnet;

namespace HarvestNode.Field.Gateway.Mqtt;

/// <summary>Where an MQTT broker is, and how to log in. No text that this class gives holds the password.</summary>
public sealed class BrokerLogin
{
    private const int PlainPort = 1883, TlsPort = 8883;

    private readonly Uri address;

    /// <param name="url">mqtt://HOST or, for TLS, mqtts://HOST. Either may have a port.</param>
    /// <param name="option">What an error calls the address.</param>
    public BrokerLogin(string url, string option)
    {
        // The text is never quoted, since it may hold a password.
        if (url.Contains('@', StringComparison.Ordinal))
        {
            throw new InputException(option, $"must not hold a user or a password. Use {option}-user and {option}-password-file");
        }

        Uri.TryCreate(url, UriKind.Absolute, out Uri? uri);
        address = uri is { Scheme: "mqtt" or "mqtts", Host.Length: > 0, PathAndQuery: "/" }
            ? uri
            : throw new InputException(option, "must be mqtt://HOST[:PORT], or mqtts://HOST[:PORT] for TLS");
    }

    public bool UsesTls => address.Scheme == "mqtts";

    public string? User { get; init; }

    public string? Password { private get; init; }

    /// <summary>The only authorities to trust, or null for the system's.</summary>
    public X509Certificate2Collection? Authorities { get; init; }

    internal static TimeSpan AnswerTimeout { get; } = TimeSpan.FromSeconds(20);

    public static X509Certificate2Collection ReadAuthorities(string path)
    {
        X509Certificate2Collection authorities = [];
        try
        {
            authorities.ImportFromPem(Encoding.UTF8.GetString(InputFile.ReadUtf8(path).Span));
        }
        catch (CryptographicException)
        {
            authorities.Clear();
        }

        return authorities.Count > 0 ? authorities : throw new InputException(path, "holds no sound certificate in PEM form");
    }

    /// <summary>The file's first line.</summary>
    public static string ReadPassword(string path) =>
        Encoding.UTF8.GetString(InputFile.ReadUtf8(path).Span).Split('\r', '\n')[0] is { Length: > 0 } password
            ? password
            : throw new InputException(path, "line 1", "is empty, and should be the password");

    public override string ToString() => $"{address.Scheme}://{address.Authority}";

    internal MqttClientOptionsBuilder ClientOptions()
    {
        int usualPort = UsesTls ? TlsPort : PlainPort;
        MqttClientOptionsBuilder options = new MqttClientOptionsBuilder()
            .WithTcpServer(address.IdnHost, address.Port >= 0 ? address.Port : usualPort)
            .WithTimeout(AnswerTimeout);
        if (User is not null)
        {
            options.WithCredentials(User, Password);
        }

        if (UsesTls)
        {
            options.WithTlsOptions(tls =>
            {
                // A private authority publishes no list of revoked certificates.
                tls.UseTls().WithTargetHost(address.IdnHost).WithRevocationMode(X509RevocationMode.NoCheck);
                if (Authorities is not null)
                {
                    tls.WithTrustChain(Authorities);
                }
            });
        }

        return options;
    }
}
