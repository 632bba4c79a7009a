using System.Text.Json;
using HarvestNode.Scenarios.Boards;
using HarvestNode.Scenarios.Stores;

namespace HarvestNode.Scenarios;

/// <summary>Reads the <c>board</c> and <c>store</c> sections: a preset, with any of its figures changed.</summary>
internal sealed class BoardSection(JsonPlace? section)
{
    private const double Largest = 1e6;
    private const double MostVolts = 1000;

    /// <summary>An emptied cell carries a node again once its voltage has recovered to this share of the empty one.</summary>
    private const double RecoveredShare = 1.01;

    /// <summary>What an ADC's readings are taken to scatter by on a board whose preset does not say.</summary>
    private const double UsualAdcNoiseVolts = 0.02;

    /// <summary>About one step of its converter.</summary>
    private const double Max17048NoiseVolts = 0.001;

    /// <summary>The preset's name if it is that of a stock board, whose pins then go with it.</summary>
    public string? StockName => PresetName is { } name && StockBoards.All.ContainsKey(name) ? name : null;

    private string? PresetName => section?.Optional("preset")?.Choice(["bench", "reference", .. StockBoards.All.Keys]);

    /// <param name="root">The scenario.</param>
    /// <param name="limits">Its <c>node</c> section.</param>
    public BoardSettings Read(JsonPlace root, NodeLimits limits)
    {
        section?.Only(
            "preset", "full_v", "restart_v", "brown_out_v", "leakage_ohm", "awake_w", "boot_w", "boot_s", "wake_s",
            "light_sleep_w", "deep_sleep_w", "solve_s_per_work", "draw_scale", "burst_j",
            "reserve_j", "outage_s", "window_epochs", "epoch_s", "gauge", "gauge_noise_v", "divider_ratio", "rtc");
        BoardSettings preset = PresetName switch
        {
            null or "bench" => new BoardSettings(),
            "reference" => BoardSettings.Reference,
            var stock => StockBoards.All[stock],
        };
        BoardSettings board = WithStore(WithGauge(WithCosts(preset)), root, limits) with { IdleWatts = limits.IdlePowerWatts };
        if (section is not null)
        {
            RequireRoomInStore(board, section);
        }

        return board;
    }

    private static void RequireRoomInStore(BoardSettings board, JsonPlace place)
    {
        if (board.ReserveJoules >= board.StorageJoules)
        {
            throw place.Fault($"reserve_j must be less than the store's {board.StorageJoules} J, or the node could never send");
        }

        if (!board.HasStore && (board.BrownOutVolts > 0 || board.RestartVolts > 0 || double.IsFinite(board.LeakageOhms)))
        {
            throw place.Fault("voltages and leakage need a store: set node.storage_j");
        }
    }

    private static string? VoltageObjection(BoardSettings board)
    {
        StoreKind? kind = board.Store?.Kind;
        if (board.BrownOutVolts > board.RestartVolts || board.RestartVolts >= board.FullVolts)
        {
            return $"needs brown_out_v ≤ restart_v < full_v, and they are {board.BrownOutVolts}, {board.RestartVolts} and "
                + $"{board.FullVolts} V{(kind is null ? "" : $" for this board with a {kind.Name} store")}";
        }

        return kind is not null && (board.BrownOutVolts < kind.EmptyVolts || board.FullVolts > kind.FullVolts)
            ? $"a {kind.Name} store rests between {kind.EmptyVolts} and {kind.FullVolts} V, and brown_out_v and full_v must lie within that"
            : null;
    }

    // The size may come from the store's label, from node.storage_j, or else from the preset.
    private static StoreSettings? ReadStore(BoardSettings preset, JsonPlace root, bool hasJoules)
    {
        if (root.Optional("store") is not { } given)
        {
            return hasJoules && preset.Store is { } usual ? new StoreSettings(usual.Kind) : preset.Store;
        }

        StoreSettings store = StoreSettings.Read(given, preset.Store?.Kind ?? StoreKind.Supercapacitor);
        if (store.HasSize && hasJoules)
        {
            throw root.Required("node").Required("storage_j").Fault("the \"store\" section gives the size already. Leave out one of them");
        }

        if (!store.HasSize && !hasJoules)
        {
            throw given.Fault(store.Kind.IsBattery ? "needs a size: \"mah\"" : "needs a size: \"farads\" or \"mah\"");
        }

        return store;
    }

