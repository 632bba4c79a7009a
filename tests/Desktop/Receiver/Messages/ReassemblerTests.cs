using HarvestNode.Receiver.Messages;

namespace HarvestNode.Tests.Receiver.Messages;

/// <summary>The frames here are written out by the rules of docs/reference/formats.md.</summary>
public class ReassemblerTests
{
    private const string First = "43 07 02 00D2496B AABB", Second = "C3 07 01 0200BA CC", Last = "83 07 02 0300BA DDEE";

    [Fact]
    public void AFrameGivesItsWholeMessagesWithTheirStreamNumberAndTime()
    {
        List<ReceivedMessage> messages = Hear(new Reassembler(), "00 05 01 00D2496B 11  0F FF 02 FFFFFFFF 2233");

        Assert.Equal(
            [(0, 5, 1_800_000_000, "11"), (15, 255, uint.MaxValue, "2233")],
            messages.Select(message => (message.Stream, message.Number, message.TakenUnixSeconds, Convert.ToHexString(message.Data))));
    }

    [Theory]
    [InlineData("AABBCCDDEE", First, Second, Last)]
    [InlineData("11 AABBCCDDEE", First, "00 05 01 00D2496B 11", Second, Last)]
    [InlineData("AABBCCDDEE", First, Second, Second, Last, Last)]
    [InlineData("AABBCCDDEE", First, Last, Second, Last)]
    [InlineData("", First, Last)]
    [InlineData("", First, Second, "83 07 02 0300BB DDEE")]
    [InlineData("", Second, Last)]
    [InlineData("AABBCCDDEE", First, Second, "83 08 02 0300BA DDEE", Last)]
    [InlineData("AABBCCDDEE", Last, Second, First)]
    [InlineData("AABBCCDDEE", Last, "43 07 04 00D2496B AABBCCDD")]
    [InlineData("", First, Second, "43 07 02 00D3496B AABB", Last)]
    [InlineData("", First, "83 07 04 0100BA 99CCDDEE")]
    [InlineData("11", First, Second, "03 F0 01 00D3496B 11", Last)]
    [InlineData("AABBCCDDEE", First, Second, Last, Second, Last, "43 07 02 00D3496B 1122")]
    public void PiecesMayComeInAnyOrderButAMessageWithAGapNeverComesOut(string expected, params string[] frames) => Assert.Equal(
        expected, string.Join(' ', Hear(new Reassembler(), frames).Select(message => Convert.ToHexString(message.Data))));

    [Theory]
    [InlineData("10 00 01 00D2496B 11")]
    [InlineData("00 00 00 00D2496B 11")]
    [InlineData("00 00 02 00D2496B 11")]
    [InlineData("80 00")]
    [InlineData("80 00 01 0000BA 11")]
    [InlineData("80 00 02 FFFFBA 1122")]
    public void AFrameThatIsNoRowOfPiecesIsCounted(string frame)
    {
        Reassembler reassembler = new();
        Assert.Empty(Hear(reassembler, frame));
        Assert.Equal(1, reassembler.MalformedFrames);
    }

    [Fact]
    public void DamagedFramesNeverThrowOrGiveMoreThanWasHeard()
    {
        Random random = new(7);
        Reassembler reassembler = new();
        byte[] sound = Bytes(First + Second + Last);
        long messages = 0;
        for (int turn = 0; turn < 20_000; turn++)
        {
            byte[] frame = sound[..random.Next(sound.Length / 2, sound.Length + 1)];
            frame[random.Next(frame.Length)] = (byte)random.Next(256);
            List<ReceivedMessage> whole = reassembler.Add(frame);
            Assert.All(whole, message => Assert.True(message.Stream < 16 && message.Data.Length is > 0 and < 3 * 23));
            messages += whole.Count;
        }

        Assert.True(messages > 100 && reassembler.MalformedFrames > 100);
    }

    [Fact]
    public void ShuffledLostAndRecutPiecesOfManyLapsGiveExactlyTheMessagesThatAreCovered()
    {
        Random random = new(14);
        Reassembler reassembler = new();
        List<int> expected = [], heard = [];
        for (int first = 0; first < 3000; first += 60)
        {
            List<byte[]> pieces = [];
            foreach (int number in Enumerable.Range(first, 60))
            {
                (int From, int To)[] kept = [.. Cut(random).Concat(Cut(random)).Where(_ => random.Next(3) > 0)];
                pieces.AddRange(kept.Select(part => Piece(number, part.From, part.To)));
                if (Enumerable.Range(0, 40).All(at => kept.Any(part => part.From <= at && at < part.To)))
                {
                    expected.Add(number);
                }
            }

            foreach (ReceivedMessage message in pieces.OrderBy(_ => random.Next()).SelectMany(piece => reassembler.Add(piece)))
            {
                heard.Add((int)message.TakenUnixSeconds);
                Assert.Equal(Content(heard[^1]), message.Data);
            }
        }

        Assert.InRange(expected.Count, 1000, 2900);
        Assert.Equal(expected, heard.Distinct().Order());
    }

    [Fact]
    public void PiecesThatNeverCompleteHoldBoundedMemory()
    {
        Reassembler reassembler = new();
        for (int piece = 0; piece < 16 * 128; piece++)
        {
            reassembler.Add([(byte)(0xC0 | (piece % 16)), (byte)(piece / 16), 1, 0xF0, 0xFF, 0, 0x11]);
            Assert.InRange(reassembler.HeldBytes, 1, Reassembler.MostHeldBytes);
        }

        Assert.Single(Hear(reassembler, First, Second, Last));
    }

    private static IEnumerable<(int From, int To)> Cut(Random random)
    {
        for (int from = 0, to; from < 40; from = to)
        {
            to = Math.Min(40, from + random.Next(5, 45));
            yield return (from, to);
        }
    }

    private static byte[] Content(int number) => [.. Enumerable.Range(0, 40).Select(at => (byte)((number / 256 * 7) + number + at))];

    private static byte[] Piece(int number, int from, int to) =>
    [
        (byte)((from > 0 ? 0x80 : 0) | (to < 40 ? 0x40 : 0)), (byte)number, (byte)(to - from),
        .. from > 0 ? [(byte)from, 0, (byte)(number % 251)] : BitConverter.GetBytes(number), .. Content(number)[from..to],
    ];

    private static byte[] Bytes(string hex) => Convert.FromHexString(hex.Replace(" ", "", StringComparison.Ordinal));

    private static List<ReceivedMessage> Hear(Reassembler reassembler, params string[] frames) =>
        [.. frames.SelectMany(frame => reassembler.Add(Bytes(frame)))];
}
