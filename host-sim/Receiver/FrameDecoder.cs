using HarvestNode.Node.Bytes;

namespace HarvestNode.Receiver;

/// <summary>Decodes the frames of one cycle: the outer layer's first, and then the inner layer's with the outer cancelled.</summary>
internal sealed class FrameDecoder
{
    // Each failure still tells the slot something about its bits, and a sharper synchronisation may then decode.
    private const int Attempts = 4;

    // No attempt is worth its time this far below a rung's threshold.
    private const double HopelessDb = 3;

    // By layer and bit: −1 where the whitening flips the bit, and otherwise 1.
    private static readonly float[][] Whitening = [WhiteningSigns(Slot.Outer), WhiteningSigns(Slot.Inner)];

    private readonly LdpcDecoder decoder = new();
    private readonly float[] channel = new float[LdpcMatrices.CodewordBits];
    private readonly float[] beliefs = new float[LdpcMatrices.CodewordBits];

    /// <param name="slots">The cycle's slots, or the one of them that was found.</param>
    public List<ReceivedFrame> Decode(params ReceivedSlot[] slots)
    {
        SlotHeader header = slots[0].Header;
        List<(int Layer, ReceivedSlot[] Slots, byte[]? Message)> results = [];
        for (int layer = Slot.Outer; layer <= Slot.Inner && header.RungOf(layer) != Rung.Silent; layer++)
        {
            foreach (ReceivedSlot[] parts in slots.Chunk(Rung.SlotsPerFrame(header.RungOf(layer))))
            {
                results.Add((layer, parts, DecodeLayer(parts, layer)));
            }
        }

        // Decoding the inner layer sharpens the fit of both, so no frame is described until all are decoded.
        return [.. results.Select(result => Describe(result.Slots, result.Layer, result.Message))];
    }

    private static float[] WhiteningSigns(int layer)
    {
        float[] signs = new float[LdpcMatrices.CodewordBits];
        for (int bit = 0; bit < signs.Length; bit++)
        {
            (int word, int place) = Math.DivRem(bit, LdpcMatrices.Circulant);
            signs[bit] = ((Frame.Whitening(layer, word) >> place) & 1) == 0 ? 1 : -1;
        }

        return signs;
    }

    private static ReceivedFrame Describe(ReceivedSlot[] slots, int layer, byte[]? message)
    {
        var reader = new ByteReader(message ?? []);
        int length = reader.Byte(), sequence = reader.UInt16();
        return new ReceivedFrame
        {
            StartSeconds = slots[0].StartSeconds,
            Receiver = slots[0].Header.ReceiverOf(layer),
            Rung = slots[0].Header.RungOf(layer),
            Layer = layer,
            Sequence = sequence,
            Payload = message is null ? null : reader.Bytes(length),
            LayerPower = slots.Average(slot => slot.LayerPower(layer)),
            NoisePower = slots.Average(slot => slot.NoisePower),
            CarrierHz = slots[0].CarrierHz,
            SymbolSeconds = slots[0].SymbolSeconds,
        };
    }

    private byte[]? DecodeLayer(ReceivedSlot[] slots, int layer)
    {
        int rung = slots[0].Header.RungOf(layer);
        double snr = slots.Average(slot => slot.LayerPower(layer) / slot.NoisePower);
        if (slots.Length < Rung.SlotsPerFrame(rung) || 10 * Math.Log10(snr) < LinkBudget.ThresholdDb(layer, rung) - HopelessDb)
        {
            return null;
        }

        for (int attempt = 1; ; attempt++)
        {
            Array.ForEach(slots, slot => slot.ReadLlrs(layer, channel));
            for (int bit = 0; bit < channel.Length; bit++)
            {
                beliefs[bit] = channel[bit] * Whitening[layer][bit];
            }

            byte[]? message = decoder.Decode(Rung.Code(rung), beliefs) ? CheckedMessage(rung) : null;
            if (message is null && attempt == Attempts)
            {
                return null;
            }

            // The slots learn what the code has added to their own evidence, or the bits themselves once those are known.
            for (int bit = 0; bit < channel.Length; bit++)
            {
                float belief = beliefs[bit] * Whitening[layer][bit];
                beliefs[bit] = message is null ? belief - channel[bit] : float.CopySign(Constellation.Certain, belief);
            }

            Array.ForEach(slots, slot => slot.Learn(layer, beliefs));
            if (message is not null)
            {
                return message;
            }
        }
    }

    private byte[]? CheckedMessage(int rung)
    {
        byte[] message = new byte[Rung.FrameBytes(rung)];
        for (int bit = 0; bit < 8 * message.Length; bit++)
        {
            message[bit / 8] |= (byte)(float.IsNegative(beliefs[bit]) ? 1 << (bit % 8) : 0);
        }

        int crcAt = message.Length - Frame.CrcBytes;
        bool isIntact = new ByteReader(message) { Position = crcAt }.UInt16() == Crc.Of16(message, 0, crcAt);
        return isIntact && message[0] <= Rung.PayloadBytes(rung) ? message : null;
    }
}
