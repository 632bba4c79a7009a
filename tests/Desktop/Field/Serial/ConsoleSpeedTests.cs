using HarvestNode.Field.Serial;
using HarvestNode.Node.Lines;
using HarvestNode.Tests.Field.Flashing;
using HarvestNode.Tests.Support;

namespace HarvestNode.Tests.Field.Serial;

public sealed class ConsoleSpeedTests : IDisposable
{
    private static readonly byte[] Noise = new byte[20];

    private readonly Scratch scratch = new();
    private readonly ConsoleSpeed speed = ConsoleSpeed.Search();

    public ConsoleSpeedTests() => speed.Patience = TimeSpan.Zero;

    public void Dispose() => scratch.Dispose();

    [SkippableFact]
    public async Task AFollowerFindsASlowConsoleAndStaysWithIt()
    {
        using var board = new PseudoTerminal(scratch.PathOf("tty"));
        var follower = new SerialFollower(board.Port, speed, _ => { });
        Task<string> heard = OwnThread.Run(
            () => follower.Lines(waitsForPort: false, CancellationToken.None)
                .First(line => line.Contains("boot", StringComparison.Ordinal)));
        board.Write(new string('\0', Noise.Length));
        while (board.Baud != 115_200 && !heard.IsCompleted)
        {
            await Task.Delay(10);
        }

        new LineWriter(new BoardOnALine(board)).Begin("boot").End();
        await heard;
        Assert.Equal((false, 115_200), (speed.ChangesAfter(Noise), speed.Baud));
    }

    [Fact]
    public void NoiseAtBothSpeedsEndsTheSearchAtTheFastOne()
    {
        int[] tried = [.. Enumerable.Range(0, 3).Select(_ => speed.ChangesAfter(Noise) ? speed.Baud : 0)];
        Assert.Equal([115_200, 921_600, 0], tried);
    }

    [Fact]
    public void TextAndAFewStrayBytesChangeNothing() => Assert.False(speed.ChangesAfter([0, 0xFF, .. "ESP-ROM:esp32s3-20210327\r\n"u8]));

    [Fact]
    public void TheBootRomsNoiseIsBorneUntilTheNodeCanHaveBooted() => Assert.False(ConsoleSpeed.Search().ChangesAfter(Noise));
}
