using HarvestNode.Core.Numerics;
using HarvestNode.Node.Bytes;
using HarvestNode.Node.Journals;
using HarvestNode.Node.Lines;
using HarvestNode.Node.Loop.Hangs;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;
using HarvestNode.Node.State;
using HarvestNode.Node.Storage;

namespace HarvestNode.Node.Loop;

/// <summary>What a person asks of the node, by a deployed file or by the button.</summary>
internal sealed class Requests(IStorage storage, StateStore stateStore, LineWriter lines, Watch watch)
{
    /// <summary>
    /// A button that is still held after this many wakes is taken to be stuck. A dump at every wake would drain the store.
    /// </summary>
    private const int MaxButtonWakes = 3;

    private readonly ByteReader scratch = new(new byte[OneShotFile.Bytes + 1]);

    public long TakeTime() => OneShotFile.TakeTime(storage, scratch);

    public NodeCommands TakeCommands()
    {
        long commands = OneShotFile.TakeCommands(storage, scratch);
        if (commands == OneShotFile.Damaged)
        {
            lines.Error("the command file is damaged");
        }

        return commands < 0 ? NodeCommands.None : (NodeCommands)(int)(commands & 0xFF);
    }

    public NodeCommands ReadButton(IButton? button)
    {
        NodeState state = stateStore.State;
        bool isHeld = button != null && button.IsHeld;
        state.ButtonWakes = isHeld ? (int)Real.Min(state.ButtonWakes + 1, MaxButtonWakes + 1) : 0;
        return isHeld && state.ButtonWakes <= MaxButtonWakes ? NodeCommands.DumpJournal : NodeCommands.None;
    }

    /// <summary>The journal can be dumped even when the plan was refused.</summary>
    public void Obey(NodeCommands commands, Plan? plan, IChips? chips)
    {
        watch.Step(commands == NodeCommands.None ? 0 : Watch.LongSeconds);
        if ((commands & NodeCommands.DumpJournal) != 0)
        {
            if (plan != null)
            {
                Banner.PrintFigures(lines, plan);
            }

            stateStore.Dump();
        }

        if ((commands & NodeCommands.SelfTest) != 0 && chips != null)
        {
            stateStore.State.Record.Note(NodeEvents.SelfTest);
            chips.SelfTest();
        }

        watch.Step();
    }
}
