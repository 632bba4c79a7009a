using HarvestNode.LoRaWan;
using HarvestNode.Node.Messages;
using HarvestNode.Radios.Air;
using HarvestNode.Radios.Frames;
using HarvestNode.Radios.SingleChip;
using HarvestNode.Scenarios.Radios;
using HarvestNode.Simulation.Board;
using HarvestNode.Simulation.Results;

namespace HarvestNode.Simulation.Air;

/// <summary>
/// The firmware's single-chip radio, frame by frame, between a simulated modem and simulated receivers or a network. Each boot builds the
/// driver anew, so it remembers only what it has put in flash.
/// </summary>
internal sealed class FramedRadio : IRadio
{
    private readonly SimulatedBoard board;
    private readonly Func<IRadio> build;
    private IRadio driver;
    private long driversBoot;

    public FramedRadio(SimulatedBoard board, World world, DutyCycleLimiter limiter, RunAccounts accounts, TextWriter? frames)
    {
        this.board = board;
        SimulatedModem Modem(IFarEnd farEnd) => new(board, world, world.Design.Radio!.Setup, farEnd);
        if (board.Network is { } network)
        {
            var settings = LoRaWanSettings.Unpack(world.Plan.RadioSettings);
            SimulatedModem modem = Modem(network);
            build = () => new LoRaWanRadio(modem, modem, settings, board, new TableAes(), new TableAes());
        }
        else
        {
            var settings = SingleChipSettings.Unpack(world.Plan.RadioSettings);
            var ether = new Ether(world.Channel, board.Supply, settings.Carrier.FrequencyHz, frames);
            SimulatedModem modem = Modem(new SimulatedReceivers(ether, settings, accounts));
            build = () => new SingleChipRadio(modem, modem, settings, limiter, board, ether.NewCipher());
        }

        driver = build();
        Chooser = driver is SingleChipRadio direct ? direct.Chooser : (IModeChooser)driver;
    }

    public IModeChooser? Chooser { get; }

    /// <summary>Bulk data has millions of frames a year, so it goes frame by frame only when those are to be saved.</summary>
    public static bool Serves(World world, RunOptions options) =>
        world.Design.Radio is SingleChipDesign or LoRaWanDesign && (world.Plan.HasMessages || options.Frames is not null);

    public void Send(SetPoint setPoint, IPayloads payloads, BurstResult result)
    {
        if (driversBoot != board.Boots)
        {
            driver = build();
            driversBoot = board.Boots;
        }

        driver.Send(setPoint, payloads, result);
    }

    public void PowerDown() => driver.PowerDown();
}
