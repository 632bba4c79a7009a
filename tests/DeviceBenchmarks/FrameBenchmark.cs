using System;
using HarvestNode.Radios.Frames;

namespace HarvestNode.DeviceBenchmarks;

/// <summary>What securing a frame costs, which is the origin of <see cref="FrameCipher.BlockMicroseconds"/>.</summary>
internal static class FrameBenchmark
{
    public static void Run()
    {
        double turnSeconds = Timing.EmptyTurnSeconds();
        var cipher = FrameCipher.WithTables();
        double keySeconds = Timing.Seconds(() => cipher.Use(Session.WellKnown(72)), 20);
        Console.WriteLine("expanding a session's keys: " + (int)(keySeconds / turnSeconds) + " empty turns");

        var frame = new DataFrame();
        foreach (int payloadBytes in new[] { 2, 33, 242 })
        {
            frame.Begin(FrameType.UnconfirmedUp, 72, 0, 1);
            frame.End(1, payloadBytes);
            int turns = (int)(Timing.Seconds(() => cipher.Seal(frame, 1), 20) / turnSeconds);
            int blocks = FrameCipher.SealingMicroseconds(frame.Length) / FrameCipher.BlockMicroseconds;
            Console.WriteLine("sealing a frame of " + frame.Length + " bytes: " + turns + " empty turns, " + turns / blocks + " a block");
        }
    }
}
