using HarvestNode.Core.Numerics;
using HarvestNode.Node.Journals;
using HarvestNode.Node.Lines;
using HarvestNode.Node.Planning;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;
using HarvestNode.Node.State;

namespace HarvestNode.Node.Loop;

/// <summary>
/// Fills in the energy side of the situation. The node reckons its store by subtracting what it has spent, and any gauge corrects that.
/// In the paper's profile the store is a budget instead: the forecast so far, less the bursts sent.
/// </summary>
internal sealed class EnergyMeter(Plan plan, IGauge? gauge, NodeState state, Situation situation, LineWriter lines)
{
    private readonly BoardFigures board = plan.Board;
    private readonly JournalRecord record = state.Record;
    private readonly StoreFilter filter = new(plan.Board, state);
    private double meteredWatts;

    /// <summary>Whether the gauge tells all, so that there is nothing to reckon.</summary>
    private bool IsGaugeExact => board.MetersHarvest && board.GaugeNoiseVolts == 0;

    /// <summary>Whether a reading just after a burst would be from before it, so that the burst would look free.</summary>
    private bool GaugeLags => 0 < board.GaugeLagSeconds && !plan.IsPaperProfile;

    private double ReadJoules => board.StoreJoules(situation.StoreVolts);

    /// <summary>False when the gauge does not answer, or gives no finite numbers. Without a gauge both values are zero.</summary>
    public static bool TryRead(IGauge? gauge, out double volts, out double watts)
    {
        volts = watts = 0;
        return gauge == null || (gauge.TryRead(out volts, out watts) && Real.IsFinite(volts + watts));
    }

    /// <summary>
    /// Measures the store at the start of a wake, and the harvest since the last one. After a failure of the gauge both read zero.
    /// </summary>
    /// <param name="wakeShare">The share of a full wake's usual time that passed before the journal could count it.</param>
    public bool TryMeasureAtWake(double wakeShare = 1)
    {
        state.ReckonedCostJoules -= wakeShare * board.WakeSeconds * board.AwakeWatts;
        bool isUsable = TryTakeReading();
        bool isStale = isUsable && MayPredateLastBurst();
        if (isStale)
        {
            SubtractCosts();
        }
        else if (isUsable)
        {
            double seconds = state.Interrupted ? 0 : Real.Max(0, situation.NowSeconds - state.MeasuredSeconds);
            state.MeasuredSeconds = situation.NowSeconds;
            UpdateStore(seconds, CountHarvest(seconds));
        }

        situation.HarvestWatts = isUsable ? state.HarvestWatts : 0;
        situation.HarvestedJoules = state.HarvestedJoules;

        // The journal keeps the gauge's own word where there is one.
        bool hasReading = gauge != null && !plan.IsPaperProfile && !isStale;
        RecordWake(hasReading ? ReadJoules : situation.StoreJoules);
        return isUsable;
    }

    public bool TryMeasureAfterBurst()
    {
        if (GaugeLags)
        {
            record[JournalField.StoreAfterMicrovolts] = 0;
            SubtractCosts();
            return true;
        }

        bool isUsable = TryTakeReading();
        if (isUsable)
        {
            UpdateStore(seconds: 0, meteredJoules: 0);
        }

        return isUsable;
    }

    /// <summary>Takes this long an idle draw from the reckoned store. Without a gauge it adds the forecast's harvest.</summary>
    public void Reckon(double harvestJoules, double seconds) =>
        state.ReckonedJoules += (gauge == null ? harvestJoules : 0) - board.SleepingWatts * seconds;

    /// <summary>A board that has just got power is at its restart voltage at least, and nothing more is known.</summary>
    public void RestartReckoning()
    {
        state.ReckonedJoules = board.StoreJoules(board.RestartVolts);
        state.ReckonedCostJoules = CostJoules();
        state.Filter.Variance = 0;
    }

