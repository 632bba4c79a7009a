using System;
using HarvestNode.Devices;
using HarvestNode.Node.Lines;
using HarvestNode.Node.Ports;

namespace HarvestNode.DeviceBenchmarks;

/// <summary>What a receiver's line for one full frame costs, which is the origin of the default of <c>radio.print_s</c>.</summary>
internal static class ReceiverLineBenchmark
{
    public static void Run()
    {
        var lines = new LineWriter(new Discard());
        byte[] payload = new byte[LoRaModem.MaxPacketBytes];
        double turnSeconds = Timing.EmptyTurnSeconds();
        foreach (int bytes in new[] { 0, payload.Length })
        {
            double seconds = Timing.Seconds(
                () => lines.Begin("rx").Add("receiver", 1).Add("t_ms", 123_456_789).Add("rung", 9)
                    .AddReal("rssi_dbm", -110.5).AddReal("snr_db", -7.25).AddText("crc", "ok").AddText("check", "ok")
                    .AddHex("address", 72).Add("counter", 123_456).Add("tx_dbm", 14).AddReal("path_loss_db", 121.5)
                    .Add("seq", 12_345_678).Add("bytes", 236).AddBytes("frame", payload, 0, bytes).End(),
                50);
            Console.WriteLine("receiver's line with " + bytes + " payload bytes: " + (int)(seconds / turnSeconds) + " empty turns");
        }
    }

    private sealed class Discard : IConsole
    {
        public bool IsListening => true;

        public void WriteLine(string line)
        {
            // The UART's time is calculated, not measured.
        }
    }
}