    private BoardSettings WithStore(BoardSettings preset, JsonPlace root, NodeLimits limits)
    {
        bool hasJoules = limits.StorageJoules < NodeLimits.Unlimited;
        StoreSettings? store = ReadStore(preset, root, hasJoules);
        StoreKind kind = store?.Kind ?? StoreKind.Supercapacitor;
        double brownOutVolts = Number("brown_out_v", most: MostVolts) ?? Math.Max(preset.BrownOutVolts, kind.EmptyVolts);
        double usualRestartVolts = Math.Max(preset.RestartVolts, RecoveredShare * kind.EmptyVolts);
        BoardSettings board = preset with
        {
            Store = store,
            StorageJoules = hasJoules ? limits.StorageJoules : preset.StorageJoules,
            FullVolts = Number("full_v", most: MostVolts) ?? Math.Min(preset.FullVolts, kind.FullVolts),
            RestartVolts = Number("restart_v", most: MostVolts) ?? Math.Max(usualRestartVolts, brownOutVolts),
            BrownOutVolts = brownOutVolts,
        };
        if (VoltageObjection(board) is { } objection)
        {
            throw (section ?? root.Required("store")).Fault(objection);
        }

        board = store?.Fit(board) ?? board;
        return board with { LeakageOhms = Number("leakage_ohm", 1, 1e18) ?? board.LeakageOhms };
    }

    private BoardSettings WithCosts(BoardSettings preset) => preset with
    {
        AwakeWatts = Number("awake_w") ?? preset.AwakeWatts,
        BootWatts = Number("boot_w") ?? preset.BootWatts,
        BootSeconds = Number("boot_s", most: 600) ?? preset.BootSeconds,
        WakeSeconds = Number("wake_s", most: 600) ?? preset.WakeSeconds,
        LightSleepWatts = Number("light_sleep_w") ?? preset.LightSleepWatts,
        DeepSleepWatts = Number("deep_sleep_w") ?? preset.DeepSleepWatts,
        SecondsPerWork = Number("solve_s_per_work", most: 1) ?? preset.SecondsPerWork,
        DrawScale = Number("draw_scale", 0.01, 100) ?? preset.DrawScale,
        BurstJoules = Number("burst_j"),
        ReserveJoules = Number("reserve_j"),
        OutageSeconds = Number("outage_s", most: 1e9) ?? preset.OutageSeconds,
        WindowEpochs = section?.Optional("window_epochs")?.Integer(2, 20_000),
        EpochSeconds = Number("epoch_s", 1, 3600) ?? preset.EpochSeconds,
        HasRealTimeClock = section?.Optional("rtc")?.Boolean() ?? preset.HasRealTimeClock,
    };

    private BoardSettings WithGauge(BoardSettings preset)
    {
        GaugeKind? gauge = section?.Optional("gauge") switch
        {
            null => preset.Gauge,
            { Element.ValueKind: JsonValueKind.String } name =>
                Enum.Parse<GaugeKind>(name.Choice("none", "ina228", "adc", "max17048"), ignoreCase: true),
            var isFitted => isFitted.Boolean() ? preset.Gauge ?? GaugeKind.Ina228 : GaugeKind.None,
        };
        double usualNoiseVolts = gauge switch
        {
            _ when gauge == preset.Gauge => preset.GaugeNoiseVolts,
            GaugeKind.Adc => UsualAdcNoiseVolts,
            GaugeKind.Max17048 => Max17048NoiseVolts,
            _ => 0,
        };
        return preset with
        {
            Gauge = gauge,
            GaugeNoiseVolts = Number("gauge_noise_v", most: 1) ?? usualNoiseVolts,
            DividerRatio = Number("divider_ratio", 1, 1000) ?? preset.DividerRatio,
        };
    }

    private double? Number(string key, double least = 0, double most = Largest) => section?.Optional(key)?.Number(least, most);
}
