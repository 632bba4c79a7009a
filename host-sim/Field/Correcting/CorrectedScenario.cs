using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using HarvestNode.Field.Fitting;
using HarvestNode.Field.Reading;
using HarvestNode.Node.Plans;
using HarvestNode.Scenarios;
using HarvestNode.Weather;

namespace HarvestNode.Field.Correcting;

/// <summary>The scenario of a trial, with every figure that the logs determine in place of the planned one.</summary>
public sealed class CorrectedScenario
{
    /// <summary>Fewer packets say little about a fading channel.</summary>
    private const int FewestPackets = 10;

    /// <summary>A log prints its plan's figures rounded. Within this share they are the scenario's.</summary>
    private const double RoundingShare = 1e-6;

    /// <summary>What the reference preset drew in release 1. A node of that time has these in its plan and its log.</summary>
    private const double Release1AwakeWatts = 0.15, Release1BootWatts = 0.2;

    private static readonly JsonDocumentOptions Lenient = new() { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true };
    private static readonly JsonSerializerOptions Readable =
        new() { WriteIndented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private readonly JsonObject root;

    public CorrectedScenario(Scenario planned, FieldTrial trial)
    {
        BoardSettings board = AsFlashed(planned, trial.Run.Figures);
        RefuseAnotherPlans(planned, board, trial);
        root = JsonNode.Parse(planned.Root.Element.GetRawText(), documentOptions: Lenient)!.AsObject();
        NodeFit fit = trial.Fit;
        CorrectStore(board, fit.CapacitanceF.Factor);
        CorrectIdleDraw(board, fit.IdleW);
        CorrectHarvest(planned, fit.HarvestScale.Factor);
        Scale("board", "draw_scale", board.DrawScale, fit.BurstJ.Factor);
        Scale("board", "burst_j", board.BurstJoules ?? 0, fit.BurstJ.Factor);
        CorrectWaking("boot_w", planned.Board.BootWatts, board.BootWatts * fit.WakeJ.SignificantFactor);
        CorrectWaking("awake_w", planned.Board.AwakeWatts, board.AwakeWatts * fit.WakeJ.SignificantFactor);
        if (trial.SelfTest.SecondsPerWork is double seconds)
        {
            Set("board", "solve_s_per_work", board.SecondsPerWork, seconds);
        }

        CorrectPathLosses(trial.Receivers);
        KeepTheSimulatedTruth(fit);

        // A correction can break a rule, as when the store shrinks below the reserve. Better to say so now than at the next plan.
        Scenario = Scenario.Read(JsonPlace.Parse($"{planned.Root.File} as corrected", JsonSerializer.SerializeToUtf8Bytes(root, Readable)));
    }

    public Scenario Scenario { get; }

    public List<Change> Changes { get; } = [];

    public void Write(string path) => OutputFile.WriteText(path, output => output.WriteLine(root.ToJsonString(Readable)));

    /// <summary>The scenario's board, with release 1's draws where the scenario leaves them to the preset and the log has those.</summary>
    private static BoardSettings AsFlashed(Scenario planned, BoardFigures? logged)
    {
        BoardSettings board = planned.Board;
        if (logged is null || planned.Root.Optional("board") is not { } section || section.Optional("preset")?.Text() != "reference")
        {
            return board;
        }

        bool hasOldAwake = section.Optional("awake_w") is null && !Differs(logged.AwakeWatts, Release1AwakeWatts + board.IdleWatts);
        bool hasOldBoot = section.Optional("boot_w") is null
            && !Differs(logged.BootJoules, board.BootSeconds * (Release1BootWatts + board.IdleWatts));
        return board with
        {
            AwakeWatts = hasOldAwake ? Release1AwakeWatts : board.AwakeWatts,
            BootWatts = hasOldBoot && board.BootSeconds > 0 ? Release1BootWatts : board.BootWatts,
        };
    }

    private static bool Differs(double logged, double given) => Math.Abs(logged - given) > RoundingShare * given;

    /// <summary>
    /// The fit gives factors on the plan's figures, so a scenario with other figures, or one corrected already, would go wrong.
    /// </summary>
    private static void RefuseAnotherPlans(Scenario planned, BoardSettings board, FieldTrial trial)
    {
        (string Name, double? Logged, double Given)[] figures =
        [
            ("capacitance", trial.Run.Figures?.CapacitanceFarads, board.CapacitanceFarads),
            ("sleep draw", trial.Run.Figures?.DeepSleepWatts, board.DeepSleepWatts + board.IdleWatts),
            ("leakage", trial.Run.Figures?.LeakageWatts, board.LeakageWatts),
            ("awake draw", trial.Run.Figures?.AwakeWatts, board.AwakeWatts + board.IdleWatts),
            ("number of streams", trial.Run.Wakes.Count > 0 ? trial.Streams.Count : null, planned.Messages.Count),
            ("number of receivers", trial.Run.KnowsStreams ? trial.Run.ReceiverCount : null, planned.Channel.ReceiverCount),
        ];
        foreach ((string name, double? logged, double given) in figures)
        {
            if (logged is double known && Differs(known, given))
            {
                throw new InputException(
                    planned.Root.File,
                    $"is not the scenario that the node ran: its {name} is {given:G6}, and the log's plan has {known:G6}");
            }
        }
    }

    private void CorrectStore(BoardSettings board, double factor)
    {
        if (board.Store is { HasSize: true })
        {
            Scale("store", "farads", (double?)root["store"]?["farads"] ?? 0, factor);
            Scale("store", "mah", (double?)root["store"]?["mah"] ?? 0, factor);
        }
        else
        {
            Scale("node", "storage_j", board.HasStore ? board.StorageJoules : 0, factor);
        }
    }

    // The log cannot part sleep from leakage, so both change alike.
    private void CorrectIdleDraw(BoardSettings board, FittedFigure idle)
    {
        Scale("board", "deep_sleep_w", board.DeepSleepWatts, idle.Factor);
        Scale("board", "leakage_ohm", double.IsFinite(board.LeakageOhms) ? board.LeakageOhms : 0, 1 / idle.Factor);
        Scale("node", "idle_power_w", board.IdleWatts, idle.Factor);
        if (idle is { Planned: 0, Usable: double watts })
        {
            Set("board", "deep_sleep_w", 0, watts);
        }
    }

    // The other figures were fitted with this draw, so it is written whenever the scenario would give another.
    private void CorrectWaking(string key, double givenWatts, double watts)
    {
        if (watts != givenWatts)
        {
            Set("board", key, givenWatts, watts);
        }
    }

    // Shade, dirt and tilt all act like another efficiency.
    private void CorrectHarvest(Scenario planned, double factor)
    {
        Harvester harvester = planned.Harvester;
        if (planned.UsesSky || !planned.ListsHarvest)
        {
            (string key, double value) = harvester.PanelEfficiency * factor <= 1
                ? ("panel_efficiency", harvester.PanelEfficiency)
                : ("panel_area_cm2", harvester.PanelAreaCm2);
            Scale("harvester", key, value, factor);
        }
        else if (factor != 1 && root["arrivals"] is JsonArray rows)
        {
            // A row at time 0 is the first charge, and no harvest.
            foreach (JsonNode row in rows.OfType<JsonNode>().Where(row => (double?)row["time_s"] > 0 && row["energy_j"] is not null))
            {
                row["energy_j"] = Rounded((double)row["energy_j"]! * factor);
            }

            Changes.Add(new Change("arrivals[].energy_j, as a factor", 1, Rounded(factor)));
        }
    }

    private void CorrectPathLosses(IEnumerable<ReceiverTally?> receivers)
    {
        JsonArray losses = root["channel"]!["path_loss_db"]!.AsArray();
        foreach (ReceiverTally? tally in receivers)
        {
            if (tally is { Packets: >= FewestPackets, PathLossDb: double decibels } && tally.Receiver <= losses.Count)
            {
                int at = tally.Receiver - 1;
                var change = new Change($"channel.path_loss_db[{at}]", (double)losses[at]!, Math.Round(decibels, 1));
                Changes.Add(change);
                losses[at] = change.To;
            }
        }
    }

    // A simulated board is stated relative to its plan, and must stay the same board.
    private void KeepTheSimulatedTruth(NodeFit fit)
    {
        (string Key, double Factor)[] scales =
        [
            ("capacitance_scale", fit.CapacitanceF.Factor), ("idle_scale", fit.IdleW.Factor), ("harvest_scale", fit.HarvestScale.Factor),
            ("radio_scale", fit.BurstJ.Factor), ("wake_scale", fit.WakeJ.SignificantFactor),
        ];
        foreach ((string key, double factor) in scales)
        {
            Scale("simulation", key, (double?)root["simulation"]?[key] ?? 0, 1 / factor);
        }
    }

    private void Scale(string section, string key, double planned, double factor)
    {
        if (planned > 0 && factor != 1)
        {
            Set(section, key, planned, planned * factor);
        }
    }

    private void Set(string section, string key, double planned, double value)
    {
        (root[section] ??= new JsonObject())[key] = Rounded(value);
        Changes.Add(new Change($"{section}.{key}", planned, Rounded(value)));
    }

    private static double Rounded(double value) => double.Parse($"{value:G4}", System.Globalization.CultureInfo.InvariantCulture);

    public sealed record Change(string Key, double From, double To);
}
