using System.Text;
using HarvestNode.Core;
using HarvestNode.Devices;
using HarvestNode.Field.Reading;
using HarvestNode.Files;
using HarvestNode.Node.Lines;
using HarvestNode.Node.Payloads;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;
using HarvestNode.Node.Storage;
using HarvestNode.Radios.Air;
using HarvestNode.Radios.Frames;
using HarvestNode.Radios.SingleChip;
using HarvestNode.Scenarios.Boards;
using HarvestNode.Scenarios.Radios;
using HarvestNode.Simulation.Chips;

namespace HarvestNode.Tests.Radios.SingleChip;

/// <summary>The single-chip driver on a modelled chip, with endless test pattern to send and two receivers to hear it.</summary>
internal sealed class SingleChipBench : IPayloads
{
    /// <summary>A little above the chip's own.</summary>
    public const double NoiseWattsPerHz = 2e-20;

    /// <summary>The data in a full frame, and in the frames that one announcement covers.</summary>
    public const int FrameBytes = 236;
    public const int GroupBytes = 64 * FrameBytes;

    private readonly long[] sent = new long[2];

    /// <param name="keys">More keys of the radio section, as JSON.</param>
    public SingleChipBench(double firstLossDb = 110, double secondLossDb = 135, string keys = "", PinMap? pins = null)
    {
        Channel = new Channel(125_000, NoiseWattsPerHz, firstLossDb, secondLossDb);
        Design = Read($$"""{ "kind": "single-chip", {{keys}} }""");
        Link = new SingleChipLink(Design, Channel);
        Pins = pins ?? PinSettings.Read(null).Map;
        Buses = new ModelBuses(Design.Setup.Carrier);
        Chip = new Sx1262Model(Buses, Pins, Design.Setup.Carrier.HasTcxo);
        var settings = SingleChipSettings.Unpack(Link.Settings.Pack());
        var limiter = new DutyCycleLimiter(settings.Carrier.DutyLimit, null);
        var modem = new LoRaModem(Buses, Pins, settings.Carrier);
        Radio = new SingleChipRadio(modem, Buses, settings, limiter, new MemoryStorage(), FrameCipher.WithTables());
    }

    public Channel Channel { get; }

    public SingleChipDesign Design { get; }

    public SingleChipLink Link { get; }

    public PinMap Pins { get; }

    public ModelBuses Buses { get; }

    public Sx1262Model Chip { get; }

    public SingleChipRadio Radio { get; }

    /// <summary>Every rung that either receiver decodes, not only those worth planning with.</summary>
    public SingleChipMode[] AllModes => [.. Link.Candidates(0), .. Link.Candidates(1)];

    public static SingleChipDesign Read(string section) =>
        (SingleChipDesign)RadioSection.Read(JsonPlace.Parse("node.json", Encoding.UTF8.GetBytes(section)))!;

    /// <summary>The payload of the good frames in a log, after checking that each is the test pattern at its sequence number.</summary>
    public static long PatternBytes(IEnumerable<ConsoleLine> log, int receiver) => log.Where(line => line.Integer("bytes") > 0).Sum(line =>
    {
        byte[] expected = new byte[line.Integer("bytes")!.Value];
        TestPattern.Fill(receiver, line.Integer("seq")!.Value, expected, 0, expected.Length);
        Assert.Equal(receiver + 1, line.Integer("receiver"));
        Assert.Equal(expected, OutsideFrames.PayloadOf(line)[6..]);
        return expected.Length;
    });

    public SingleChipMode Fastest(int receiver) => Link.Modes.Last(mode => mode.Air.Mode.RateBps(receiver) > 0);

    /// <summary>A mode on another rung than the one on which its receiver waits.</summary>
    public SingleChipMode Announced(int receiver) =>
        Link.Candidates(receiver).Last(mode => LoRaMode.RungOf(mode.Air.Setting) != Link.Settings.BaseRungs[receiver]);

    public BurstResult Send(SingleChipMode mode, long bytes, double? seconds = null) => Send(new SetPoint
    {
        Mode = 0,
        Setting = mode.Air.Setting,
        Bytes = { [0] = bytes, [1] = bytes },
        DurationSeconds = seconds ?? 8 * bytes / mode.RateBps,
    });

    public BurstResult Send(SetPoint setPoint)
    {
        var result = new BurstResult();
        setPoint.StartSeconds = Buses.Microseconds / 1e6;
        Radio.Send(setPoint, this, result);
        return result;
    }

    /// <summary>What a receiver board prints of all that has been sent. Printing takes it as long as the plan allows.</summary>
    public List<ConsoleLine> Receive(int receiver, Func<int, double>? fadeDb = null)
    {
        var buses = new ModelBuses(Design.Setup.Carrier);
        var console = new Transcript(line => buses.Advance(Link.Settings.PrintMicroseconds));
        _ = new Sx1262Model(buses, Pins, Chip.HasTcxo)
        {
            Reception = new Sx1262Reception(Chip.Sent, Channel.PathLossDb(receiver), NoiseWattsPerHz) { FadeDb = fadeDb ?? (_ => 0) },
        };
        var listener = new Listener(
            buses, Pins, Link.Settings.Pack(), receiver, new MemoryStorage(), FrameCipher.WithTables(), new LineWriter(console));
        while (buses.Microseconds < Buses.Microseconds + 2_000_000)
        {
            listener.Listen();
        }

        return console.Lines;
    }

    public long QueuedBytes(int receiver) => 1_000_000_000;

    public long SentBytes(int receiver) => sent[receiver];

    public int Peek(int receiver, byte[] buffer, int offset, int room)
    {
        TestPattern.Fill(receiver, sent[receiver], buffer, offset, room);
        return room;
    }

    public void Consume(int receiver, long count) => sent[receiver] += count;
}

/// <summary>A console that keeps its lines, parsed.</summary>
internal sealed class Transcript(Action<string>? printed = null) : IConsole
{
    public List<ConsoleLine> Lines { get; } = [];

    public bool IsListening => true;

    public void WriteLine(string line)
    {
        Lines.Add(ConsoleLine.Find(line)!);
        printed?.Invoke(line);
    }
}
