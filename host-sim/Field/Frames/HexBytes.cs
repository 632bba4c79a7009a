using System.Buffers;

namespace HarvestNode.Field.Frames;

/// <summary>Bytes as logs and frames files spell them.</summary>
internal static class HexBytes
{
    /// <summary>Null unless the text is pairs of hex digits.</summary>
    public static byte[]? Parse(string text)
    {
        byte[] bytes = new byte[text.Length / 2];
        return Convert.FromHexString(text, bytes, out _, out _) == OperationStatus.Done ? bytes : null;
    }
}
