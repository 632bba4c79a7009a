using HarvestNode.Core;
using HarvestNode.Node.Bytes;

namespace HarvestNode.Node.Plans;

/// <summary>The byte layout of a plan's transmitter: its limits, modes, driver settings and pins.</summary>
internal static class PlanRadio
{
    public static void Pack(Plan plan, ByteWriter writer)
    {
        writer.Double(plan.Limits.StorageJoules);
        writer.Double(plan.Limits.MaxPowerWatts);
        writer.Double(plan.Limits.AmplifierEfficiency);
        writer.Double(plan.Limits.CircuitPowerWatts);
        writer.Double(plan.Limits.IdlePowerWatts);
        writer.Byte((int)plan.Radio);
        writer.Byte(plan.AirModes.Length);
        foreach (AirMode mode in plan.AirModes)
        {
            PackMode(mode, writer);
        }

        writer.Flag(plan.Limits.Modes != null);
        writer.UInt16(plan.RadioSettings.Length);
        writer.Bytes(plan.RadioSettings, 0, plan.RadioSettings.Length);
        plan.Pins.Pack(writer);
    }

    public static void Unpack(ByteReader reader, Plan plan, bool isVersion1)
    {
        plan.Limits.StorageJoules = reader.Double();
        plan.Limits.MaxPowerWatts = reader.Double();
        plan.Limits.AmplifierEfficiency = reader.Double();
        plan.Limits.CircuitPowerWatts = reader.Double();
        plan.Limits.IdlePowerWatts = reader.Double();
        plan.Radio = (RadioKind)reader.Byte();
        plan.AirModes = new AirMode[reader.Byte()];
        var modes = new RadioMode[plan.AirModes.Length];
        for (int i = 0; i < modes.Length; i++)
        {
            plan.AirModes[i] = UnpackMode(reader, plan.Channel.ReceiverCount, isVersion1);
            modes[i] = plan.AirModes[i].Mode;
        }

        plan.Limits.Modes = reader.Flag() ? modes : null;
        plan.RadioSettings = reader.Bytes(reader.UInt16());
        plan.Pins.Unpack(reader);
    }

    private static void PackMode(AirMode air, ByteWriter writer)
    {
        writer.Text(air.Mode.Name);
        writer.Double(air.Mode.DrawWatts);
        writer.Doubles(air.Mode.Rates);
        writer.Double(air.FirstLayerWatts);
        writer.Double(air.SecondLayerWatts);
        writer.Int32(air.Setting);
        writer.Byte(air.FrameBytes);
    }

    private static AirMode UnpackMode(ByteReader reader, int receivers, bool isVersion1)
    {
        RadioMode mode = new(reader.Text(), reader.Double(), reader.Doubles(receivers), null);
        AirMode air = new(mode, reader.Double(), reader.Double(), reader.Int32());
        air.FrameBytes = isVersion1 ? air.FrameBytes : reader.Byte();
        return air;
    }
}
