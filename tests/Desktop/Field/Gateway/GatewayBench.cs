using System.Diagnostics;
using System.Text.Json;
using HarvestNode.Tests.Support;

namespace HarvestNode.Tests.Field.Gateway;

/// <summary>A folder with a scenario and one node's keys, in which a test runs the gateway.</summary>
internal sealed class GatewayBench : IDisposable
{
    public GatewayBench()
    {
        Scratch.Write("node.json", SendingNode.Scenario);
        Scratch.Write("keys.json", Node.KeyFile);
    }

    public Scratch Scratch { get; } = new();

    public SendingNode Node { get; } = new(1);

    public string[] Command => ["gateway", Scratch.PathOf("node.json"), "--keys", Scratch.PathOf("keys.json")];

    public string[] State => ["--state", Scratch.PathOf("state")];

    public string[] JsonLines => ["--jsonl", Scratch.PathOf("out.jsonl")];

    public JsonElement[] Written => [.. File.ReadLines(JsonLines[1]).Select(line => JsonElement.Parse(line))];

    public static IEnumerable<int> Counts(IEnumerable<JsonElement> readings) => readings.Select(one => (int)one.Number("values.count"));

    /// <summary>Waits for what another thread or process must bring about. The limit only ends a test that hangs.</summary>
    public static void Await(Func<bool> condition)
    {
        for (var watch = Stopwatch.StartNew(); !condition(); Thread.Sleep(2))
        {
            Assert.True(watch.Elapsed < TimeSpan.FromMinutes(2), "What the test waits for did not happen.");
        }
    }

    /// <summary>Adds to a frames file, and gives the option that reads it.</summary>
    public string[] Frames(IEnumerable<byte[]> frames, string name = "frames.jsonl")
    {
        File.AppendAllLines(Scratch.PathOf(name), frames.Select(frame => SendingNode.Line(frame)));
        return ["--frames", Scratch.PathOf(name)];
    }

    public byte[][] Readings(int first, int count) => [.. Enumerable.Range(first, count).Select(Node.Reading)];

    public JsonElement Run(params string[] options) => Cli.Json([.. Command, .. JsonLines, .. options]);

    /// <summary>Runs the gateway as a process, and kills it as soon as something holds.</summary>
    public void KillWhen(Func<bool> condition, params string[] options)
    {
        using Process process = Process.Start(ChildProcess.Tool([.. Command, .. options]))!;
        try
        {
            Await(() => process.HasExited || condition());
        }
        finally
        {
            process.Kill();
            process.WaitForExit();
        }
    }

    public void Dispose() => Scratch.Dispose();
}
