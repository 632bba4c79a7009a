using System.Runtime.Intrinsics;

namespace HarvestNode.Receiver;

/// <summary>
/// Layered sum-product decoding of the 802.11n codes. The 27 checks of a matrix row are independent, so they run as vectors.
/// </summary>
public sealed class LdpcDecoder
{
    private const int MaxIterations = 60;
    private const int Circulant = LdpcMatrices.Circulant;
    private const int Lanes = 32;

    // Keeps tanh(x / 2) below 1 in single precision.
    private const float LargestLlr = 15;

    private static readonly ShiftedColumn[][][] Rows = [.. Enumerable.Range(0, LdpcMatrices.Count).Select(RowsOf)];

    private readonly float[] fromChecks = new float[LdpcMatrices.MostBlocks * Lanes];
    private readonly float[] toChecks = new float[LdpcMatrices.Columns * Lanes];
    private readonly Vector256<float>[] tanhs = new Vector256<float>[LdpcMatrices.Columns];
    private readonly Vector256<float>[] productsBefore = new Vector256<float>[LdpcMatrices.Columns];

    /// <summary>
    /// Turns the bits' log-likelihood ratios (positive for 0) into beliefs, in place. True if their signs are a codeword.
    /// </summary>
    public bool Decode(int code, Span<float> llrs)
    {
        Array.Clear(fromChecks);
        for (int iteration = 0; iteration < MaxIterations; iteration++)
        {
            int first = 0;
            foreach (ShiftedColumn[] row in Rows[code])
            {
                Update(row, fromChecks.AsSpan(first * Lanes), llrs);
                first += row.Length;
            }

            if (IsCodeword(code, llrs))
            {
                return true;
            }
        }

        return false;
    }

    public static bool IsCodeword(int code, ReadOnlySpan<float> llrs)
    {
        Span<long> doubled = stackalloc long[LdpcMatrices.Columns];
        for (int column = 0; column < doubled.Length; column++)
        {
            long word = 0;
            for (int bit = 0; bit < Circulant; bit++)
            {
                word |= (long)(BitConverter.SingleToUInt32Bits(llrs[(column * Circulant) + bit]) >> 31) << bit;
            }

            doubled[column] = word | (word << Circulant);
        }

        long failed = 0;
        foreach (ShiftedColumn[] row in Rows[code])
        {
            long sum = 0;
            foreach (ShiftedColumn block in row)
            {
                sum ^= doubled[block.Column] >> block.Shift;
            }

            failed |= sum;
        }

        return (failed & ((1 << Circulant) - 1)) == 0;
    }

    private static ShiftedColumn[][] RowsOf(int code) =>
    [
        .. LdpcMatrices.Of(code).Chunk(LdpcMatrices.Columns)
            .Select(row => row.Select((shift, column) => new ShiftedColumn(column, shift)).Where(block => block.Shift >= 0).ToArray()),
    ];

    private void Update(ShiftedColumn[] row, Span<float> messages, Span<float> llrs)
    {
        for (int at = 0; at < row.Length; at++)
        {
            Span<float> column = llrs.Slice(row[at].Column * Circulant, Circulant);
            column[row[at].Shift..].CopyTo(toChecks.AsSpan(at * Lanes));
            column[..row[at].Shift].CopyTo(toChecks.AsSpan((at * Lanes) + Circulant - row[at].Shift));
            toChecks.AsSpan((at * Lanes) + Circulant, Lanes - Circulant).Clear();
        }

        for (int lane = 0; lane < Lanes; lane += Vector256<float>.Count)
        {
            UpdateChecks(row.Length, lane, messages);
        }

        for (int at = 0; at < row.Length; at++)
        {
            Span<float> column = llrs.Slice(row[at].Column * Circulant, Circulant);
            toChecks.AsSpan(at * Lanes, Circulant - row[at].Shift).CopyTo(column[row[at].Shift..]);
            toChecks.AsSpan((at * Lanes) + Circulant - row[at].Shift, row[at].Shift).CopyTo(column);
        }
    }

    // The tanh rule: each bit hears the product of the other bits' tanh(llr / 2).
    private void UpdateChecks(int degree, int lane, Span<float> messages)
    {
        Vector256<float> one = Vector256<float>.One, largest = Vector256.Create(LargestLlr), product = one;
        for (int edge = 0, at = lane; edge < degree; edge++, at += Lanes)
        {
            Vector256<float> extrinsic = Vector256.Create(toChecks, at) - Vector256.Create<float>(messages[at..]);
            extrinsic.CopyTo(toChecks, at);
            Vector256<float> odds = Vector256.Exp(Vector256.ClampNative(extrinsic, -largest, largest));
            tanhs[edge] = (odds - one) / (odds + one);
            productsBefore[edge] = product;
            product *= tanhs[edge];
        }

        product = one;
        for (int edge = degree - 1, at = lane + (edge * Lanes); edge >= 0; edge--, at -= Lanes)
        {
            Vector256<float> others = productsBefore[edge] * product;
            Vector256<float> message = Vector256.Log((one + others) / (one - others));
            message.CopyTo(messages[at..]);
            (Vector256.Create(toChecks, at) + message).CopyTo(toChecks, at);
            product *= tanhs[edge];
        }
    }

    private readonly record struct ShiftedColumn(int Column, int Shift);
}
