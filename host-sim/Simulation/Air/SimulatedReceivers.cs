using HarvestNode.Devices;
using HarvestNode.Node.Storage;
using HarvestNode.Radios.Frames;
using HarvestNode.Radios.SingleChip;
using HarvestNode.Simulation.Results;

namespace HarvestNode.Simulation.Air;

/// <summary>The direct link's receivers, each running the firmware's own <see cref="Responder"/> behind the true channel.</summary>
internal sealed class SimulatedReceivers : IFarEnd
{
    private readonly Ether ether;
    private readonly RunAccounts accounts;
    private readonly SingleChipSettings settings;
    private readonly BurstTiming timing;
    private readonly FrameCipher cipher;
    private readonly Responder[] responders;
    private readonly DataFrame sent = new();
    private readonly byte[] payload = new byte[LoRaModem.MaxPacketBytes];
    private long counter = -1;
    private (AirFrame Frame, int Receiver)? answer;

    public SimulatedReceivers(Ether ether, SingleChipSettings settings, RunAccounts accounts)
    {
        (this.ether, this.settings, this.accounts) = (ether, settings, accounts);
        timing = new BurstTiming(settings);
        cipher = ether.NewCipher();
        cipher.Use(settings.Sessions[0]);
        responders =
            [.. settings.ReachDbm.Select((_, receiver) => new Responder(settings, receiver, new MemoryStorage(), ether.NewCipher()))];
    }

    public void Hear(AirFrame frame, bool isWhole)
    {
        Load(frame, sent);
        FindCounter();
        int receiver = DirectFrame.ReceiverOf(sent.Port);
        Responder responder = responders[receiver];
        double? snrDb = isWhole && responder.RungAt(frame.StartSeconds) == frame.Rung ? ether.Carry(frame, receiver) : null;
        ether.Log(frame, receiver, counter, isUp: true, isHeard: snrDb is not null);
        Load(frame, responder.Frame);
        bool arrives = snrDb is not null && responder.Take(frame.EndSeconds) == Origin.Genuine;
        if (isWhole && DirectFrame.CargoOf(sent.Port) != Cargo.Call)
        {
            Account(receiver, arrives, frame.EndSeconds);
        }

        if (arrives && responder.TryAnswer(frame.Rung, snrDb!.Value, frame.EndSeconds))
        {
            double startSeconds = frame.EndSeconds + timing.AnswerDelayMicroseconds(frame.Bytes.Length) * 1e-6;
            answer = (new AirFrame(startSeconds, frame.Rung, settings.Carrier.MaxPowerDbm, [.. responder.Answer.Bytes]), receiver);
        }
    }

    public (AirFrame Frame, double SnrDb)? Answer(long? frequencyHz, int rung, double fromSeconds, double untilSeconds)
    {
        if (answer is not var (frame, receiver))
        {
            return null;
        }

        answer = null;
        bool isAwaited = (frame.FrequencyHz, frame.Rung) == (frequencyHz, rung)
            && fromSeconds <= frame.StartSeconds && frame.EndSeconds <= untilSeconds;
        double? snrDb = isAwaited ? ether.Carry(frame, receiver) : null;
        ether.Log(frame, receiver, counter, isUp: false, isHeard: snrDb is not null);
        return snrDb is null ? null : (frame, snrDb.Value);
    }

    private static void Load(AirFrame frame, DataFrame into)
    {
        frame.Bytes.CopyTo(into.Bytes, 0);
        into.Length = frame.Bytes.Length;
    }

    // A frame has only the low part of its counter, and a power cut may make the node skip more than a lap.
    private void FindCounter()
    {
        counter = sent.CounterAfter(counter);
        while (!cipher.IsGenuine(sent, counter))
        {
            counter += DataFrame.Lap;
        }
    }

    private void Account(int receiver, bool arrives, double seconds)
    {
        cipher.Open(sent, counter, payload);
        ReadOnlySpan<byte> data = payload.AsSpan(DirectFrame.HeaderBytes(settings.Cargo)..sent.PayloadBytes);
        accounts.Frames.AddOne(receiver, arrives);
        if (accounts.Messages is { } messages)
        {
            messages.AddFrame(receiver, data, arrives, seconds);
        }
        else if (!arrives)
        {
            accounts.Bulk.LoseFrame(receiver, data.Length);
        }
    }
}
