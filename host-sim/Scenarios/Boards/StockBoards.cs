using HarvestNode.Scenarios.Stores;

namespace HarvestNode.Scenarios.Boards;

/// <summary>The power figures of boards that can be bought, each on a small LiPo cell.</summary>
/// <remarks>
/// "ropg" is github.com/ropg/heltec_esp32_lora_v3, which also keeps Heltec's schematic and datasheet. A numbered topic is at
/// forum.seeedstudio.com/t/NUMBER. Boots and wakes are taken to last as long as the reference node's.
/// <para>
/// The figures for sleep assume that a resistor holds the radio's select line. Without one the SX1262 wakes, and takes 1.6 mA
/// (github.com/beegee-tokyo/SX126x-Arduino/issues/13). Heltec's schematic has 10 kΩ there, on the radio's reset, and on the switches of
/// the divider and the display. V3.2's schematic was not checked, and the XIAO's resistors are unconfirmed.
/// </para>
/// <para>
/// Both boards have a 1.8 V TCXO, and switch the antenna with DIO2. So say the variant files of Meshtastic, and of MeshCore for the XIAO.
/// </para>
/// <para>
/// Their own chargers work only from USB: Heltec's at 500 mA and the XIAO's at 50 mA, both up to 4.2 V. For frost, the manual suggests
/// e-peas's AEM10900. With a 10 kΩ NTC it is reported to charge only from 0 to 45 °C. Its datasheet says which panels it takes.
/// </para>
/// </remarks>
internal static class StockBoards
{
    /// <summary>A LiPo cell's mean, at which the makers and users measure currents.</summary>
    private const double CellVolts = 3.8;

    /// <summary>Heltec's regulator, a CE6260, is linear. So the cell gives every ampere that the rail does.</summary>
    private const double HeltecWattsPerRailAmp = CellVolts;

    /// <summary>Seeed's is a buck converter, an SGM6029, which is rated at 90% (topic 280201).</summary>
    private const double XiaoWattsPerRailAmp = 3.3 / 0.9;

    /// <summary>The ESP32-S3's datasheet gives 51 to 66 mA on the rail at 240 MHz.</summary>
    private const double AwakeAmps = 0.066;

    /// <summary>An estimate, which adds 10 mA for reading the flash.</summary>
    private const double BootAmps = 0.076;

    /// <summary>
    /// From the cell. Seeed's wiki gives this for the XIAO. MeshCore's Heltec repeaters take this much more than in deep sleep
    /// (its pull requests 1080 and 1107).
    /// </summary>
    private const double LightSleepAmps = 0.002;

    /// <summary>Measured by ropg, who finds 147 µA when a pin may wake the board. Heltec gives 15 µA.</summary>
    private const double HeltecDeepSleepAmps = 24e-6;

    /// <summary>
    /// The XIAO takes 16 µA, the Wio-SX1262 2 µA and the user's divider 2 µA. Users measure 12 to 30 µA, and Seeed gives 14 µA
    /// (topics 276444, 292361 and 294956). From a cell of 3.3 V or less it takes 300 µA (topic 284207).
    /// </summary>
    private const double XiaoDeepSleepAmps = 20e-6;

    /// <summary>
    /// An estimate for the cell's protection and a harvesting charger, which neither board includes. A BQ25504 takes 0.5 µA (SLUSAH0),
    /// but a breakout's LED 200 µA (hackaday.io/project/158837). So does a BQ25185 in weak light (thread 1578006 on TI's forum).
    /// </summary>
    private const double AddedAmps = 4e-6;

    /// <summary>An estimate of the scatter at the ADC's pin, after the driver's averaging.</summary>
    private const double TapNoiseVolts = 0.003;

    /// <summary>
    /// The divider is the board's own 390 and 100 kΩ. GPIO 37 connects it when low up to V3.1, and when high on V3.2
    /// (Meshtastic's pull request 5196).
    /// </summary>
    public static BoardSettings HeltecV3 { get; } = OnACell(HeltecWattsPerRailAmp, HeltecDeepSleepAmps, dividerRatio: 4.9);

    /// <summary>The divider is the user's two resistors of 1 MΩ.</summary>
    public static BoardSettings XiaoS3 { get; } = OnACell(XiaoWattsPerRailAmp, XiaoDeepSleepAmps, dividerRatio: 2);

    /// <summary>By the name that <c>board.preset</c> and <c>pins.preset</c> share.</summary>
    public static IReadOnlyDictionary<string, BoardSettings> All { get; } = new Dictionary<string, BoardSettings>
    {
        [BoardPreset.HeltecV3.Name] = HeltecV3,
        [BoardPreset.XiaoS3.Name] = XiaoS3,
    };

    /// <param name="name">The stock board's, or null for any other board.</param>
    /// <param name="board">Its figures, as the scenario has changed them.</param>
    public static RadioSupply SupplyOf(string? name, BoardSettings board) => name is null
        ? RadioSupply.Reference
        : new RadioSupply(board.AwakeWatts, name == BoardPreset.HeltecV3.Name ? HeltecWattsPerRailAmp : XiaoWattsPerRailAmp);

    private static BoardSettings OnACell(double wattsPerRailAmp, double deepSleepAmps, double dividerRatio) => BoardSettings.Reference with
    {
        Store = new StoreSettings(StoreKind.LiPo, Coulombs: 100 * StoreSettings.CoulombsPerMilliampHour),
        FullVolts = 4.2,

        // Neither board has a supervisor, so these are estimates: the processor's 3.0 V and the regulator's drop.
        // A store's own empty voltage holds if it is higher, as a LiPo's is.
        BrownOutVolts = 3.1,
        RestartVolts = 3.15,
        AwakeWatts = AwakeAmps * wattsPerRailAmp,
        BootWatts = BootAmps * wattsPerRailAmp,
        LightSleepWatts = LightSleepAmps * CellVolts,
        DeepSleepWatts = (deepSleepAmps + AddedAmps) * CellVolts,
        Gauge = GaugeKind.Adc,
        GaugeNoiseVolts = TapNoiseVolts * dividerRatio,
        DividerRatio = dividerRatio,
        HasRealTimeClock = false,
    };
}
