using HarvestNode.Node.Journals;
using HarvestNode.Node.Loop.Hangs;
using HarvestNode.Node.Payloads;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;
using HarvestNode.Node.State;

namespace HarvestNode.Node.Loop;

/// <summary>Opens the plan in flash. Every boot checks its header, and a plan that is new or suspect is checked to its end.</summary>
internal sealed class PlanLoader(StateStore stateStore)
{
    /// <summary>Null until a header has been read. It may be set although the rest of the plan was then refused.</summary>
    public Plan? Plan { get; private set; }

    public Forecast? Forecast { get; private set; }

    /// <summary>Whether the state is another plan's. A blank state has no boots, which also covers a plan whose CRC is zero.</summary>
    public bool IsNew => stateStore.State.Record[JournalField.PlanCrc] != Plan!.Crc || stateStore.State.Record[JournalField.Boots] == 0;

    /// <summary>To be called once the state has been loaded.</summary>
    /// <exception cref="PlanException">The plan is missing, damaged or newer than this code.</exception>
    public Plan Open(IStorage storage, Watch watch)
    {
        if (Plan == null)
        {
            PlanFile file = new(storage);
            Forecast = new Forecast(file);
            Plan = file.Plan;
            KeepThreeQueueFiles(Plan, file.Length);
            stateStore.JournalPages = Footprint.JournalPages(Plan, file.Length);
        }

        if (IsNew || stateStore.State.PlanIsSuspect)
        {
            watch.Step(Watch.LongSeconds);
            Forecast!.Verify();
        }

        return Plan;
    }

    // Queues that a version 1 plan has left in three files carry on in them, if the flash has room for that beside this plan.
    private void KeepThreeQueueFiles(Plan plan, int fileBytes)
    {
        NodeState state = stateStore.State;
        if (!plan.HasThreeQueueFiles && state.QueueFileCount == QueueFiles.LeastCount && state.QueueBytes == BulkQueues.StoredBytes(plan))
        {
            plan.HasThreeQueueFiles = true;
            bool hasRoom = Footprint.FlashBytes(plan, fileBytes) <= Footprint.LeastFlashBytes;
            plan.HasThreeQueueFiles = hasRoom;
        }
    }
}
