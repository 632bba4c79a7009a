using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace HarvestNode.Simulation.Sizing;

/// <summary>
/// A sweep's finished runs. Each goes to a file at once, so that a sweep which is stopped in any way can go on.
/// The file is JSON Lines. The first line has <c>format</c>, <c>version</c> and the digests <c>inputs</c> and <c>build</c>. Each other line
/// has a <c>run</c> and its <c>checksum</c>, the first four bytes of the SHA-256 of the run's text. A damaged line's run is done again.
/// </summary>
public sealed class SweepProgress : IDisposable
{
    public const int FormatVersion = 1;

    private const string FormatName = "harvestnode sweep progress";
    private const int ChecksumBytes = 4;

    private static readonly JsonSerializerOptions Stored = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        IgnoreReadOnlyProperties = true,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    private readonly ConcurrentDictionary<(int Point, int Seed), RunOutcome> runs = new();
    private readonly Lock writing = new();
    private readonly Action<string> warn;
    private FileStream? file;
    private bool isNamedByUser;

    private SweepProgress(Action<string> warn) => this.warn = warn;

    /// <summary>The file. Null when the runs are only in memory.</summary>
    public string? Path { get; private set; }

    /// <summary>Opens or starts a file of the user's choice, which stays when the sweep has ended.</summary>
    public static SweepProgress Open(string path, Sweep sweep, Action<string> warn)
    {
        var progress = new SweepProgress(warn) { Path = path, isNamedByUser = true };
        try
        {
            progress.file = new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, bufferSize: 0);
            progress.Load(progress.file, sweep);
            return progress;
        }
        catch (Exception error)
        {
            progress.file?.Dispose();
            throw OutputFile.Cause(error) is string cause ? new FailureException($"{path}: cannot be used: {cause}", error) : error;
        }
    }

    /// <summary>
    /// Opens or starts a file in the current folder, under a name that only this sweep, shard and build have.
    /// A sweep goes on without it, since nobody asked for it.
    /// </summary>
    public static SweepProgress OpenUsual(Sweep sweep, string? shard, Action<string> warn)
    {
        string name = $"sweep-{Checksum(Encoding.UTF8.GetBytes($"{sweep.Inputs} {shard} {SweepIdentity.Build}"))}.progress";
        try
        {
            SweepProgress progress = Open(name, sweep, warn);
            progress.isNamedByUser = false;
            return progress;
        }
        catch (Exception error) when (error is FailureException or InputException)
        {
            warn($"this sweep cannot be resumed if it is stopped. Name another file with --progress. {error.Message}");
            return new SweepProgress(warn);
        }
    }

    /// <summary>How many runs of these points have ended.</summary>
    /// <param name="points">Counted from 0.</param>
    public int RunsOf(int[] points)
    {
        HashSet<int> wanted = [.. points];
        return runs.Keys.Count(run => wanted.Contains(run.Point - 1));
    }

    /// <summary>Closes the file, and tells how many runs of these points it holds. Runs that end later are not kept.</summary>
    public int Stop(int[] points)
    {
        lock (writing)
        {
            Dispose();
            return RunsOf(points);
        }
    }

    /// <summary>Call it once the results are safe elsewhere. It removes a file that the user did not ask for.</summary>
    public void Finish() => Close(removes: !isNamedByUser);

    /// <summary>Removes the file if it holds no run.</summary>
    public void Dispose() => Close(removes: runs.IsEmpty);

    /// <param name="point">Counted from 0.</param>
    /// <param name="seed">Likewise.</param>
    internal RunOutcome? Find(int point, int seed) => runs.GetValueOrDefault((point + 1, seed + 1));

    /// <summary>Any thread may call it.</summary>
    internal void Add(RunOutcome run)
    {
        byte[] json = JsonSerializer.SerializeToUtf8Bytes(run, Stored);
        lock (writing)
        {
            try
            {
                file?.Write(Line(new RunLine(Checksum(json), JsonElement.Parse(json))));
            }
            catch (Exception error) when (OutputFile.Cause(error) is string cause)
            {
                warn($"{Path}: cannot be written, so it lacks the runs from here on: {cause}");
                file!.Dispose();
                file = null;
            }

            runs[(run.Point, run.Seed)] = run;
        }
    }

    private static string Checksum(byte[] bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes), 0, ChecksumBytes);

    private static byte[] Line<T>(T value) => [.. JsonSerializer.SerializeToUtf8Bytes(value, Stored), (byte)'\n'];

    private static T? TryRead<T>(string json)
        where T : class
    {
        try
        {
            return JsonSerializer.Deserialize<T>(json, Stored);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private static RunOutcome? ReadRun(string text)
    {
        if (TryRead<RunLine>(text) is not { } line)
        {
            return null;
        }

        string json = line.Run.GetRawText();
        return Checksum(Encoding.UTF8.GetBytes(json)) == line.Checksum ? TryRead<RunOutcome>(json) : null;
    }

    private void Load(FileStream stream, Sweep sweep)
    {
        if (!stream.CanSeek)
        {
            throw new InputException(Path!, "must be a plain file, since it is both read and written");
        }

        if (stream.Length == 0)
        {
            stream.Write(Line(new Header(FormatName, FormatVersion, sweep.Inputs, SweepIdentity.Build)));
            stream.Flush(flushToDisk: true);
            return;
        }

        using var reader = new StreamReader(stream, leaveOpen: true);
        Require(TryRead<Header>(reader.ReadLine() ?? ""), sweep);
        int damaged = 0;
        while (reader.ReadLine() is { } text)
        {
            if (ReadRun(text) is { } run)
            {
                runs[(run.Point, run.Seed)] = run;
            }
            else if (text.Length > 0)
            {
                damaged++;
            }
        }

        if (damaged > 0)
        {
            warn($"{Path}: {damaged:N0} of its lines are damaged or cut short, and are passed over");
        }

        // A line that was cut short must not swallow the next.
        stream.Seek(-1, SeekOrigin.End);
        if (stream.ReadByte() != '\n')
        {
            stream.WriteByte((byte)'\n');
        }
    }

    private void Require(Header? header, Sweep sweep)
    {
        string? objection = header switch
        {
            not { Format: FormatName } => "is not a sweep's progress file, and is left as it is. Name another",
            { Version: > FormatVersion } => $"this release reads progress files up to version {FormatVersion}. Update harvestnode",
            _ when header.Inputs != sweep.Inputs =>
                "is from another sweep. Give the scenario, weather and options that it had, or name another file",
            _ => null,
        };
        if (objection is not null)
        {
            throw new InputException(Path!, "line 1", objection);
        }

        if (header!.Build != SweepIdentity.Build)
        {
            warn($"{Path}: another build of harvestnode began it, whose runs may differ from this one's. Delete it to start anew");
        }
    }

    private void Close(bool removes)
    {
        lock (writing)
        {
            file?.Dispose();
            file = null;
            if (removes && Path is not null)
            {
                File.Delete(Path);
                Path = null;
            }
        }
    }

    private sealed record Header(string Format, int Version, string Inputs = "", string Build = "");

    private sealed record RunLine(string Checksum, JsonElement Run);
}