    // After an interruption there may be no reckoning to go by.
    private bool MayPredateLastBurst()
    {
        double seconds = situation.NowSeconds - state.RadioFreeSeconds;
        return GaugeLags && !state.Interrupted && 0 <= seconds && seconds < board.BurstSeconds + board.GaugeLagSeconds;
    }

    // The reckoning is left as it is, so that the next reading is weighed against all the costs since the last one.
    private void SubtractCosts()
    {
        situation.StoreJoules = Real.Max(0, state.ReckonedJoules - (CostJoules() - state.ReckonedCostJoules));
        situation.RadioJoules = state.RadioJoules;
    }

    private bool TryTakeReading()
    {
        bool failed = !TryRead(gauge, out double volts, out double watts);
        if (failed)
        {
            record.Fault(NodeEvents.GaugeFailed, "the gauge does not answer", lines);
            situation.StoreJoules = volts = watts = 0;
        }

        meteredWatts = Real.Max(0, watts);
        situation.StoreVolts = volts;
        situation.RadioJoules = state.RadioJoules;
        record.SetMicro(JournalField.StoreAfterMicrovolts, volts);

        // The paper's budget does not depend on the gauge.
        return !failed || plan.IsPaperProfile;
    }

    // Returns what the gauge has metered in this time, by the trapezoid rule. A harvest that is inferred is left to the filter.
    private double CountHarvest(double seconds)
    {
        double meteredJoules = board.MetersHarvest ? (state.HarvestWatts + meteredWatts) / 2 * seconds : 0;
        state.HarvestedJoules = gauge == null ? situation.ForecastJoules : state.HarvestedJoules + meteredJoules;
        if (!board.InfersHarvest)
        {
            state.HarvestWatts = meteredWatts;
        }

        return meteredJoules;
    }

    private void UpdateStore(double seconds, double meteredJoules)
    {
        if (plan.IsPaperProfile)
        {
            situation.StoreJoules = Real.Max(0, situation.ForecastJoules - state.RadioJoules);
        }
        else if (IsGaugeExact)
        {
            situation.StoreJoules = ReadJoules;
        }
        else
        {
            CorrectReckoning(seconds, meteredJoules);
            situation.StoreJoules = state.ReckonedJoules;
        }

        situation.StoreSigmaJoules = filter.SigmaJoules;
    }

    private void CorrectReckoning(double seconds, double meteredJoules)
    {
        double spentJoules = CostJoules() - state.ReckonedCostJoules;
        state.ReckonedCostJoules += spentJoules;
        state.ReckonedJoules -= spentJoules;
        bool isFirstReading = state.Filter.Variance == 0 && state.Interrupted;
        if (gauge == null)
        {
            state.ReckonedJoules = Real.Clamp(state.ReckonedJoules, 0, board.CapacityJoules);
        }
        else if (isFirstReading)
        {
            filter.Begin(ReadJoules);
        }
        else
        {
            double gainJoules = filter.Correct(ReadJoules, spentJoules, seconds, meteredJoules);
            state.HarvestedJoules += board.InfersHarvest ? filter.Harvest(gainJoules, seconds) : 0;
        }
    }

    private void RecordWake(double storeJoules)
    {
        record.SetMicro(JournalField.StoreBeforeMicrovolts, situation.StoreVolts);
        record.SetMicro(JournalField.StoreMicrojoules, storeJoules);
        record.SetMicro(JournalField.PlannedStoreMicrojoules, situation.StoreJoules);
        record.SetMicro(JournalField.HarvestMicrowatts, situation.HarvestWatts);
        record.SetMicro(JournalField.HarvestedMicrojoules, state.HarvestedJoules);
    }

    // All that the run has spent by the plan's figures, apart from deep sleep and leakage.
    private double CostJoules() =>
        state.RadioJoules + MessageIntake.TakenJoules(plan, record) + record[JournalField.Boots] * board.BootJoules
        + record[JournalField.AwakeMilliseconds] / 1e3 * board.AwakeWatts
        + record[JournalField.LightSleepMilliseconds] / 1e3 * board.LightSleepWatts;
}
