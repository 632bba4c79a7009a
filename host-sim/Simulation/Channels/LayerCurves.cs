using HarvestNode.Radios.Coding;
using HarvestNode.Radios.Superposition;
using HarvestNode.Scenarios.Radios;

namespace HarvestNode.Simulation.Channels;

/// <summary>
/// The superposition radio's frames, on the layers that its driver takes for a set-point. The inner layer's receiver must decode both.
/// Each rung's curve is normal in dB, and is fitted to the real decoder by <see cref="Link.MeasuredCurve"/>.
/// </summary>
internal sealed class LayerCurves : IFrameCurves
{
    private readonly Channel stated;
    private readonly double marginDb;
    private readonly LayerChoice choice;

    // A layer without data is dropped, so a mode's curve depends on whether both receivers are served.
    private readonly Dictionary<(int Mode, int Receiver, bool ServesBoth), FrameCurve> known = [];

    public LayerCurves(SuperpositionDesign design, Channel stated)
    {
        (this.stated, marginDb) = (stated, design.Setup.MarginDb);
        choice = new LayerChoice(SuperpositionSettings.Unpack(design.PackSettings(stated)), design.Range);
    }

    public FrameCurve For(SetPoint setPoint, int receiver)
    {
        if (setPoint.Mode == Schedule.NoMode)
        {
            return Make(setPoint, receiver);
        }

        var key = (setPoint.Mode, receiver, setPoint.Bytes[0] > 0 && setPoint.Bytes[1] > 0);
        return known.TryGetValue(key, out FrameCurve curve) ? curve : known[key] = Make(setPoint, receiver);
    }

    private FrameCurve Make(SetPoint setPoint, int receiver)
    {
        SlotLayers layers = choice.Choose(setPoint, setPoint.Bytes) ? choice.Layers : new SlotLayers();
        int rung = layers.Rungs[receiver == layers.OuterReceiver ? Slot.Outer : Slot.Inner];
        if (rung == Rung.Silent)
        {
            // The run warns that no rung carries this rate of DuOpt's, and takes it at its word: as an ideal code with the margin.
            return ConsoleCurves.Cliff(stated.PathLossDb(receiver) + marginDb);
        }

        SuperpositionCurve[] curves = SuperpositionCurve.For(layers, receiver);

        // A frame is a whole codeword, however little it carries.
        return new FrameCurve(Rung.PayloadBytes(rung), (lossDb, _) =>
        {
            double noiseWatts = stated.NoiseWattsPerHz / Slot.NominalSymbolSeconds * Math.Pow(10, lossDb / 10);
            double arrives = 1;
            foreach (SuperpositionCurve curve in curves)
            {
                arrives *= 1 - curve.Chance(noiseWatts);
            }

            return 1 - arrives;
        });
    }
}
