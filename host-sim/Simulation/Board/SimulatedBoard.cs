using HarvestNode.Node.Lines;
using HarvestNode.Node.Loop;
using HarvestNode.Node.Loop.Hangs;
using HarvestNode.Node.Loop.ShortWakes;
using HarvestNode.Node.Storage;
using HarvestNode.Radios.Air;
using HarvestNode.Simulation.Air;
using HarvestNode.Simulation.Network;
using HarvestNode.Simulation.Results;

namespace HarvestNode.Simulation.Board;

/// <summary>Ends a boot where it stands. Every port throws it for as long as the board has no power.</summary>
internal sealed class PowerLostException() : Exception("the board has no power");

/// <summary>The processor's ports on a simulated <see cref="Supply"/>. Time passes only here, and always at a cost.</summary>
internal sealed class SimulatedBoard(World world, Supply supply, RunAccounts accounts, RunOptions options)
    : IBoard, IClock, ISleep, IConsole, IStorage
{
    private readonly BoardSettings figures = world.Design.Board;
    private readonly TruthSettings truth = world.Truth;
    private readonly double clockRate = world.ClockRate;
    private readonly SimulatedPin? pin = EventPinOf(world.Plan, accounts);
    private IChips? chips;
    private double owedWakeSeconds;
    private long clockSetMicroseconds;
    private double clockSetSeconds;
    private bool hasFinished;

    public MemoryStorage Flash { get; } = new();

    public Supply Supply => supply;

    /// <summary>Null unless the radio speaks LoRaWAN.</summary>
    public SimulatedNetwork? Network { get; } = NetworkHookup.For(world, supply, accounts, options.Frames);

    /// <summary>True time.</summary>
    public double Seconds => supply.Seconds;

    public long Boots { get; private set; }

    /// <summary>What <see cref="Spend"/> charges, and the time until which it does.</summary>
    public (double Watts, double UntilSeconds) RadioLoad { get; set; }

    public IClock Clock => this;

    public ISleep Sleep => this;

    public IStorage Storage => this;

    public IConsole Console => this;

    public IWatchdog? Watchdog => null;

    /// <summary>Nobody resets this board, and the loop sees an event by its pin.</summary>
    public bool EndedByTimer => true;

    public bool IsListening => options.Console is not null;

    public long UnixMicroseconds
    {
        get => clockSetMicroseconds + (long)Math.Round((Powered().Seconds - clockSetSeconds) * clockRate * 1e6);
        set => (clockSetMicroseconds, clockSetSeconds) = (value, Powered().Seconds);
    }

    public IChips Open(Plan plan, LineWriter lines)
    {
        var limiter = new DutyCycleLimiter(world.DutyLimit, null, plan.Board.HasRealTimeClock);
        IRadio? driver = options.Radio?.Invoke(this, plan) ?? UsualDriver(plan, lines, limiter);
        return chips = new SimulatedChips(this, world, new SimulatedRadio(this, world, limiter, accounts, driver), lines)
        {
            ModeChooser = (driver as FramedRadio)?.Chooser,
        };
    }

    // A short wake follows a full one, whose chips last as long as the board.
    public ISensors OpenSensors(PinMap pins, BoardFigures wiring) => chips!;

    // The simulator's own events wake the node whether or not a pin is wired. A user's source gets no pin that the real board would lack.
    public IEventPin? OpenEventPin(PinMap pins) => options.UserCode is { HasSource: true } && !pins.IsWired(Pin.Event) ? null : pin;

    /// <summary>Waits for power if there is none, and runs the boot. False means that the run is over.</summary>
    public bool TryBoot()
    {
        if (!supply.IsOn)
        {
            supply.WaitForPower();
            accounts.Messages?.SkipEvents();
            (clockSetMicroseconds, clockSetSeconds) = (0, Seconds);
        }

        if (supply.HasEnded)
        {
            return false;
        }

        Boots++;
        supply.Run(figures.BootSeconds, figures.BootWatts * truth.WakeScale, Use.Waking);
        owedWakeSeconds = world.Plan.HasMessages ? (1 - BoardFigures.ShortWakeShare) * figures.WakeSeconds : 0;
        supply.Run(figures.WakeSeconds - owedWakeSeconds, figures.AwakeWatts * truth.WakeScale, Use.Waking);
        return true;
    }

    /// <summary>Passes time with the processor awake.</summary>
    public void Work(double seconds, Use use, double extraWatts = 0) =>
        Run(seconds, figures.AwakeWatts * truth.WakeScale + extraWatts, use);

    /// <summary>Passes time inside a radio's driver.</summary>
    public void Spend(double seconds)
    {
        double charged = Math.Clamp(RadioLoad.UntilSeconds - Seconds, 0, seconds);
        Run(charged, RadioLoad.Watts, Use.Radio);
        Run(seconds - charged, 0, Use.Radio);
    }

    public void Light(long microseconds)
    {
        Rest(microseconds, figures.LightSleepWatts);
        hasFinished = supply.HasEnded;
        Work(figures.WakeSeconds, Use.Waking);
    }

    public void Deep(long microseconds) => Rest(microseconds, figures.DeepSleepWatts);

    public void WriteLine(string line) => Powered().Print(line);

    public int Length(string name) => Powered().Flash.Length(name);

    public int Read(string name, int position, byte[] buffer, int offset, int count)
    {
        // Every boot pays for a short wake. It pays the rest of a full one once it reads more than a short one does.
        if (owedWakeSeconds > 0 && name != WakeLog.FileName)
        {
            (double seconds, owedWakeSeconds) = (owedWakeSeconds, 0);
            Work(seconds, Use.Waking);
        }

        return Powered().Flash.Read(name, position, buffer, offset, count);
    }

    public void Replace(string name, byte[] buffer, int offset, int count) => Powered().Flash.Replace(name, buffer, offset, count);

    public void Write(string name, int position, byte[] buffer, int offset, int count) =>
        Powered().Flash.Write(name, position, buffer, offset, count);

    public void Delete(string name) => Powered().Flash.Delete(name);

    /// <summary>Returns the board, or ends the boot if it has no power.</summary>
    public SimulatedBoard Powered() => supply.IsOn && !hasFinished ? this : throw new PowerLostException();

    // Under weather, arrivals of the test pattern stand for a sensor that can wake the node.
    private static SimulatedPin? EventPinOf(Plan plan, RunAccounts accounts)
    {
        bool wakesOnBulk = plan.HarvestFlows && plan.Source == SourceKind.TestPattern;
        IDataLine? line = accounts.Messages ?? (IDataLine?)(wakesOnBulk ? accounts.Bulk : null);
        return line is null ? null : new SimulatedPin(line);
    }

    // Null means that bursts are accounted for without a driver.
    private IRadio? UsualDriver(Plan plan, LineWriter lines, DutyCycleLimiter limiter)
    {
        if (plan.Radio == RadioKind.Console)
        {
            return new ConsoleRadio(lines, plan.HasPayload);
        }

        return FramedRadio.Serves(world, options) ? new FramedRadio(this, world, limiter, accounts, options.Frames) : null;
    }

    private void Print(string line) => options.Console?.WriteLine(line);

    private void Run(double seconds, double watts, Use use)
    {
        Powered().Supply.Run(seconds, watts, use);
        Powered();
    }

    private void Rest(long microseconds, double watts)
    {
        accounts.Bulk.NoteQueues();
        if (world.EndsWhenAllIsSent && accounts.Bulk.AllIsSent)
        {
            supply.EndAtLastLump();
        }

        double seconds = microseconds / 1e6 / clockRate;
        supply.Run(pin?.SleepSeconds(Seconds, seconds) ?? seconds, watts * truth.IdleScale, Use.Sleeping);
    }
}
