using System.Diagnostics;
using HarvestNode.Tests.Support;
using static HarvestNode.Tests.Field.Gateway.LoRaWan.ServerMessages;

namespace HarvestNode.Tests.Field.Gateway.LoRaWan;

/// <summary>The gateway follows a real mosquitto, on which the test publishes as a LoRaWAN server would.</summary>
public sealed class ServerFeedTests : IDisposable
{
    private readonly GatewayBench bench = new();

    private int WrittenLines => File.Exists(bench.JsonLines[1]) ? File.ReadAllBytes(bench.JsonLines[1]).Count((byte)'\n') : 0;

    public void Dispose() => bench.Dispose();

    [SkippableFact]
    public void BothServersUplinksBecomeReadingsOnAnotherTopic()
    {
        using var broker = new Mosquitto();
        byte[] picture = [1, 2, 3, 4, 5, 6];
        int exitCode = Follow(broker, [.. broker.Options, "--home-assistant"], ChildProcess.Terminate, () =>
        {
            broker.Publish(
            [
                (Topic(1), Of(1, 0, SendingNode.Piece(1, 0, picture, 0, 3))), (Topic(2), Of(2, 0, Payload(7))), (Topic(2), "no JSON"),
                (Topic(2), Of(2, 0, Payload(7))), (Topic(1), Of(1, 1, SendingNode.Piece(1, 0, picture, 3, 6))),
            ]);
            GatewayBench.Await(() => WrittenLines >= 2);
        });

        string[] topics = [.. broker.Collect().Select(one => one.Topic)];
        Assert.Equal(0, exitCode);
        Assert.Equal(
            [$"harvestnode/{DevEui(2)}/reading", $"harvestnode/{DevEui(1)}/picture"],
            topics.Where(topic => topic.StartsWith("harvestnode/", StringComparison.Ordinal)));
        Assert.Contains($"homeassistant/sensor/harvestnode_{DevEui(2)}_1_warmth/config", topics);
    }

    [SkippableFact]
    public void AKeptSessionLosesAndRepeatsNothingThroughKillsAndARestartOfTheBroker()
    {
        using var broker = new Mosquitto();
        Follow(broker, bench.State, Kill, () => { });
        broker.Publish(Uplinks(0, 900));
        foreach (int lines in new[] { 1, 300, 600 })
        {
            Follow(broker, bench.State, Kill, () => GatewayBench.Await(() => WrittenLines >= lines));
        }

        Follow(broker, bench.State, ChildProcess.Terminate, () =>
        {
            broker.Stop();
            broker.Start();
            broker.Publish(Uplinks(900, 100));
            GatewayBench.Await(() => WrittenLines >= 1000);
        });

        Assert.Equal(Enumerable.Range(0, 1000), GatewayBench.Counts(bench.Written).Order());

        static IEnumerable<(string, string)> Uplinks(int first, int count) =>
            Enumerable.Range(first, count).Select(at => (Topic(at % 2), Of(at % 2, at / 2, Payload(at))));
    }

    [SkippableTheory]
    [InlineData("--server-password-file", "refuses the user name or the password")]
    [InlineData("--server-ca", "certificate")]
    public void ARefusalEndsTheRun(string option, string cause)
    {
        using var broker = new Mosquitto();
        string wrong = option == "--server-ca"
            ? Mosquitto.WriteCertificates(bench.Scratch, "other.pem")
            : bench.Scratch.Write("password", "not the horse");
        IEnumerable<string> others = broker.ServerOptions.Chunk(2).Where(pair => pair[0] != option).SelectMany(pair => pair);
        Cli refused = Cli.Run([.. bench.Command[..2], .. others, option, wrong, "--seconds", "100"]);

        Assert.Equal(1, refused.ExitCode);
        Assert.Contains(cause, refused.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("horse", refused.Output + refused.Error, StringComparison.Ordinal);
    }

    // Each of these is refused before any connection is made.
    [Theory]
    [InlineData("Use --server-user", "--server", "mqtt://me:horse@")]
    [InlineData("needs --server", "--server-topic", "v3/#")]
    [InlineData("must be an MQTT topic", "--server-topic", "v3/#/up")]
    public void OptionsThatCannotWorkAreRefused(string cause, params string[] options) =>
        Cli.Run([.. bench.Command[..2], .. options]).AssertBadInput(cause);

    private static void Kill(Process process) => process.Kill();

    // Runs the gateway as a process, acts once it has subscribed, and then ends it.
    private int Follow(Mosquitto broker, string[] options, Action<Process> end, Action act)
    {
        using Process process =
            Process.Start(ChildProcess.Tool([.. bench.Command[..2], .. broker.ServerOptions, .. bench.JsonLines, .. options]))!;
        try
        {
            while (process.StandardError.ReadLine() is var line && line?.Contains(": following", StringComparison.Ordinal) != true)
            {
                Assert.StartsWith("warning", line, StringComparison.Ordinal);
            }

            act();
            end(process);
            GatewayBench.Await(() => process.HasExited);
            return process.ExitCode;
        }
        finally
        {
            process.Kill();
        }
    }
}
