using HarvestNode.Core.Numerics;
using HarvestNode.Node.Bytes;
using HarvestNode.Node.Lines;
using HarvestNode.Node.Loop;
using HarvestNode.Node.Loop.Hangs;
using HarvestNode.Node.Messages;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;

namespace HarvestNode.DeviceTests.Node.Fixtures;

#pragma warning disable CA1852 // The desktop tests derive from it.

/// <summary>
/// The smallest board that the loop runs on, on both runtimes: a store under a daily sun, perfect chips, and a radio that only
/// counts.
/// </summary>
internal class TestBoard(IStorage storage) : IBoard, IClock, ISleep, IConsole, IChips, IGauge, IRealTimeClock, IRadio, IEventPin
{
    public const double DaySeconds = 86400;
    public const long StartUnixSeconds = 1_800_000_000;

    public BoardFigures Figures = new();
    public long Microseconds;
    public double StoreJoules = 60;
    public double PeakWatts = 0.01;
    public long ProcessorOffset;
    public long RealTimeOffsetSeconds = StartUnixSeconds;

    /// <summary>The event pin is high from this time on, until it is acknowledged. The next event then follows after the gap.</summary>
    public double EventSeconds = double.MaxValue;
    public double EventGapSeconds = double.MaxValue / 2;
    public bool IsArmed;

    /// <summary>Of every frame of messages so far.</summary>
    public uint FramesCrc;

    private readonly byte[] frame = new byte[byte.MaxValue];
    private Plan? plan;

    public double Seconds => Microseconds / 1e6;

    public IClock Clock => this;

    public ISleep Sleep => this;

    public IStorage Storage => storage;

    public IConsole Console => this;

    public IWatchdog? Watchdog { get; set; }

    /// <summary>False for a boot after a reset, as when a file has been deployed.</summary>
    public bool EndedByTimer { get; set; } = true;

    public virtual IRadio Radio => this;

    public virtual IAirTime? AirTime => null;

    public virtual IModeChooser? ModeChooser => null;

    public IGauge? Gauge => Figures.HasGauge ? this : null;

    public IRealTimeClock? RealTimeClock => Figures.HasRealTimeClock ? this : null;

    public virtual IButton? Button => null;

    public virtual bool IsListening => false;

    public virtual bool IsHigh => EventSeconds <= Seconds;

    public long UnixMicroseconds
    {
        get => Microseconds + ProcessorOffset;
        set => ProcessorOffset = value - Microseconds;
    }

    /// <summary>A parabola from 06:00 to 18:00, as a share of its peak.</summary>
    public static double Sun(double seconds)
    {
        double fromNoon = (seconds - (long)(seconds / DaySeconds) * DaySeconds) / (DaySeconds / 4) - 2;
        return Real.Max(0, 1 - fromNoon * fromNoon);
    }

    public void RunUntil(NodeLoop loop, double seconds)
    {
        while (Seconds < seconds)
        {
            Boot(loop);
        }
    }

    public void Boot(NodeLoop loop)
    {
        Spend(Figures.BootSeconds, Figures.BootJoules);
        loop.Run();
    }

    public virtual IChips Open(Plan plan, LineWriter lines)
    {
        this.plan = plan;
        Figures = plan.Board;
        return this;
    }

    public virtual ISensors OpenSensors(PinMap pins, BoardFigures figures) => this;

    public virtual IEventPin? OpenEventPin(PinMap pins) => pins.IsWired(Pin.Event) ? this : null;

    public void Acknowledge() => EventSeconds = EventSeconds <= Seconds ? Seconds + EventGapSeconds : EventSeconds;

    public void Arm(bool wakes) => IsArmed = wakes;

    public virtual void Light(long microseconds) => Doze(UntilEvent(microseconds) / 1e6, Figures.LightSleepWatts);

    public virtual void Deep(long microseconds) => Doze(UntilEvent(microseconds) / 1e6, Figures.DeepSleepWatts);

    public virtual bool TryRead(out double storeVolts, out double harvestWatts)
    {
        storeVolts = Real.Sqrt(2 * StoreJoules / Figures.CapacitanceFarads + Figures.BrownOutVolts * Figures.BrownOutVolts);
        harvestWatts = PeakWatts * Sun(Seconds);
        return true;
    }

    public virtual ClockReading Read(out long unixSeconds)
    {
        unixSeconds = Microseconds / 1_000_000 + RealTimeOffsetSeconds;
        return ClockReading.Valid;
    }

    public virtual bool TrySet(long unixSeconds)
    {
        RealTimeOffsetSeconds = unixSeconds - Microseconds / 1_000_000;
        return true;
    }

    public virtual void Send(SetPoint setPoint, IPayloads payloads, BurstResult result)
    {
        result.Clear();
        for (int receiver = 0; receiver < setPoint.Bytes.Length; receiver++)
        {
            if (plan!.HasMessages)
            {
                result.SentBytes[receiver] = SendFrames(setPoint, payloads, receiver);
            }
            else
            {
                result.SentBytes[receiver] = setPoint.Bytes[receiver];
                payloads.Consume(receiver, setPoint.Bytes[receiver]);
            }
        }

        result.AirSeconds = setPoint.DurationSeconds;
        Spend(setPoint.DurationSeconds, setPoint.DurationSeconds * plan!.DrawWatts(setPoint));
    }

    void IChips.PowerDown() => Radio.PowerDown();

    public virtual void PowerDown()
    {
    }

    public virtual void WriteLine(string line)
    {
    }

    public virtual void SelfTest()
    {
    }

    public virtual bool Listen() => false;

    public void Spend(double seconds, double joules)
    {
        StoreJoules = Real.Min(Figures.CapacityJoules, StoreJoules + PeakWatts * Sun(Seconds + seconds / 2) * seconds - joules);
        Microseconds += (long)(seconds * 1e6 + 0.5);
    }

    /// <summary>A frame of messages has gone out. It ends this long after its burst began.</summary>
    protected virtual void OnFrame(int receiver, byte[] payload, int count, double endSeconds) =>
        FramesCrc = Crc.Of32(payload, 0, count, FramesCrc);

    private long SendFrames(SetPoint setPoint, IPayloads payloads, int receiver)
    {
        int frameBytes = plan!.AirModes[setPoint.Mode].FrameBytes;
        long sent = 0;
        for (long left = setPoint.Bytes[receiver]; left > 0; left -= frameBytes)
        {
            int count = payloads.Peek(receiver, frame, 0, left < frameBytes ? (int)left : frameBytes);
            if (count == 0)
            {
                break;
            }

            sent += count;
            OnFrame(receiver, frame, count, 8 * sent / setPoint.RateBps[receiver]);
            payloads.Consume(receiver, count);
        }

        return sent;
    }

    private void Doze(double seconds, double watts) => Spend(seconds, seconds * watts);

    // An armed pin ends a sleep at the next event, or at once when it is high.
    private long UntilEvent(long microseconds)
    {
        long untilEvent = IsHigh ? 0 : (long)(Real.Min(EventSeconds - Seconds, DaySeconds) * 1e6) + 1;
        return IsArmed && untilEvent < microseconds ? untilEvent : microseconds;
    }
}
