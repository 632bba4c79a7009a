using HarvestNode.Node.Bytes;
using HarvestNode.Radios.Coding;
using HarvestNode.Receiver;
using HarvestNode.Simulation.Link;

namespace HarvestNode.Tests.Radios.Coding;

public class LdpcTests
{
    /// <summary>The checksums are of the codewords that tavildar/LDPC made from the same 4,000 messages, as text of 0 and 1.</summary>
    [Fact]
    public void CodewordsEqualAnIndependentImplementations()
    {
        uint[] expected = [0xDB88BD64, 0x3D70D49C, 0xA5F36021, 0x143BAB68];
        uint state = 1;
        for (int code = 0; code < LdpcMatrices.Count; code++)
        {
            var encoder = new LdpcEncoder(code);
            uint crc = 0;
            for (int count = 0; count < 1000; count++)
            {
                byte[] message = [.. Enumerable.Range(0, LdpcEncoder.MaxMessageBytes)
                    .Select(_ => (byte)((state = (state * 1664525) + 1013904223) >> 24))];
                crc = Crc.Of32([.. Encode(encoder, message).Select(bit => (byte)('0' + bit))], 0, LdpcMatrices.CodewordBits, crc);
            }

            Assert.Equal(expected[code], crc);
        }
    }

    [Fact]
    public void OneWrongBitFailsTheParityChecks()
    {
        float[] signs =
            [.. Encode(new LdpcEncoder(3), MemoryPayloads.Random(1, LdpcEncoder.MaxMessageBytes).Streams[0]).Select(bit => 1f - (2 * bit))];
        Assert.True(LdpcDecoder.IsCodeword(3, signs));
        Assert.All(Enumerable.Range(0, signs.Length), wrong =>
            Assert.False(LdpcDecoder.IsCodeword(3, [.. signs.Select((sign, at) => at == wrong ? -sign : sign)])));
    }

    [Theory]
    [InlineData(0, 2.1)]
    [InlineData(1, 4.05)]
    [InlineData(2, 5.1)]
    [InlineData(3, 6.1)]
    public void TheBareCodeLosesOnePercentWithinAThirdOfADecibelOfThePublishedSnr(int code, double publishedDb)
    {
        const int frames = 2500;
        Func<double, bool> delivers = SnrThresholds.BareCode(code, seed: 1);
        Assert.InRange(Enumerable.Range(0, frames).Count(_ => !delivers(publishedDb + 0.3)), 0, frames / 100);
        Assert.InRange(Enumerable.Range(0, frames).Count(_ => !delivers(publishedDb - 0.3)), frames / 100, frames / 5);
    }

    private static IEnumerable<int> Encode(LdpcEncoder encoder, byte[] message)
    {
        int[] words = new int[LdpcMatrices.Columns];
        encoder.Encode(message, words);
        return words.SelectMany(word => Enumerable.Range(0, LdpcMatrices.Circulant).Select(bit => (word >> bit) & 1));
    }
}
