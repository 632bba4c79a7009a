using HarvestNode.Field.Gateway;

namespace HarvestNode.Tool.Commands.Collecting;

/// <summary>What <c>gateway</c> prints at its end.</summary>
internal static class GatewayOutput
{
    /// <summary>Says what went wrong in the run as a whole, if anything did.</summary>
    /// <returns>The exit code.</returns>
    public static int Conclude(Terminal terminal, GatewaySettings settings, GatewayTotals totals)
    {
        if (totals.AcceptedFrames == 0 && totals.ForgedFrames + totals.ForeignFrames > 0)
        {
            bool needsJoin = settings.FramesFiles.Count > 0 && settings.Nodes.Any(node => node.Keys is { HasSession: false });
            terminal.Warn("no frame was accepted. Are these the keys that the node's plan was made with?"
                + (needsJoin ? " The frames must also include the node's join." : ""));
        }

        if (totals.UnpublishedMessages == 0 || settings.Broker is null)
        {
            return ExitCode.Done;
        }

        string fate = settings.StatePath is { } folder ? $"They wait in {folder} for the next run" : "--state would have kept them";
        terminal.Fail($"{settings.Broker}: {totals.UnpublishedMessages} messages are not published. {fate}");
        return ExitCode.Failure;
    }

    public static void Print(Terminal terminal, GatewayTotals totals)
    {
        if (totals.Streams.Count > 0)
        {
            terminal.Table(["Stream", "Messages"], totals.Streams.Select(stream => new[] { stream.Name, $"{stream.Messages:N0}" }));
            terminal.Line();
        }

        (string Name, long Count)[] always =
        [
            ("Nodes heard", totals.Nodes.Count(node => node.Frames > 0)),
            ("Frames accepted", totals.AcceptedFrames),
            ("Frames rejected", totals.RejectedFrames),
        ];
        (string Name, long Count)[] ifAny =
        [
            ("… forged", totals.ForgedFrames),
            ("… foreign", totals.ForeignFrames),
            ("… replayed", totals.ReplayedFrames),
            ("… malformed", totals.MalformedFrames),
            ("Join requests", totals.JoinRequests),
            ("Frames heard twice", totals.RepeatedFrames),
            ("Messages sent twice", totals.RepeatedMessages),
            ("Bulk bytes", totals.BulkBytes),
            ("Bad lines", totals.BadLines),
            ("Messages in the outbox", totals.UnpublishedMessages),
        ];
        terminal.Table(
            ["", "Count"], always.Concat(ifAny.Where(row => row.Count > 0)).Select(row => new[] { row.Name, $"{row.Count:N0}" }));
    }
}
