using System;
using HarvestNode.Devices;
using HarvestNode.DeviceTests.Node.Fixtures;
using HarvestNode.LoRaWan;
using HarvestNode.Node.Journals;
using HarvestNode.Node.Loop;
using HarvestNode.Node.Loop.ShortWakes;
using HarvestNode.Node.Planning;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;
using HarvestNode.Radios.Frames;
using HarvestNode.Radios.SingleChip;

namespace HarvestNode.DeviceBenchmarks;

/// <summary>
/// A sensor's day with short wakes and without, in the interpreter's turns and in calls of the storage. Each boot builds every object
/// anew, as on a board. The sensor has an alarm, and a reading each quarter-hour that waits for company.
/// </summary>
internal static class WakeBenchmark
{
    private const int Runs = 7;
    private const int MaxBoots = 200;

    /// <summary>Half a quarter-hour more than a day, so that the boot at midnight counts.</summary>
    private const double EndSeconds = TestBoard.DaySeconds + 450;

    public static void Run()
    {
        Compare("replan, direct link", PolicyKind.Replan, RadioKind.SingleChip);
        Compare("threshold, direct link", PolicyKind.Threshold, RadioKind.SingleChip);
        Compare("replan, LoRaWAN", PolicyKind.Replan, RadioKind.LoRaWan);
        Compare("threshold, LoRaWAN", PolicyKind.Threshold, RadioKind.LoRaWan);
    }

    private static void Compare(string name, PolicyKind policy, RadioKind radio)
    {
        Plan plan = Sensor(policy, radio);
        Day allFull = new(), withShort = new();
        for (int run = 0; run < Runs; run++)
        {
            // The first run counts the calls, which slows it. The others are timed.
            allFull.Run(plan, WithoutLulls.Create, isCounted: run == 0, ignoredFile: WakeLog.FileName);
            withShort.Run(plan, Planners.Create, isCounted: run == 0, ignoredFile: "");
        }

        double turnSeconds = Timing.EmptyTurnSeconds();
        Cost full = allFull.Total(Kind.OnlySamples), brief = withShort.Total(Kind.Short);
        Console.WriteLine(name);
        Print("full wake that only samples", full, full.Boots, turnSeconds);
        Print("short wake", brief, brief.Boots, turnSeconds);
        Print("day without short wakes", allFull.Total(Kind.Any), 1, turnSeconds);
        Print("day with them", withShort.Total(Kind.Any), 1, turnSeconds);

        // A solve is so long that its noise would hide what the other boots differ by.
        double savedSeconds = (allFull.Total(~Kind.Solves).Seconds - withShort.Total(~Kind.Solves).Seconds) / brief.Boots;
        double fullSeconds = full.Seconds / full.Boots;
        Console.WriteLine(
            "  short over full: " + (brief.Seconds / brief.Boots / fullSeconds).ToString("F2") + " of the turns, "
            + (brief.Calls * full.Boots / (double)(brief.Boots * full.Calls)).ToString("F2") + " of the calls, and "
            + (1 - savedSeconds / fullSeconds).ToString("F2") + " of the turns with what it adds to full wakes");
    }

    private static void Print(string name, Cost cost, double count, double turnSeconds) => Console.WriteLine(
        "  " + name + " (" + cost.Boots.ToString() + " boots): " + ((long)(cost.Seconds / turnSeconds / count)).ToString() + " turns, "
        + (cost.Calls / count).ToString("F1") + " storage calls, " + (cost.LookUps / count).ToString("F1") + " look-ups of a file");

    private static Plan Sensor(PolicyKind policy, RadioKind radio)
    {
        Plan plan = TestPlans.Sensor();
        plan.Policy = policy;
        plan.Radio = radio;
        plan.Streams = new[] { plan.Streams[0], plan.Streams[1] };
        plan.Streams[1].HoldSeconds = plan.Streams[1].LifetimeSeconds = 14_400;
        plan.Board.BurstJoules = 0.2;
        plan.Board.LightSleepWatts = 0.01;
        for (int pin = 0; pin < (int)Pin.Event; pin++)
        {
            plan.Pins[(Pin)pin] = pin;
        }

        SingleChipSettings direct = new(new CarrierSettings { DutyLimit = 0.01 }) { Sessions = new[] { Session.WellKnown(72) } };
        for (int rung = 0; rung <= LoRaRung.Fastest; rung++)
        {
            direct.PacketBytes[rung] = LoRaModem.MaxPacketBytes;
        }

        plan.RadioSettings = radio == RadioKind.SingleChip
            ? direct.Pack()
            : new LoRaWanSettings(new CarrierSettings()) { Identity = new JoinIdentity(1, 2, new byte[16]) }.Pack();
        return plan;
    }

    [Flags]
    private enum Kind
    {
        Short = 1,
        OnlySamples = 2,
        Sends = 4,
        Solves = 8,
        Any = 15,
    }

    private sealed class Cost
    {
        public int Boots;
        public int Calls;
        public int LookUps;
        public double Seconds;
    }

    /// <summary>The boots of a day after the first. Each keeps its shortest time, since other processes only ever add to it.</summary>
    private sealed class Day
    {
        private readonly Cost[] costs = new Cost[MaxBoots];
        private readonly int[] kinds = new int[MaxBoots];

        public void Run(Plan plan, PlannerFactory planners, bool isCounted, string ignoredFile)
        {
            IStorage flash = TestPlans.Deploy(plan, TestPlans.Days(1));
            CallCounter counter = new(flash) { Ignored = ignoredFile };
            WakeBoard board = new(isCounted ? counter : flash) { PeakWatts = 0.002, StoreJoules = 100 };
            NodeLoop loop = new(board, planners);
            board.Boot(loop);
            JournalRecord last = loop.Totals;
            for (int boot = 0; board.Seconds < EndSeconds; boot++)
            {
                counter.Calls = counter.LookUps = 0;
                double seconds = Timing.Seconds(() => board.Boot(loop = new NodeLoop(board, planners)), 1);

                // A short wake never loads the state, so its loop's totals stay zero.
                bool isShort = loop.Totals[JournalField.Boots] == 0;
                if (loop.Totals[JournalField.Faults] > 0)
                {
                    throw new InvalidOperationException("the node met a fault");
                }

                kinds[boot] = (int)(isShort ? Kind.Short : KindOf(last, loop.Totals));
                last = isShort ? last : loop.Totals;
                costs[boot] ??= new Cost { Calls = counter.Calls, LookUps = counter.LookUps, Seconds = double.MaxValue };
                if (!isCounted && seconds < costs[boot].Seconds)
                {
                    costs[boot].Seconds = seconds;
                }
            }
        }

        public Cost Total(Kind kind)
        {
            Cost total = new();
            for (int boot = 0; boot < MaxBoots; boot++)
            {
                if ((kinds[boot] & (int)kind) != 0)
                {
                    total.Boots++;
                    total.Calls += costs[boot].Calls;
                    total.LookUps += costs[boot].LookUps;
                    total.Seconds += costs[boot].Seconds;
                }
            }

            return total;
        }

        private static Kind KindOf(JournalRecord before, JournalRecord after)
        {
            if (before[JournalField.Replans] < after[JournalField.Replans])
            {
                return Kind.Solves;
            }

            return before[JournalField.Bursts] < after[JournalField.Bursts] ? Kind.Sends : Kind.OnlySamples;
        }
    }
}
