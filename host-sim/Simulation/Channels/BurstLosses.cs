using HarvestNode.Scenarios.Radios;
using HarvestNode.Simulation.Results;

namespace HarvestNode.Simulation.Channels;

/// <summary>
/// Decides which frames are lost, for a radio whose receiver is not simulated, and counts them. Every announcement is taken to be heard.
/// </summary>
internal sealed class BurstLosses(World world, RunAccounts accounts)
{
    /// <summary>A long burst is judged in stretches this long, so that it follows the drift or the trace.</summary>
    private const double StretchSeconds = 600;
    private const int MostStretches = 1000;

    private readonly TrueChannel channel = world.Channel;
    private readonly LostCounts counts = new(world.Channel);
    private readonly IFrameCurves curves = world.Curves;

    public static IFrameCurves CurvesOf(World world) => world.Design.Radio switch
    {
        SingleChipDesign => new LoRaCurves(world.Plan, world.Channel.LoRaNoiseDbmPerHz),
        SuperpositionDesign design => new LayerCurves(design, world.Design.Scenario.Channel),
        _ => new ConsoleCurves(world.Design.Scenario, world.Plan),
    };

    /// <summary>Sends one frame of messages through the channel.</summary>
    public bool Arrives(SetPoint setPoint, int receiver, int bytes, double seconds) =>
        Arrives(curves.For(setPoint, receiver), receiver, bytes, seconds);

    /// <summary>Sends a burst's bulk data through the channel, evenly over its time.</summary>
    /// <param name="endByte">The place in the receiver's stream that the burst has reached.</param>
    public void SendBulk(SetPoint setPoint, int receiver, long endByte, double startSeconds, double durationSeconds)
    {
        BulkLedger ledger = accounts.Bulk.Ledgers[receiver];
        long firstByte = ledger.BurstStartByte, bytes = endByte - firstByte;
        if (bytes <= 0)
        {
            return;
        }

        FrameCurve curve = curves.For(setPoint, receiver);
        (long framesLeft, long lastBytes) = Math.DivRem(bytes, curve.FrameBytes);
        double frameSeconds = durationSeconds * curve.FrameBytes / bytes;
        for (int stretches = (int)Math.Min(MostStretches, 1 + durationSeconds / StretchSeconds); framesLeft > 0; stretches--)
        {
            long frames = (framesLeft + stretches - 1) / stretches;
            long lost = counts.Draw(curve, receiver, frames, startSeconds, frames * frameSeconds);
            accounts.Frames.Add(receiver, frames, lost);
            ledger.Lose(firstByte, frames * curve.FrameBytes, share: (double)lost / frames);
            framesLeft -= frames;
            firstByte += frames * curve.FrameBytes;
            startSeconds += frames * frameSeconds;
        }

        if (lastBytes > 0 && !Arrives(curve, receiver, (int)lastBytes, startSeconds))
        {
            ledger.Lose(firstByte, lastBytes);
        }
    }

    private bool Arrives(FrameCurve curve, int receiver, int bytes, double seconds)
    {
        bool arrives = !channel.Happens(curve.Chance(channel.DrawLossDb(receiver, seconds), bytes));
        accounts.Frames.AddOne(receiver, arrives);
        return arrives;
    }
}
