namespace HarvestNode.Simulation.Network;

/// <summary>The identifiers of class A's MAC commands. A request and its answer share one.</summary>
internal enum Cid : byte
{
    LinkCheck = 2,
    LinkAdr = 3,
    DutyCycle = 4,
    RxParamSetup = 5,
    DevStatus = 6,
    NewChannel = 7,
    RxTimingSetup = 8,
    TxParamSetup = 9,
    DlChannel = 10,
    DeviceTime = 13,
}
