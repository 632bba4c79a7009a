namespace HarvestNode.LoRaWan;

/// <summary>
/// A region's data rates, payload limits and powers. They are formulas, because a static table would cost every node heap.
/// </summary>
/// <remarks>
/// <code>
///                          EU868                  US915                  AU915                      AS923-1
/// Uplinks at 125 kHz       DR0-5: SF12-7          DR0-3: SF10-7          DR0-5: SF12-7              DR0-5: SF12-7
/// Uplinks at SF8, 500 kHz                         DR4                    DR6
/// Payload from DR0         51 51 51 115 242 242   11 53 125 242 242      51 51 51 115 242 242 242   51 51 115 115 242 242
/// With dwell, from DR2                                                   11 53 125 242 242          11 53 125 242
/// Power at index 0         16 dBm EIRP            30 dBm at the socket   30 dBm EIRP                16 dBm EIRP
/// First window's rate      DR - offset            DR + 10 - offset       DR + 8 - offset            DR - offset
/// Second window            869.525 MHz, DR0       923.3 MHz, DR8         923.3 MHz, DR8             923.2 MHz, DR2
/// </code>
/// Unlike LoRaMac-node, this has no DR6 and DR7 in EU868 and AS923. Commands that lead to them are refused. A join-accept cannot be
/// refused, so a window at such a rate stays shut.
/// </remarks>
internal sealed class RegionalRules(LoRaWanSettings settings)
{
    /// <summary>Stands for a data rate that the region or the modem lacks.</summary>
    public const int NoRung = -1;

    /// <summary>In a command's field for a data rate or a power, this leaves it as it is.</summary>
    public const int Unchanged = 0xF;

    public const int MostPayloadBytes = 242;

    /// <summary>In US915 and AU915 downlinks have the data rates from 8 to 13, which are SF12 to SF7 at 500 kHz.</summary>
    private const int FirstDownlinkRate = 8;
    private const int LastDownlinkRate = 13;

    /// <summary>EU868 and AS923 go on to SF7 at 250 kHz and to FSK.</summary>
    private const int LastListedRate = 7;
    private const int Sf7At125Khz = 5;
    private const int Sf8At500Khz = LoRaRung.FirstWide + 4;

    /// <summary>US915's strongest power indexes, for 26 dBm on a wide channel and 20 dBm on a narrow one.</summary>
    private const int StrongestWideIndex = 2;
    private const int StrongestNarrowIndex = 5;

    public readonly LoRaWanRegion Region = settings.Region;

    /// <summary>Whether the channels are a fixed grid of 64 narrow and 8 wide ones, rather than a list that the network fills.</summary>
    public bool HasGrid => Region is LoRaWanRegion.Us915 or LoRaWanRegion.Au915;

    /// <summary>Whether the network may set the dwell time and the greatest EIRP. Such a region starts with uplink dwell.</summary>
    public bool HasDwellSetting => Region is LoRaWanRegion.Au915 or LoRaWanRegion.As923;

    /// <summary>SF7 at 125 kHz. On a grid the next rate is that of the wide channels.</summary>
    public int FastestNarrowRate => Region == LoRaWanRegion.Us915 ? 3 : 5;

    public int WeakestPowerIndex => HasGrid ? 14 : 7;

    public int UsualEirpDbm => HasGrid ? 30 : 16;

    public int UsualRx2Rate => Region switch
    {
        LoRaWanRegion.Eu868 => 0,
        LoRaWanRegion.As923 => 2,
        _ => FirstDownlinkRate,
    };

    public int UsualRx2Hz => Region switch
    {
        LoRaWanRegion.Eu868 => 869_525_000,
        LoRaWanRegion.As923 => 923_200_000,
        _ => GridChannels.FirstDownlinkHz,
    };

    /// <summary>AS923's offsets 6 and 7 can lead to data rates that the modem lacks.</summary>
    public int MostRx1Offset => Region == LoRaWanRegion.Us915 ? 3 : 5;

