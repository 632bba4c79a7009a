using System;
using HarvestNode.Core.Numerics;
using HarvestNode.Node.Loop.Hangs;
using HarvestNode.Node.Messages;
using HarvestNode.Node.Payloads;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;
using HarvestNode.Node.State;

namespace HarvestNode.Node.Loop.ShortWakes;

/// <summary>
/// A wake that only samples. It goes by its <see cref="Permit"/>, and opens neither the state, the plan nor the radio. It decides nothing:
/// whatever is unusual makes it hand over to a full wake in the same boot.
/// </summary>
/// <param name="source">Null for the test messages.</param>
internal sealed class ShortWake(IBoard board, IMessageSource? source, Watch watch) : IMessageOutbox, ISourceCaller
{
    public readonly WakeLog Log = new(board.Storage);

    /// <summary>The chips and the pin of this boot, once they are open.</summary>
    public ISensors? Sensors;
    public IEventPin? EventPin;

    private bool isRunning;
    private bool isUsual;

    // A hang would keep the entry in hand up to this position. It is zero while there is no entry.
    private int keptAt;

    // A bit for each stream that this wake is to sample.
    private int dueStreams;

    /// <summary>What the source has thrown in this boot. The full wake that follows prints it, since it knows the boot's number.</summary>
    public Exception? Failure { get; private set; }

    private Permit Permit => Log.Permit;

    /// <summary>Loads the log and reads the clock. False when this boot is not the short wake that the log expects.</summary>
    public bool TryOpen()
    {
        Log.Load();
        keptAt = 0;
        Failure = null;
        isRunning = IsExpected();
        if (isRunning)
        {
            OpenSensors();
            isRunning = Sensors!.Button is not { IsHeld: true };
        }

        return isRunning;
    }

    /// <summary>Returns the length of the deep sleep that is to follow, or 0 if a full wake must.</summary>
    public long Run()
    {
        try
        {
            return Sample();
        }
        catch (Exception)
        {
            // The sample is still due. If the fault lasts, the full wake meets it too, and journals it.
            Log.Load();
            return 0;
        }
        finally
        {
            isRunning = false;
        }
    }

    /// <summary>Notes a hang for the next boot to print and journal. False when no short wake is under way.</summary>
    public bool TrySaveHang()
    {
        if (!isRunning)
        {
            return false;
        }

        if (keptAt == 0)
        {
            Log.BeginEntry(DueSeconds(), WakeLog.NoReading, 0);
        }
        else
        {
            Log.Position = keptAt;
        }

        Log.Add(LogItem.Hung, (int)watch.Activity);
        Log.SaveEntry();
        return true;
    }

    public bool TryQueue(int stream, double takenSeconds, byte[] message, int offset, int count)
    {
        MessageQueues.CheckArguments(stream, Permit.Streams, takenSeconds, message, offset, count);
        byte[] entry = Log.AddMessage(stream, takenSeconds, count);
        Array.Copy(message, offset, entry, Log.Position - count, count);
        Keep();

        // The planner has not reckoned with this one, which may be an alarm.
        isUsual &= (dueStreams >> stream & 1) != 0;
        return true;
    }

    public void CallSource(Activity call, double seconds)
    {
        if (call == Activity.Source)
        {
            source!.TakeEvents(seconds, this);
        }
        else if (source != null)
        {
            source.Sample((int)call, seconds, this);
        }
        else
        {
            int count = Permit.ReadBytes(Log.Reader, (int)call);
            byte[] entry = Log.AddMessage((int)call, seconds, count);
            TestPattern.Fill(0, 0, entry, Log.Position - count, count);
        }
    }

    // A host resets the board when it deploys a file, so after a timer's wake there is no new plan, time or command.
    private bool IsExpected() =>
        Log.MayGrow
        && board.Sleep.EndedByTimer
        && Timekeeper.PoweredMicroseconds <= board.Clock.UnixMicroseconds
        && Real.Abs(NowSeconds() - DueSeconds()) <= Timekeeper.JumpSeconds;

    private void OpenSensors()
    {
        if (Sensors == null)
        {
            PinMap pins = new();
            BoardFigures figures = new();
            Permit.ReadWiring(Log.Reader, pins, figures);
            Sensors = board.OpenSensors(pins, figures);
            EventPin = board.OpenEventPin(pins);
        }
    }

    private long Sample()
    {
        if (EventPin is { IsHigh: true } || !TryReadClock(out double aheadSeconds) || !TryBeginEntry(NowSeconds() + aheadSeconds))
        {
            return 0;
        }

        TakeMessages(NowSeconds() + aheadSeconds);
        if (!isUsual || !Log.HasRoom || EventPin is { IsHigh: true })
        {
            Log.EndBlock();
            return 0;
        }

        EventPin?.Arm(wakes: true);
        Log.SaveEntry();
        return Sleeper.Microseconds(Real.Max(Sleeper.ShortestDeepSeconds, DueSeconds() - Permit.BootSeconds - NowSeconds() - aheadSeconds));
    }

    private double NowSeconds() => (board.Clock.UnixMicroseconds + Permit.ClockOffsetMicroseconds - Permit.OriginUnixMicroseconds) / 1e6;

    private double DueSeconds() => Permit.ReadWake(Log.Reader, Log.Entries, out dueStreams);

    // How far the real-time clock is ahead of the processor's. A full wake deals with one that has failed or jumped.
    private bool TryReadClock(out double aheadSeconds)
    {
        long unixSeconds = 0;
        ClockReading reading = Sensors!.RealTimeClock == null ? ClockReading.PowerLost : Sensors.RealTimeClock.Read(out unixSeconds);
        aheadSeconds = reading == ClockReading.Valid ? unixSeconds - Permit.OriginUnixMicroseconds / 1e6 - NowSeconds() : 0;
        aheadSeconds = Real.Abs(aheadSeconds) < Timekeeper.ToleranceSeconds ? 0 : aheadSeconds;
        return reading != ClockReading.NoAnswer && Real.Abs(aheadSeconds) <= Timekeeper.JumpSeconds;
    }

    private bool TryBeginEntry(double nowSeconds)
    {
        bool isOnTime = Real.Abs(nowSeconds - DueSeconds()) <= Permit.SlackSeconds;
        if (!isOnTime || !EnergyMeter.TryRead(Sensors!.Gauge, out double volts, out double watts))
        {
            return false;
        }

        if (volts < Permit.LeastVolts || Permit.MostVolts < volts)
        {
            return false;
        }

        Log.BeginEntry(nowSeconds, volts, watts);
        keptAt = Log.Position;
        return true;
    }

    private void TakeMessages(double nowSeconds)
    {
        double dueSeconds = DueSeconds();
        isUsual = true;
        if (EventPin == null && source != null)
        {
            Call(Activity.Source, nowSeconds);
        }

        // A full wake takes the samples that are left.
        for (int stream = 0; dueStreams >> stream != 0 && isUsual && Log.HasRoom; stream++)
        {
            if ((dueStreams >> stream & 1) != 0)
            {
                Call((Activity)stream, dueSeconds);
            }
        }
    }

    private void Call(Activity call, double seconds)
    {
        Exception? failure = watch.Call(this, call, seconds, Permit.SourceSeconds);
        Failure ??= failure;
        isUsual &= failure == null;
        Log.Add(failure == null ? LogItem.Returned : LogItem.Threw, (int)call);
        Keep();
    }

    // A hang keeps the whole messages that came before it, as in a full wake, as far as the file has room for them.
    private void Keep() => keptAt = Log.HasRoom ? Log.Position : keptAt;
}
