using HarvestNode.Core.Numerics;
using HarvestNode.Node.Plans;
using HarvestNode.Radios.Air;
using HarvestNode.Radios.Coding;

namespace HarvestNode.Radios.Superposition;

/// <summary>
/// Sends both receivers' payloads at once, as two layers summed in baseband. A burst is a run of cycles, and in each cycle
/// both layers finish a frame. A cycle that starts within the set-point's duration is finished, so a burst can run 1.2 s over.
/// A fault ends the burst, and every frame that had not wholly left stays queued.
/// </summary>
internal sealed class SuperpositionRadio : IRadio
{
    private readonly SuperpositionSettings settings;
    private readonly DutyCycleLimiter limiter;
    private readonly IBusTimer timer;
    private readonly OutputRange range;
    private readonly LayerChoice choice;
    private readonly SlotLayers layers;
    private readonly SlotWriter slot = new();
    private readonly FrameEncoder[] encoders;

    // By receiver: what this burst may still take.
    private readonly long[] bytesLeft = new long[2];

    // By layer: the payload of the frame under way.
    private readonly int[] frameBytes = new int[2];

    public SuperpositionRadio(IBuses buses, PinMap pins, byte[] settings, DutyCycleLimiter limiter)
    {
        this.settings = SuperpositionSettings.Unpack(settings);
        this.limiter = limiter;
        timer = buses.Timer;
        FrontEnd = new FrontEnd(buses, pins, this.settings);
        range = this.settings.Range();
        choice = new LayerChoice(this.settings, range);
        layers = choice.Layers;
        LdpcEncoder[] codes = LdpcEncoder.All();
        encoders = new[] { new FrameEncoder(Slot.Outer, codes), new FrameEncoder(Slot.Inner, codes) };
    }

    public FrontEnd FrontEnd { get; }

    private double Seconds => timer.Microseconds / 1e6;

    public void Send(SetPoint setPoint, IPayloads payloads, BurstResult result)
    {
        result.Clear();
        for (int receiver = 0; receiver < 2; receiver++)
        {
            long queued = payloads.QueuedBytes(receiver);
            bytesLeft[receiver] = queued < setPoint.Bytes[receiver] ? queued : setPoint.Bytes[receiver];
        }

        if ((bytesLeft[0] <= 0 && bytesLeft[1] <= 0) || setPoint.DurationSeconds <= 0)
        {
            return;
        }

        if (!choice.Choose(setPoint, bytesLeft))
        {
            result.Fault = RadioFault.NoUsableRate;
            return;
        }

        double startSeconds = FrontEnd.StartSeconds(settings.Carrier);
        if (limiter.AvailableSeconds(setPoint.StartSeconds) < startSeconds + (layers.SlotsPerCycle * settings.SlotSeconds))
        {
            result.Fault = RadioFault.DutyLimit;
            return;
        }

        double wantedSeconds = startSeconds + (SlotsWanted(setPoint.DurationSeconds) * settings.SlotSeconds);
        double airSeconds = limiter.Grant(setPoint.StartSeconds, startSeconds + wantedSeconds, wantedSeconds);
        Transmit(setPoint.DurationSeconds, settings.Carrier.DutyLimit < 1 ? airSeconds : double.MaxValue, payloads, result);
    }

    public void PowerDown() => FrontEnd.SwitchOff();

    // The slots that empty both queues, or that start within the duration.
    private long SlotsWanted(double durationSeconds)
    {
        int cycle = layers.SlotsPerCycle;
        long most = 0;
        for (int layer = 0; layer < 2 && layers.Rungs[layer] != Rung.Silent; layer++)
        {
            int payload = Rung.PayloadBytes(layers.Rungs[layer]);
            long slots = (bytesLeft[layers.Receiver(layer)] + payload - 1) / payload * Rung.SlotsPerFrame(layers.Rungs[layer]);
            most = slots < most ? most : slots;
        }

        most = (long)Real.Min(most, (durationSeconds / settings.SlotSeconds) + 1);
        return most + (most % cycle);
    }

