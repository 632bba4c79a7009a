using HarvestNode.Node.Lines;
using HarvestNode.Radios.Air;
using HarvestNode.Simulation.Air;
using HarvestNode.Simulation.Channels;
using HarvestNode.Simulation.Results;

namespace HarvestNode.Simulation.Board;

/// <summary>
/// The radio that the node's loop sees. It hands each burst to a real driver or to <see cref="WholeBursts"/>, and enters what was sent in
/// the run's accounts. It does so even if the power goes, while the node then never journals the burst.
/// </summary>
internal sealed class SimulatedRadio : IRadio
{
    private readonly SimulatedBoard board;
    private readonly World world;
    private readonly DutyCycleLimiter limiter;
    private readonly RunAccounts accounts;
    private readonly IRadio? driver;
    private readonly WholeBursts wholeBursts;
    private readonly BurstLosses? losses;
    private readonly FrameTap? tap;

    /// <param name="driver">A real radio on chip models, the console radio, or null.</param>
    public SimulatedRadio(SimulatedBoard board, World world, DutyCycleLimiter limiter, RunAccounts accounts, IRadio? driver)
    {
        (this.board, this.world, this.limiter, this.accounts, this.driver) = (board, world, limiter, accounts, driver);
        wholeBursts = new WholeBursts(board, world, limiter, driver as ConsoleRadio);

        // A framed radio has simulated receivers, which decide on its frames and count them.
        if (driver is not FramedRadio)
        {
            losses = new BurstLosses(world, accounts);
            tap = accounts.Messages is { } messages ? new FrameTap(messages, losses, board.Supply, world.Plan.Channel.ReceiverCount) : null;
        }
    }

    public IAirTime? AirTime => limiter.Limit < 1 ? limiter : null;

    public void Send(SetPoint setPoint, IPayloads payloads, BurstResult result)
    {
        double startSeconds = board.Powered().Seconds;
        accounts.Bulk.BeginBurst(payloads);
        accounts.Bursts.IsSending = true;
        try
        {
            Transmit(setPoint, tap?.Begin(setPoint, payloads) ?? payloads, result);
        }
        finally
        {
            board.RadioLoad = default;
            accounts.Bursts.IsSending = false;
            double[]? sentBits = accounts.Messages is null ? EndBulk(setPoint, startSeconds, payloads, result) : MessageBits(result);
            if (sentBits is not null)
            {
                accounts.Bursts.Add(setPoint, startSeconds, sentBits);
            }
        }

        board.Powered();
    }

    public void PowerDown() => driver?.PowerDown();

    private static double[]? MessageBits(BurstResult result) =>
        Array.Exists(result.SentBytes, bytes => bytes > 0) ? Array.ConvertAll(result.SentBytes, bytes => 8.0 * bytes) : null;

    private void Transmit(SetPoint setPoint, IPayloads payloads, BurstResult result)
    {
        double watts = world.Plan.DrawWatts(setPoint) * world.Truth.RadioScale;
        if (driver is null or ConsoleRadio)
        {
            wholeBursts.Send(setPoint, payloads, result, watts);
            return;
        }

        // A mode under a duty limit is mostly silence. The driver sends at full speed and returns, and the loop sleeps the rest.
        double duty = limiter.Limit;
        double chargedSeconds = world.Plan.IsPaperProfile ? PaperSeconds(setPoint) : double.PositiveInfinity;
        board.RadioLoad = (watts / duty, board.Seconds + chargedSeconds * duty);
        driver.Send(setPoint, payloads, result);
    }

    // The paper's budget knows no frames, so it pays for the set-point's time and no more.
    private double PaperSeconds(SetPoint setPoint)
    {
        double watts = world.Plan.DrawWatts(setPoint);
        double affordable = watts > 0 && !board.Supply.HasEnded ? board.Supply.Store.Joules / watts : 0;
        double needed = WholeBursts.NeededSeconds(setPoint, mode: null);
        return Math.Min(Math.Min(setPoint.DurationSeconds, needed), affordable);
    }

    private double[]? EndBulk(SetPoint setPoint, double startSeconds, IPayloads payloads, BurstResult result)
    {
        for (int receiver = 0; receiver < BulkAccount.Receivers; receiver++)
        {
            losses?.SendBulk(setPoint, receiver, payloads.SentBytes(receiver), startSeconds, board.Seconds - startSeconds);
        }

        return accounts.Bulk.EndBurst(startSeconds, payloads, result);
    }
}
