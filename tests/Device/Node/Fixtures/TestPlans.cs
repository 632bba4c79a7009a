using HarvestNode.Core;
using HarvestNode.Node.Journals;
using HarvestNode.Node.Loop;
using HarvestNode.Node.Loop.ShortWakes;
using HarvestNode.Node.Messages;
using HarvestNode.Node.Payloads;
using HarvestNode.Node.Plans;
using HarvestNode.Node.State;
using HarvestNode.Node.Storage;

namespace HarvestNode.DeviceTests.Node.Fixtures;

/// <summary>A plan for <see cref="TestBoard"/>: one day of quarter-hours that repeats.</summary>
internal static class TestPlans
{
    public static Plan Field()
    {
        RadioMode[] modes = { new("both", 0.25, 800, 400), new("near", 0.2, 1600, 0), new("far", 0.22, 0, 700) };
        Plan plan = new(new Channel(1000, 1e-12, 70, 75))
        {
            AirModes = new AirMode[] { new(modes[0], 2e-4, 8e-4, 11), new(modes[1], 1e-3, 0, 12), new(modes[2], 0, 1e-3, 13) },
            StartUnixSeconds = TestBoard.StartUnixSeconds,
            RepeatSeconds = TestBoard.DaySeconds,
            HarvestFlows = true,
        };
        plan.Board.Gauge = GaugeKind.Ina228;
        plan.Board.HasRealTimeClock = true;
        plan.Limits.Modes = modes;
        plan.Limits.StorageJoules = plan.Board.CapacityJoules;
        return plan;
    }

    /// <summary>An alarm, a reading each quarter-hour, and for the second receiver a picture every two hours.</summary>
    public static Plan Sensor()
    {
        Plan plan = Field();
        plan.Streams = new MessageStream[]
        {
            new() { Name = "alarm", Bytes = 12, IsPeriodic = false, PeriodSeconds = 43_200, Worth = 50, LifetimeSeconds = 60 },
            new() { Name = "reading", Bytes = 24, PeriodSeconds = 900, LifetimeSeconds = 7200 },
            new() { Name = "picture", Receiver = 1, Bytes = 1000, PeriodSeconds = 7200, Worth = 5, LifetimeSeconds = 86_400 },
        };
        plan.Pins[Pin.Event] = 18;
        plan.QueueBytes = 8000;
        return plan;
    }

    /// <summary>The test board's sun, and 8,000 and 4,000 bits each quarter-hour.</summary>
    public static Arrivals Days(int days)
    {
        Arrivals rows = new(96 * days);
        for (int row = 0; row < 96 * days; row++)
        {
            // A row holds what fell in the quarter-hour before it, which is 9 J under a peak of 10 mW.
            rows.Add(900 * row, row == 0 ? 0 : 9 * TestBoard.Sun(900 * row - 450), 8000, 4000);
        }

        return rows;
    }

    public static MemoryStorage Deploy(Plan plan, Arrivals rows) => new MemoryStorage().Put(NodeFiles.Plan, PlanWriter.Write(plan, rows));

    /// <summary>This flash lives on the heap too, so its files get their full size before the heap is measured.</summary>
    public static void MakeRoomForEveryFile(MemoryStorage storage, Plan plan)
    {
        for (int index = 0; index < Journal.Pages; index++)
        {
            MakeRoom(storage, Journal.PageName(index), Journal.PageBytes);
        }

        for (int page = 0; plan.HasMessages && page < PagePool.CountFor(plan.Streams.Length, plan.QueueBytes); page++)
        {
            MakeRoom(storage, MessageState.PageName(page), ChunkFiles.FileBytes(ChunkFiles.PlacesPerBlock));
        }

        MakeRoom(storage, WakeLog.FileName, WakeLog.MaxBytes);
        int queueFiles = BulkQueues.FileCount(plan);
        for (int index = 0; index < 2; index++)
        {
            for (int file = 0; !plan.HasMessages && file < queueFiles; file++)
            {
                MakeRoom(storage, QueueFiles.Name(index, file), ChunkFiles.FileBytes(QueueFiles.Places(plan.QueueBytes, queueFiles)));
            }

            MakeRoom(storage, "schedule" + index.ToString() + ".bin", ScheduleStore.MaxRows(plan.WindowEpochs) * ScheduleStore.MaxRowBytes);
        }
    }

    private static void MakeRoom(MemoryStorage storage, string name, int bytes) => storage.Put(name, new byte[bytes]).Delete(name);
}
