using HarvestNode.Field.Gateway.Mqtt;

namespace HarvestNode.Tool.Commands.Collecting;

/// <summary>The options that reach one MQTT broker. None takes a password, because other users can see a command line.</summary>
/// <param name="name">That of the option for the address. The others' names start with it.</param>
/// <param name="purpose">What the broker is for, in sentences.</param>
/// <param name="passwordVariable">The environment variable that holds the password when no file does.</param>
internal sealed class LoginOptions(string name, string purpose, string passwordVariable)
{
    private readonly Option<string> url = NewOption.Text(name, "URL", $"{purpose} Give mqtt://HOST[:PORT], or mqtts:// for TLS.");
    private readonly Option<string> authorities = NewOption.File(
        $"{name}-ca", "Trust these PEM certificates, and not the system's. The host's name is checked, and revocation is not.");

    private readonly Option<string> user = NewOption.Text($"{name}-user", "NAME", "The user name.");
    private readonly Option<string> passwordFile =
        NewOption.File($"{name}-password-file", $"Its first line is the password. Without it, {passwordVariable} is.");

    public Option[] Options => [url, authorities, user, passwordFile];

    /// <summary>Null without an address.</summary>
    /// <param name="others">Further options that need the address.</param>
    public BrokerLogin? Read(ParseResult given, Option[] others, Action<string> warn)
    {
        foreach (Option option in Options.Concat(others))
        {
            given.Require(option, url);
        }

        given.Require(passwordFile, user);
        if (given.GetValue(url) is not { } address)
        {
            return null;
        }

        string? password = given.GetValue(passwordFile) is { } path
            ? BrokerLogin.ReadPassword(path)
            : Environment.GetEnvironmentVariable(passwordVariable);
        var login = new BrokerLogin(address, name)
        {
            User = given.GetValue(user),
            Password = password,
            Authorities = given.GetValue(authorities) is { } pem ? BrokerLogin.ReadAuthorities(pem) : null,
        };
        if (login is { UsesTls: false, Authorities: not null })
        {
            throw new InputException(authorities.Name, "is for TLS, which needs an address that starts with mqtts://");
        }

        if (login is { UsesTls: false, User: not null } && password is not null)
        {
            warn($"{login}: the password and the readings cross the network unencrypted. Use mqtts://");
        }

        return login;
    }
}