    private void Transmit(double durationSeconds, double airSeconds, IPayloads payloads, BurstResult result)
    {
        double onSeconds = -1;
        try
        {
            result.Fault = FrontEnd.Prepare();
            if (result.Fault == RadioFault.None)
            {
                onSeconds = Seconds;
                result.Fault = FrontEnd.StartCarrier();
            }

            if (result.Fault == RadioFault.None)
            {
                result.Fault = SendCycles(durationSeconds, onSeconds + airSeconds, payloads, result);
            }
        }
        finally
        {
            FrontEnd.SwitchOff();
            result.AirSeconds = onSeconds < 0 ? 0 : Seconds - onSeconds;
        }
    }

    private RadioFault SendCycles(double durationSeconds, double offSeconds, IPayloads payloads, BurstResult result)
    {
        if (!SetLevels())
        {
            return RadioFault.NoAcknowledge;
        }

        // A board may be slower than its plan believes, and the duty limit must hold all the same.
        double slotSeconds = settings.SlotSeconds;
        for (double now = Seconds, endSeconds = now + durationSeconds; now < endSeconds; now = Seconds)
        {
            int slots = layers.SlotsPerCycle;
            if (offSeconds < now + (slots * slotSeconds))
            {
                return RadioFault.DutyLimit;
            }

            RadioFault fault = SendCycle(payloads, result);
            if (fault != RadioFault.None)
            {
                return fault;
            }

            slotSeconds = Real.Max(slotSeconds, (Seconds - now) / slots);
            bool outerDone = bytesLeft[layers.Receiver(Slot.Outer)] <= 0;
            bool innerDone = bytesLeft[layers.Receiver(Slot.Inner)] <= 0;
            bool hasInner = layers.Rungs[Slot.Inner] != Rung.Silent;
            if (outerDone && (innerDone || !hasInner))
            {
                break;
            }

            bool hasDroppedLayer = hasInner && (outerDone || innerDone) && choice.Drop(outerDone ? Slot.Outer : Slot.Inner);
            if (hasDroppedLayer && !SetLevels())
            {
                return RadioFault.NoAcknowledge;
            }
        }

        return RadioFault.None;
    }

    private RadioFault SendCycle(IPayloads payloads, BurstResult result)
    {
        for (int half = 0; half < layers.SlotsPerCycle; half++)
        {
            EncodeSlot(half, payloads);
            RadioFault fault = FrontEnd.Stream(slot.Bytes);
            if (fault != RadioFault.None)
            {
                return fault;
            }

            ConsumeFinishedFrames(half, payloads, result);
        }

        return RadioFault.None;
    }

    private bool SetLevels()
    {
        int attenuationDb = range.AttenuationDb(layers.PeakWatts);
        slot.Prepare(layers, range, attenuationDb);
        return FrontEnd.SetAttenuation(attenuationDb);
    }

    private void EncodeSlot(int half, IPayloads payloads)
    {
        for (int layer = 0; layer < 2; layer++)
        {
            int rung = layers.Rungs[layer];
            if (Rung.IsQpsk(rung) || (Rung.IsBpsk(rung) && half == 0))
            {
                int receiver = layers.Receiver(layer);
                int room = Rung.PayloadBytes(rung);
                room = bytesLeft[receiver] < room ? (int)bytesLeft[receiver] : room;
                frameBytes[layer] = encoders[layer].Encode(rung, payloads, receiver, room);

                // Room that messages leave unused was counted in the burst's bytes.
                bytesLeft[receiver] -= frameBytes[layer] == 0 ? bytesLeft[receiver] : room - frameBytes[layer];
            }
        }

        slot.Write(layers, half, encoders[Slot.Outer].Codeword, encoders[Slot.Inner].Codeword);
    }

    private void ConsumeFinishedFrames(int half, IPayloads payloads, BurstResult result)
    {
        for (int layer = 0; layer < 2; layer++)
        {
            int rung = layers.Rungs[layer];
            if (frameBytes[layer] > 0 && (Rung.IsQpsk(rung) || (Rung.IsBpsk(rung) && half == 1)))
            {
                int receiver = layers.Receiver(layer);
                payloads.Consume(receiver, frameBytes[layer]);
                bytesLeft[receiver] -= frameBytes[layer];
                result.SentBytes[receiver] += frameBytes[layer];
                result.Frames++;
            }
        }
    }
}
