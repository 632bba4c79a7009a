using HarvestNode.Receiver;
using HarvestNode.Scenarios.Radios;

namespace HarvestNode.Tool.Commands.Superposition;

/// <summary>What <c>receive</c> prints.</summary>
internal static class ReceptionOutput
{
    private const int BytesShown = 12;

    /// <remarks>
    /// Keys are these names in snake case. <see cref="ReceivedBytes"/> explains those of a receiver, and <see cref="ReceivedFrame"/>
    /// those of a frame. A frame's start counts from the start of the recording.
    /// </remarks>
    public static object Json(Reception reception) => new
    {
        DurationS = reception.Seconds,
        reception.Format,
        reception.SampleRateHz,
        Receivers = reception.Streams.Select(Describe),
        Frames = reception.Frames.Select(Describe),
        Warnings = reception.Damage,
    };

    public static void Print(Terminal terminal, Reception reception)
    {
        ReceivedFrame typical = reception.Frames.FirstOrDefault(frame => frame.Payload is not null) ?? reception.Frames[0];
        terminal.Line($"Read at {reception.SampleRateHz} samples a second as {reception.Format}.");
        terminal.Line(
            $"{Units.Seconds(reception.Seconds)} of recording. The carrier is at {typical.CarrierHz:+0;-0} Hz, "
            + $"and a symbol takes {typical.SymbolSeconds * 1000:0.000} ms.");
        terminal.Line();
        terminal.Table(["Receiver", "Frames", "Lost", "Bytes", "SNR", "Payload"], reception.Streams.Select(Row));
    }

    private static string[] Row(ReceivedBytes stream, int receiver) =>
    [
        $"{receiver + 1}", $"{stream.Frames}", $"{stream.LostFrames}", $"{stream.Bytes.Length}",
        stream.SnrDb is { } snr ? $"{snr:0.0} dB" : "-",
        stream.Bytes.Length > BytesShown
            ? $"{Convert.ToHexStringLower(stream.Bytes[..BytesShown])}..."
            : Convert.ToHexStringLower(stream.Bytes),
    ];

    private static object Describe(ReceivedBytes stream) => new
    {
        stream.Frames,
        stream.LostFrames,
        Bytes = stream.Bytes.Length,
        stream.MissingBytes,
        stream.SnrDb,
        PayloadHex = Convert.ToHexStringLower(stream.Bytes),
    };

    private static object Describe(ReceivedFrame frame) => new
    {
        StartS = frame.StartSeconds,
        Receiver = frame.Receiver + 1,
        Layer = frame.IsOuterLayer ? "outer" : "inner",
        Rung = SuperpositionMode.NameOf(frame.Rung),
        Decoded = frame.Payload is not null,
        Sequence = frame.Payload is null ? (int?)null : frame.Sequence,
        Bytes = frame.Payload?.Length,
        SnrDb = Decibels(frame.LayerPower / frame.NoisePower),
        PowerDbfs = Decibels(frame.LayerPower),
        CarrierOffsetHz = frame.CarrierHz,
        SymbolTimeS = frame.SymbolSeconds,
    };

    private static double? Decibels(double ratio) => ratio > 0 && double.IsFinite(ratio) ? 10 * Math.Log10(ratio) : null;
}
