using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using HarvestNode.Node.Lines;
using HarvestNode.Weather.Links;

namespace HarvestNode.Field.Reading;

/// <summary>Makes a trace of the path losses that receiver boards have logged.</summary>
internal static partial class LinkLog
{
    /// <summary>How long a line lasts when the log says nothing of time.</summary>
    private const double UntimedSeconds = 600;

    public static bool IsLog(ReadOnlySpan<byte> utf8) => utf8.IndexOf(Encoding.ASCII.GetBytes(LineWriter.Prefix)) >= 0;

    /// <param name="path">The file, for messages.</param>
    /// <param name="utf8">The log of one board, or those of several joined.</param>
    /// <param name="receivers">How many the scenario has.</param>
    /// <param name="tell">Takes what was read, and what was left out.</param>
    public static LinkTrace Read(string path, ReadOnlySpan<byte> utf8, int receivers, Action<string> tell)
    {
        void Note(string note) => tell($"{path}: {note}");
        LoggedLoss[] all = OfOneNode([.. Losses(Encoding.UTF8.GetString(utf8))], Note);
        LoggedLoss[][] heard = [.. Enumerable.Range(1, receivers).Select(number => Array.FindAll(all, loss => loss.Receiver == number))];
        if (Array.FindIndex(heard, own => own.Length == 0) is >= 0 and var deaf)
        {
            throw new InputException(
                path, $"holds no sound line with a path loss from receiver {deaf + 1}. Join the logs of all receiver boards in one file");
        }

        if (all.Length - heard.Sum(own => own.Length) is > 0 and var spare)
        {
            Note($"{spare} lines of receivers that the scenario lacks were ignored");
        }

        foreach ((int receiver, LoggedLoss[] own) in heard.Index())
        {
            Note($"receiver {receiver + 1}'s path loss is from {own.Length} lines, with a mean of {own.Average(loss => loss.Db):F1} dB");
        }

        bool isStamped = heard.All(own => own.All(loss => loss.StampSeconds is not null));
        bool hasBoardClock = all.Any(loss => loss.BootSeconds is not null);
        Note((isStamped, hasBoardClock) switch
        {
            (true, _) => "the times are the stamps before the lines",
            (_, true) => "the times are the boards' own, and each boot follows the last at once",
            _ => $"the lines have no times, so each lasts {Units.Seconds(UntimedSeconds)}",
        });
        Note("a log lacks the frames that were not heard, so its deepest fades are missing");
        return new LinkTrace([.. heard.Select(own => isStamped ? ByStamps(own) : ByBoardClock(own))]);
    }

    private static IEnumerable<LoggedLoss> Losses(string log)
    {
        HashSet<(long, long, string)> seen = [];
        string[] texts = log.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
        foreach ((_, string text) in WrappedLines.Join(texts.Select(text => (Number: 0L, text))))
        {
            foreach (ConsoleLine line in ConsoleLine.FindAll(text).Where(line => HasLoss(line) && seen.Add(line.Identity)))
            {
                yield return new LoggedLoss(line, StampIn(text));
            }
        }
    }

    // Release 1's lines have no check.
    private static bool HasLoss(ConsoleLine line) =>
        line.IsPacket && line.Text("check") is null or "ok" && line.Real("path_loss_db") is >= 0 and <= LinkTrace.LargestLossDb;

    private static LoggedLoss[] OfOneNode(LoggedLoss[] losses, Action<string> note)
    {
        var nodes = losses.Select(loss => loss.Address).OfType<string>().CountBy(address => address).ToArray();
        if (nodes.Length < 2)
        {
            return losses;
        }

        string busiest = nodes.MaxBy(node => node.Value).Key;
        note($"of {nodes.Length} nodes, only the one heard most often was taken: {busiest}");
        return Array.FindAll(losses, loss => loss.Address == busiest);
    }

    private static LossSample[] ByStamps(LoggedLoss[] losses) =>
        [.. losses.Select(loss => new LossSample(loss.StampSeconds!.Value, loss.Db))];

    // A boot restarts the board's clock, and nothing tells how long the board was off. The usual step stands in for that.
    private static LossSample[] ByBoardClock(LoggedLoss[] losses)
    {
        double?[] steps = [.. losses.Zip(losses.Skip(1), (last, next) =>
            next.Boot == last.Boot && next.BootSeconds >= last.BootSeconds ? next.BootSeconds - last.BootSeconds : null)];
        double[] known = [.. steps.OfType<double>().Where(step => step > 0).Order()];
        double usualStep = known.Length > 0 ? known[(known.Length - 1) / 2] : UntimedSeconds;
        List<LossSample> samples = [new LossSample(0, losses[0].Db)];
        double seconds = 0;
        foreach ((double? step, LoggedLoss loss) in steps.Zip(losses.Skip(1)))
        {
            seconds += step ?? usualStep;
            samples.Add(new LossSample(seconds, loss.Db));
        }

        return [.. samples];
    }

    private static double? StampIn(string text) =>
        DateTimeOffset.TryParse(LeadingStamp().Match(text).Groups[1].Value, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal,
            out DateTimeOffset stamp)
            ? stamp.ToUnixTimeMilliseconds() / 1000.0
            : null;

    [GeneratedRegex(@"^\W*(\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(\.\d+)?(Z|[-+]\d\d:\d\d)?)")]
    private static partial Regex LeadingStamp();

    private sealed class LoggedLoss(ConsoleLine line, double? stampSeconds)
    {
        public long? Receiver { get; } = line.Integer("receiver");

        public string? Address { get; } = line.Text("address");

        public long Boot { get; } = line.Boot;

        public double? BootSeconds { get; } = line.Integer("t_ms") / 1000.0;

        public double? StampSeconds => stampSeconds;

        public double Db { get; } = line.Real("path_loss_db")!.Value;
    }
}
