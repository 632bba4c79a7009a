namespace HarvestNode.Simulation.Chips;

/// <summary>The operating modes of an SX1262.</summary>
internal enum ChipMode
{
    Reset,
    Sleep,
    StandbyRc,
    StandbyOscillator,
    Transmit,
    Carrier,
    Receive,
}
