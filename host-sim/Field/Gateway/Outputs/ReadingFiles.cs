using HarvestNode.Field.Gateway.Readings;

namespace HarvestNode.Field.Gateway.Outputs;

/// <summary>A run's CSV and JSON Lines files.</summary>
internal sealed class ReadingFiles
{
    private readonly List<Output> outputs = [];
    private readonly string? draftFolder;
    private bool hasBegun;

    /// <param name="draftFolder">Where the files grow until they replace the named ones. Null adds to the named ones directly.</param>
    public ReadingFiles(string? csvPath, string? jsonLinesPath, string? draftFolder)
    {
        this.draftFolder = draftFolder;
        Add(csvPath, ReadingText.Csv);
        Add(jsonLinesPath, (readings, _) => ReadingText.JsonLines(readings));
    }

    private delegate byte[] Format(IEnumerable<NodeReading> readings, bool startsFile);

    public PendingAppend[] Appends(IReadOnlyList<NodeReading> readings)
    {
        PendingAppend[] appends = [.. outputs.Select(output => AppendTo(output, readings))];
        hasBegun = true;
        return appends;
    }

    /// <summary>Puts any drafts in the place of the named files.</summary>
    public void Finish()
    {
        if (draftFolder is null)
        {
            return;
        }

        foreach (Output output in outputs)
        {
            using FileStream draft = File.OpenRead(output.GrowingPath);
            OutputFile.Write(output.NamedPath, draft.CopyTo);
        }
    }

    private void Add(string? path, Format format)
    {
        if (path is null)
        {
            return;
        }

        string growingPath = draftFolder is null ? Path.GetFullPath(path) : Path.Join(draftFolder, $"draft{outputs.Count}");
        outputs.Add(new Output(path, growingPath, format));

        // A file that cannot be written is found out before any frame is taken.
        PendingAppend.LengthOf(growingPath);
    }

    private PendingAppend AppendTo(Output output, IReadOnlyList<NodeReading> readings)
    {
        long? length = PendingAppend.LengthOf(output.GrowingPath);
        bool isEmpty = length is null ? !hasBegun : length == 0;
        return new PendingAppend(output.GrowingPath, length ?? 0, output.Format(readings, startsFile: isEmpty));
    }

    private sealed record Output(string NamedPath, string GrowingPath, Format Format);
}
