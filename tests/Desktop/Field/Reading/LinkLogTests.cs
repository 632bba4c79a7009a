using System.Text;
using HarvestNode.Field.Reading;
using HarvestNode.Files;
using HarvestNode.Node.Bytes;
using HarvestNode.Weather.Links;

namespace HarvestNode.Tests.Field.Reading;

public class LinkLogTests
{
    private readonly List<string> notes = [];
    private int number;

    [Fact]
    public void TheBoardsClockGoesOnAcrossItsBoots()
    {
        LinkTrace trace = Read(
            receivers: 1,
            Heard("t_ms=5000,check=ok,address=00000048,path_loss_db=120"),
            Heard("t_ms=6000,check=forged,path_loss_db=60"),
            Heard("t_ms=7000,check=ok,address=0000FFFF,path_loss_db=61"),
            Heard("t_ms=8000,check=ok,address=00000048,path_loss_db=62").Replace("=62", "=63", StringComparison.Ordinal),
            Heard("t_ms=15000,check=ok,address=00000048,path_loss_db=121"),
            Heard("t_ms=900,check=ok,address=00000048,path_loss_db=122", boot: 2));

        Assert.Equal([120, 121, 122, 120], new[] { 9.9, 10, 20, 30 }.Select(time => trace.LossDb(0, time)));
        Assert.All([1, 2, 3], time => Assert.Equal(120, trace.LossDb(0, time)));
        Assert.Contains(notes, note => note.EndsWith("taken: 00000048", StringComparison.Ordinal));
    }

    [Fact]
    public void StampsBeforeTheLinesPutJoinedLogsOnOneClock()
    {
        LinkTrace trace = Read(
            receivers: 2,
            "2025-03-01T10:00:00.000Z " + Heard("path_loss_db=120"),
            "2025-03-01T12:00:00.000Z " + Heard("path_loss_db=121", boot: 2),
            "2025-03-01T10:00:00.000Z " + Heard("path_loss_db=130", receiver: 2),
            "[2025-03-01 11:00:00] " + Heard("path_loss_db=131", receiver: 2));

        Assert.Equal([120, 131, 121], [trace.LossDb(0, 3600), trace.LossDb(1, 3600), trace.LossDb(0, 7200)]);
    }

    [Fact]
    public void LinesWithoutATimeLastTenMinutesEach()
    {
        string first = Heard("path_loss_db=120");
        LinkTrace trace = Read(receivers: 1, first, first, Heard("crc=bad"), Heard("path_loss_db=121"));

        Assert.Equal([120, 121, 120], new[] { 599.0, 600, 1200 }.Select(time => trace.LossDb(0, time)));
        Assert.Contains(notes, note => note.Contains("the lines have no times", StringComparison.Ordinal));
    }

    [Fact]
    public void AReceiverThatLoggedNothingIsAnError() => Assert.Contains(
        "from receiver 2", Assert.Throws<InputException>(() => Read(2, Heard("path_loss_db=120"))).Message, StringComparison.Ordinal);

    private string Heard(string fields, int boot = 1, int receiver = 1)
    {
        string body = $"HN1,{boot},{++number},rx,receiver={receiver},{fields}";
        return $"${body}*{Crc.Of32(Encoding.ASCII.GetBytes(body), 0, body.Length):X8}";
    }

    private LinkTrace Read(int receivers, params string[] lines) =>
        LinkLog.Read("rx.log", Encoding.ASCII.GetBytes(string.Join("\r\n", lines)), receivers, notes.Add);
}
