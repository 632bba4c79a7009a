using System.Text;
using HarvestNode.Node.Storage;

namespace HarvestNode.Field.Flashing;

/// <summary>
/// Carries out a <see cref="FlashJob"/> in a temporary folder. It checks all that can be known before it writes, and backs the board up
/// for the rest.
/// </summary>
public sealed class Flasher : IDisposable
{
    /// <summary>The release that the command lines were run through. Version 3 has another syntax.</summary>
    public const string NanoffVersion = "2.5.162";

    private readonly FlashJob job;
    private readonly Action<string> note;
    private readonly Action<string> warn;
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("harvestnode-flash-");
    private readonly Lock removal = new();
    private readonly Interruption interruption;
    private readonly Nanoff nanoff;
    private readonly BoardLink board;
    private Rollback? rollback;

    /// <param name="job">What goes on which board.</param>
    /// <param name="program">nanoff.</param>
    /// <param name="patience">How long to wait for the port.</param>
    /// <param name="note">Is told of each step.</param>
    /// <param name="warn">Is told of what could not be checked or kept.</param>
    public Flasher(FlashJob job, string program, TimeSpan patience, Action<string> note, Action<string> warn)
    {
        (this.job, this.note, this.warn) = (job, note, warn);
        nanoff = new Nanoff(program, folder.FullName, note);
        board = new BoardLink(nanoff, job.Port, patience, note);
        interruption = new Interruption(Abandon);
    }

    /// <param name="image">The program.</param>
    /// <param name="listen">Has the watch confirm the flashing on the console of this build of the runtime.</param>
    public BootWatch Flash(FirmwareImage image, Action<BootWatch, BoardTarget> listen)
    {
        (ChipDetails found, CheckedJob ready) = Check(image);
        var steps = new FlashSteps(job, ready.Target);
        BootWatch? watch = null;
        rollback = new Rollback(nanoff, board, steps, found.FlashBytes);
        try
        {
            DateTimeOffset deployedTime = Write(ready, steps, rollback);
            watch = new BootWatch(job, image.Version, deployedTime);
            listen(watch, ready.Target);
            return watch;
        }
        catch (Exception error) when (error is FailureException or IOException)
        {
            // A node that runs may have sent frames, and one that was not heard may well be running.
            string? state = watch is null || watch.HasNoPlan ? rollback.RestoreBoard() : rollback.KeepBackup();
            throw new FailureException($"{error.Message}\n{state}".TrimEnd(), error);
        }
    }

    /// <summary>Puts back the runtime and the image of a backup that a failed flashing left. The node's files stay.</summary>
    /// <returns>How to undo that, or null if the board had no program.</returns>
    public string? Restore(string backupPath)
    {
        ChipDetails found = Identify();
        FlashCopy backup = ReadBackup(backupPath, found);
        var steps = new FlashSteps(job, BoardTarget.For(found));
        rollback = new Rollback(nanoff, board, steps, found.FlashBytes);
        try
        {
            StopNode(rollback, backup.Layout, backup.Layout.Image.Address);
            rollback.Write(backup, withFiles: false);
            return rollback.KeepBackup();
        }
        catch (Exception error) when (error is FailureException or IOException)
        {
            throw new FailureException($"{error.Message}\n{rollback.RestoreBoard()}", error);
        }
    }

    public void Dispose()
    {
        RemoveFolder();
        interruption.Dispose();
    }

    // A signal is ending the process, so there is no time to restore the board.
    private void Abandon()
    {
        nanoff.Stop();
        if (rollback?.KeepBackup() is { } advice)
        {
            warn($"the flashing was interrupted. {advice}");
        }

        RemoveFolder();
    }

    // The files hold the node's keys, so none may stay. The lock makes a signal's handler wait for a removal that has begun.
    private void RemoveFolder()
    {
        lock (removal)
        {
            if (Directory.Exists(folder.FullName))
            {
                folder.Delete(recursive: true);
            }
        }
    }

    private ChipDetails Identify()
    {
        string version = nanoff.RequireVersion();
        if (version != NanoffVersion)
        {
            warn($"this is nanoff {version}, and the command lines were checked against {NanoffVersion}");
        }

        return ChipDetails.Parse(board.RunWhileAwake(new FlashSteps(job, null).IdentifyChip));
    }

    private FlashCopy ReadBackup(string path, ChipDetails found)
    {
        FlashCopy backup = FlashCopy.Read(path, found.FlashBytes) is { HasImage: true } copy
            ? copy
            : throw new InputException(path, $"is not a backup of a node on an {found}");
        if (backup.Runtime.BootObjectionTo(found) is { } objection)
        {
            throw new InputException(path, $"is a backup of another board: its runtime {objection}");
        }

        // Such a runtime boots, and this very board may have had it.
        if (backup.Runtime.Target?.PsramObjectionTo(found) is { } doubt)
        {
            warn($"the backup's runtime {doubt}, so the board's plan must fit without it");
        }

        return backup;
    }

    private (ChipDetails Found, CheckedJob Ready) Check(FirmwareImage image)
    {
        try
        {
            ChipDetails found = Identify();
            note($"The board has an {found}.");
            CheckedJob ready = new BoardCheck(job, found, nanoff, board, warn).Run(image);
            note($"The target is {ready.Target.Name}.");
            Stage(ready.Image);
            return (found, ready);
        }
        catch (FailureException error)
        {
            throw new FailureException($"{error.Message}\nNothing was written to the board.", error);
        }
    }

    private void Stage(FirmwareImage image)
    {
        nanoff.Put(FlashSteps.FileListFile, Encoding.UTF8.GetBytes(job.FileList));
        nanoff.Put(FirmwareImage.FileName, image.Bytes);
        nanoff.Put(NodeFiles.Plan, job.Plan?.Bytes ?? []);
        nanoff.Put(NodeFiles.Command, OneShotFile.PackCommands(job.Commands));
    }

    private void StopNode(Rollback undo, FlashLayout? next, int imageAddress)
    {
        undo.BackUpAndStop(imageAddress, next?.Image.Bytes ?? int.MaxValue);
        if (next is not null && undo.Backup is { } old && old.Layout.Files != next.Files)
        {
            warn("the new runtime keeps files in another part of the flash, so the node loses its journal and its frame counters");
        }
    }

    /// <returns>The time that was deployed. The node's clock lags by as long as the deployment then takes.</returns>
    private DateTimeOffset Write(CheckedJob ready, FlashSteps steps, Rollback undo)
    {
        StopNode(undo, ready.Layout, ready.Layout?.Image.Address ?? ready.Target.UsualDeploymentAddress);
        if (!job.KeepsRuntime)
        {
            string version = ready.Package?.Version.ToString() ?? job.RuntimeVersion!;
            board.Run(steps.InstallRuntime(version, isDownloaded: ready.Package is not null));
        }

        NativeCheck.Require(ready.Image, NativeCheck.Listed(board.AskUntilBooted(steps.ListNatives)), "the board's runtime");
        DateTimeOffset now = DateTimeOffset.UtcNow;
        nanoff.Put(NodeFiles.Time, OneShotFile.PackTime(now.ToUnixTimeMilliseconds()));
        board.Run(steps.DeployFiles);
        board.Run(steps.DeployImage);
        return now;
    }
}
