using HarvestNode.Files.Tables;
using HarvestNode.Weather.Links;

namespace HarvestNode.Field.Reading;

/// <summary>A file of true path losses for the simulator. It is either a table or the log of receiver boards.</summary>
public static class LinkFile
{
    /// <param name="note">Is told what was read, and what was left out.</param>
    public static LinkTrace Read(string path, int receivers, string? dateOrder, Action<string> note)
    {
        ReadOnlyMemory<byte> text = InputFile.ReadUtf8(path);
        return LinkLog.IsLog(text.Span)
            ? LinkLog.Read(path, text.Span, receivers, note)
            : LinkTable.Read(Table.Parse(path, text), receivers, dateOrder, note);
    }
}
