// Only nanoCLR lets one thread suspend another.
#if !NET
using System.Threading;
using HarvestNode.Core.Numerics;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;

namespace HarvestNode.Node.Loop.Hangs;

/// <summary>
/// A second thread as the watchdog. It counts its own ticks and reads no clock, so neither a light sleep nor a new time can set it off.
/// nanoCLR switches threads only between instructions, so it cannot end a native call that never returns.
/// </summary>
/// <param name="sleep">For when the rescue hangs too.</param>
/// <param name="tickMilliseconds">The real length of a second of allowance. A test makes it shorter.</param>
internal sealed class ThreadWatchdog(ISleep sleep, int tickMilliseconds = 1000) : IWatchdog
{
    private const int RescueTicks = 30;

    // Each of these is written by one thread only.
    private int ticks;
    private int lastTick;
    private bool isStopped;

    public void Start(Rescue rescue)
    {
        Thread watched = Thread.CurrentThread;
        new Thread(() => Count(watched, rescue)) { Priority = ThreadPriority.Highest }.Start();
    }

    public void Allow(double seconds) => lastTick = ticks + 1 + (int)Real.Min(seconds, int.MaxValue / 2);

    public void Stop() => isStopped = true;

    private void Count(Thread watched, Rescue rescue)
    {
        for (; ticks <= lastTick && !isStopped; ticks++)
        {
            Thread.Sleep(tickMilliseconds);
        }

        if (isStopped)
        {
            return;
        }

        // The rescue powers the radio down, through a driver that may be the very thing that hangs.
        watched.Suspend();
        Thread rescuer = new(() => rescue());
        rescuer.Start();
        if (!rescuer.Join(RescueTicks * tickMilliseconds))
        {
            rescuer.Suspend();
            sleep.Deep(Sleeper.Microseconds(NodeTime.LongestSleepSeconds));
        }
    }
}
#endif
