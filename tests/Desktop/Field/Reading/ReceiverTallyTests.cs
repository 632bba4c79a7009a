using System.Text.Json;
using HarvestNode.Field.Reading;
using HarvestNode.Tests.Radios.SingleChip;
using HarvestNode.Tests.Support;

namespace HarvestNode.Tests.Field.Reading;

public sealed class ReceiverTallyTests : IDisposable
{
    private readonly Scratch scratch = new();

    [Fact]
    public void CountsEachByteOnceAgainstWhatWasSent()
    {
        // Of 500 bytes, 200 to 300 never come, and a power cut repeats 350 to 400.
        LogBuilder near = new LogBuilder().Packets(0, 100, 120, 0, 100).Packets(0, 100, 124, 300, 350).Packets(0, 50, 122, 450)
            .With(writer => writer.Begin("rx").Add("receiver", 1).AddText("crc", "bad").End());
        JsonElement receivers = Report(near.ToString() + near, new LogBuilder().Packets(1, 25, 139, 0).ToString()).GetProperty("receivers");

        Assert.Equal(
            (3200, 5, 1), (receivers[0].Number("received_bits"), receivers[0].Number("packets"), receivers[0].Number("crc_errors")));
        Assert.Equal(0.2, receivers[0].Number("loss"), 1e-12);
        Assert.Equal((122, 2), (receivers[0].Number("path_loss_db"), receivers[0].Number("path_loss_spread_db")));
        Assert.Equal((0.5, 139), (receivers[1].Number("loss"), receivers[1].Number("path_loss_db")));
    }

    [Fact]
    public void LeavesOutAnEarlierRunAndWarnsOfALaterEnd()
    {
        JsonElement report = Report(new LogBuilder().Packets(0, 250, 60, 0, 250, 500).Packets(0, 250, 130, 240, 490).ToString());
        JsonElement tally = report.GetProperty("receivers")[0];

        Assert.Equal((130, 4000), (tally.Number("path_loss_db"), tally.Number("received_bits")));
        Assert.Equal(0.48, tally.Number("loss"), 1e-12);
        Assert.Equal(2, report.GetProperty("warnings").GetArrayLength());
        Assert.Equal(JsonValueKind.Null, report.GetProperty("receivers")[1].ValueKind);
    }

    [Theory]
    [InlineData(3, 0)]
    [InlineData(5, 0)]
    [InlineData(4, 0, 0, 20)]
    [InlineData(2, 1_000_000)]
    public void AnotherNodesPacketsInALogOfRelease1AreCountedAndDiscardNothing(int after, params int[] foreign)
    {
        int[] own = [0, 100, 200, 300, 400];
        LogBuilder log = new LogBuilder().Packets(0, 100, 120, own[..after]).Packets(0, 20, 60, foreign).Packets(0, 100, 120, own[after..]);
        JsonElement tally = Report(log.ToString()).GetProperty("receivers")[0];

        Assert.Equal((0, 5, 120), (tally.Number("loss"), tally.Number("packets"), tally.Number("path_loss_db")));
        Assert.Equal(foreign.Length, tally.Number("foreign_frames"));
    }

    [Fact]
    public void OfTwoNodesThatABoardServesOneIsCounted()
    {
        LogBuilder log = new LogBuilder().With(writer => Array.ForEach<(uint Address, int Place)>(
            [(72, 0), (72, 100), (73, 0), (72, 200)],
            one => writer.Begin("rx").Add("receiver", 1).AddText("check", "ok").AddHex("address", one.Address)
                .Add("counter", one.Place).Add("seq", one.Place).Add("bytes", 100).End()));
        JsonElement report = Report(log.ToString()), tally = report.GetProperty("receivers")[0];

        Assert.Equal((2400, 1), (tally.Number("received_bits"), tally.Number("foreign_frames")));
        Assert.Contains("only 00000048 is counted", report.GetProperty("warnings").GetRawText(), StringComparison.Ordinal);
    }

    [Fact]
    public void AReceiverFlashedAgainDoesNotMixItsTwoTrials()
    {
        LogBuilder first = new LogBuilder().Packets(0, 100, 60, 0, 100, 200, 300, 400);
        LogBuilder second = new LogBuilder().Packets(0, 50, 130, 0, 50);
        JsonElement report = Report($"{first}{second}", new LogBuilder().With(writer => writer.Begin("boot").End()).ToString());
        JsonElement tally = report.GetProperty("receivers")[0];

        Assert.Equal((130, 800), (tally.Number("path_loss_db"), tally.Number("received_bits")));
        Assert.Contains("holds no packet for receiver 2", report.GetProperty("warnings").GetRawText(), StringComparison.Ordinal);
    }

    [Fact]
    public void FindsTheChannelInWhatTheFirmwaresReceiverPrints()
    {
        var bench = new SingleChipBench(firstLossDb: 112, secondLossDb: 133);
        bench.Buses.Advance(2_000_000);
        bench.Send(bench.Fastest(1), 1000);

        ReceiverTally tally =
            ReceiverTally.Of(1, [.. bench.Receive(1).Select(LoggedPacket.In)], new JournalRun(null, null, []), [], keys: null)!;

        Assert.Equal(8000, tally.ReceivedBits);
        Assert.Equal(133, tally.PathLossDb!.Value, 0.5);
    }

    public void Dispose() => scratch.Dispose();

    private JsonElement Report(params string[] receiverLogs) => Cli.Json(
    [
        "field", scratch.Write("node.log", new LogBuilder().Journal(5).ToString()),
        .. receiverLogs.SelectMany((log, at) => new[] { "--receiver-log", scratch.Write($"receiver{at}.log", log) }),
    ]);
}