    /// <summary>The EIRP that TxParamSetupReq's code stands for. Each byte of the two numbers is one, the first lowest.</summary>
    public static int EirpDbm(int code) => (int)(((code < 8 ? 0x1412100E0D0C0A08 : 0x24211E1D1B1A1815) >> (8 * (code & 7))) & 0xFF);

    public static int SlowestRate(bool hasDwell) => hasDwell ? 2 : 0;

    public int UplinkRung(int rate)
    {
        if (rate <= FastestNarrowRate)
        {
            return rate + Sf7At125Khz - FastestNarrowRate;
        }

        return HasGrid && rate == FastestNarrowRate + 1 ? Sf8At500Khz : NoRung;
    }

    public int UplinkRate(int rung) => rung < LoRaRung.FirstWide ? rung - Sf7At125Khz + FastestNarrowRate : FastestNarrowRate + 1;

    public bool IsDownlinkRate(int rate) => HasGrid ? rate is >= FirstDownlinkRate and <= LastDownlinkRate : rate <= LastListedRate;

    public int DownlinkRung(int rate)
    {
        if (!HasGrid)
        {
            return UplinkRung(rate);
        }

        return IsDownlinkRate(rate) ? LoRaRung.FirstWide + rate - FirstDownlinkRate : NoRung;
    }

    /// <summary>It stays within the region's rates. LoRaMac-node takes any offset from a join-accept, also one beyond its table.</summary>

    public int Rx1Rate(int uplinkRate, int offset, bool hasDwell)
    {
        if (HasGrid)
        {
            return Clamp(LastDownlinkRate - FastestNarrowRate + uplinkRate - offset, FirstDownlinkRate, LastDownlinkRate);
        }

        // In AS923 the offsets 6 and 7 mean one and two rates faster.
        int slower = Region == LoRaWanRegion.As923 && offset > 5 ? 5 - offset : offset;
        return Clamp(uplinkRate - slower, SlowestRate(hasDwell), LastListedRate);
    }

    /// <summary>The most that a frame's options and payload may hold together.</summary>
    public int PayloadBytes(int rate, bool hasDwell)
    {
        if (rate >= FastestNarrowRate)
        {
            return rate switch
            {
                FirstDownlinkRate => 53,
                FirstDownlinkRate + 1 => 129,
                _ => MostPayloadBytes,
            };
        }

        // A dwell limit allows what fits in 400 ms, and US915 always keeps to that.
        bool isBrief = hasDwell || Region == LoRaWanRegion.Us915;
        return LoRaRung.SpreadingFactor(UplinkRung(rate)) switch
        {
            8 => isBrief ? 125 : MostPayloadBytes,
            9 => isBrief ? 53 : 115,
            10 when isBrief => 11,
            10 when Region == LoRaWanRegion.As923 => 115,
            _ => isBrief ? 0 : 51,
        };
    }

    /// <summary>
    /// The power at the socket for an index of the region's table, in which each step is 2 dB less. LoRaMac-node leaves any further limit
    /// to the chip's driver. Here the plan's holds, so TxParamSetupReq cannot raise the power above what the region allows the antenna.
    /// </summary>
    public int PowerDbm(int index, int rate, int eirpDbm)
    {
        // The offset makes the cast round down.
        int dbm = (int)(eirpDbm - 2 * index - settings.AntennaGainDb + 1000) - 1000;
        if (Region == LoRaWanRegion.Us915)
        {
            // Its table is of the power at the socket. Narrow channels always have the limit of a node on a gateway's eight.
            // LoRaMac-node gives them full power while 50 are on, as they are for a join.
            int strongest = rate > FastestNarrowRate ? StrongestWideIndex : StrongestNarrowIndex;
            dbm = UsualEirpDbm - 2 * (index < strongest ? strongest : index);
        }

        return Clamp(dbm, PowerAmplifier.MinDbm, settings.Carrier.MaxPowerDbm);
    }

    private static int Clamp(int value, int least, int most) => value < least ? least : value > most ? most : value;
}
