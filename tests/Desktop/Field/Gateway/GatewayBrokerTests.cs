using System.Text.Json;
using HarvestNode.Tests.Support;

namespace HarvestNode.Tests.Field.Gateway;

/// <summary>The gateway and a real mosquitto.</summary>
public sealed class GatewayBrokerTests : IDisposable
{
    private const string Topic = "harvestnode/01000001/reading";

    private readonly GatewayBench bench = new();

    public void Dispose() => bench.Dispose();

    [SkippableFact]
    public void ReadingsArriveOverTlsBehindHomeAssistantsDiscovery()
    {
        using var broker = new Mosquitto();
        bench.Run([.. bench.Frames(bench.Readings(0, 2)), .. broker.Options, "--home-assistant"]);
        (string Topic, JsonElement Payload)[] heard = broker.Collect();

        Assert.Equal(
            [
                "homeassistant/sensor/harvestnode_01000001_1/config", "homeassistant/sensor/harvestnode_01000001_1_count/config",
                "homeassistant/sensor/harvestnode_01000001_1_warmth/config",
                "homeassistant/binary_sensor/harvestnode_01000001_1_open/config", Topic, Topic,
            ],
            heard.Select(one => one.Topic));
        Assert.Equal(
            [Topic, "{{ value_json['values']['warmth'] }}", "temperature", "°C"],
            "state_topic value_template device_class unit_of_measurement".Split(' ').Select(key => heard[2].Payload.At(key).GetString()));
        Assert.Equal(bench.Written.Select(line => line.GetRawText()), heard[4..].Select(one => one.Payload.GetRawText()));
    }

    [SkippableFact]
    public async Task ABrokerThatRestartsInMidstreamGetsEachReadingOnceAndInOrder()
    {
        using var broker = new Mosquitto();
        string[] options = [.. bench.Frames(bench.Readings(0, 1500)), .. broker.Options, "--mqtt-wait", "100"];
        Task<Cli> run = OwnThread.Run(() => Cli.Run([.. bench.Command, .. options]));
        foreach (int published in new[] { 20, 500 })
        {
            GatewayBench.Await(() => broker.Publishes >= published);
            broker.Stop();
            broker.Start();
        }

        Assert.Equal(0, (await run).ExitCode);
        Assert.Contains("wait in the outbox", (await run).Error, StringComparison.Ordinal);
        Assert.Equal(Enumerable.Range(0, 1500), Counts(broker));
    }

    [SkippableFact]
    public void TheOutboxOutlastsAnOutageAndKillsOfTheGateway()
    {
        using var broker = new Mosquitto();
        string[] options = [.. bench.Frames(bench.Readings(0, 300)), .. broker.Options, .. bench.State];
        broker.Stop();
        Cli alone = Cli.Run([.. bench.Command, .. options, "--mqtt-wait", "0"]);
        broker.Start();
        bench.Frames(bench.Readings(300, 300));
        Array.ForEach([1, 100, 290, 400], published => bench.KillWhen(() => broker.Publishes >= published, options));
        Cli.Json([.. bench.Command, .. broker.Options, .. bench.State]);

        Assert.Equal(1, alone.ExitCode);
        Assert.Contains("300 messages are not published", alone.Error, StringComparison.Ordinal);
        Assert.Equal(Enumerable.Range(0, 600), Counts(broker));
        Assert.Empty(Directory.GetFiles(Path.Join(bench.State[1], "outbox")));
    }

    [SkippableFact]
    public void AMessageWhoseAcknowledgementWasLostIsNotPublishedAgain()
    {
        using var broker = new Mosquitto();
        bench.Run([.. bench.Frames(bench.Readings(0, 1)), .. broker.Options]);

        // A run without a state starts as one would that was killed before it had noted the acknowledgement.
        bench.Run([.. bench.Frames(bench.Readings(1, 1)), .. broker.Options]);
        Assert.Equal([0, 1], Counts(broker));
    }

    [SkippableTheory]
    [InlineData("--mqtt-password-file", "refuses the user name or the password")]
    [InlineData("--mqtt-ca", "certificate")]
    [InlineData("--mqtt-topic", "refuses a message on elsewhere/")]
    public void ARefusalIsExplainedAndLosesNothing(string option, string cause)
    {
        using var broker = new Mosquitto();
        string wrong = option switch
        {
            "--mqtt-ca" => Mosquitto.WriteCertificates(bench.Scratch, "other.pem"),
            "--mqtt-password-file" => bench.Scratch.Write("password", "not the horse"),
            _ => "elsewhere",
        };
        string[] sound = [.. bench.Command, .. bench.Frames(bench.Readings(0, 2)), .. bench.State];
        IEnumerable<string> others = broker.Options.Chunk(2).Where(pair => pair[0] != option).SelectMany(pair => pair);
        Cli refused = Cli.Run([.. sound, .. others, option, wrong]);

        Assert.Equal((1, 0), (refused.ExitCode, broker.Publishes));
        Assert.Contains(cause, refused.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("horse", refused.Output + refused.Error, StringComparison.Ordinal);
        Cli.Json([.. sound, .. broker.Options]);
        Assert.Equal([0, 1], Counts(broker));
    }

    // Each of these is refused before any connection is made.
    [Theory]
    [InlineData("must not hold a user or a password", "--mqtt", "mqtt://me:horse@")]
    [InlineData("must be mqtt://", "--mqtt", "no address")]
    [InlineData("needs --mqtt", "--home-assistant")]
    public void OptionsThatCannotWorkAreRefused(string cause, params string[] options)
    {
        Cli run = Cli.Run([.. bench.Command, .. bench.Frames([]), .. options]);
        run.AssertBadInput(cause);
        Assert.DoesNotContain("horse", run.Error, StringComparison.Ordinal);
    }

    private static IEnumerable<int> Counts(Mosquitto broker) => GatewayBench.Counts(broker.Collect().Select(one => one.Payload));
}
