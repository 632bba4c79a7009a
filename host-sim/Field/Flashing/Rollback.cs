namespace HarvestNode.Field.Flashing;

/// <summary>The backup that nanoff makes just before its first write, and what becomes of it when the flashing fails.</summary>
internal sealed class Rollback(Nanoff nanoff, BoardLink board, FlashSteps steps, int flashBytes)
{
    private readonly string path = nanoff.PathOf(FlashSteps.BackupFile);
    private readonly Lock turn = new();
    private string? advice;

    /// <summary>Null if the board had no program to go back to.</summary>
    public FlashCopy? Backup => FlashCopy.Read(path, flashBytes) is { HasImage: true } copy ? copy : null;

    /// <summary>Whether anything may have been written to the board.</summary>
    private bool HasBegun => FlashCopy.IsWhole(path, flashBytes);

    public void BackUpAndStop(int imageAddress, int imageRoomBytes)
    {
        nanoff.Put(FlashSteps.BlankFile, FlashSteps.Blank(imageRoomBytes).Span);

        // A second try must not replace the backup by one of a blanked board.
        board.RunWhileAwake(steps.BackUpAndStop(imageAddress), mayRepeat: () => !HasBegun);
    }

    /// <summary>Restores the board, files and all, and says in what state that leaves it.</summary>
    public string RestoreBoard()
    {
        if (Backup is not { } backup)
        {
            // A signal's handler may have put the backup away already.
            return KeepBackup()
                ?? (HasBegun ? "The board held no node before, so nothing is lost. Flash it again." : "Nothing was written to the board.");
        }

        try
        {
            Write(backup, withFiles: true);
            return "The board was restored from its backup, and runs its earlier program and plan.";
        }
        catch (Exception error) when (error is FailureException or IOException)
        {
            return $"Restoring the board failed too, so it has no program: {error.Message}\n{KeepBackup()}";
        }
    }

    /// <summary>Saves the backup from the clean-up, and says how to use it. Null if there is none.</summary>
    public string? KeepBackup()
    {
        // After a signal, its handler and the failing step may both come here.
        lock (turn)
        {
            if (advice is null && Backup is not null)
            {
                // It holds the node's keys, and only its owner can open a temporary folder.
                string kept = Path.Combine(Directory.CreateTempSubdirectory("harvestnode-backup-").FullName, FlashSteps.BackupFile);
                File.Move(path, kept);
                advice = $"Flash it again, or go back to its earlier program with: harvestnode flash --restore \"{kept}\" --port PORT";
            }

            return advice;
        }
    }

    public void Write(FlashCopy backup, bool withFiles)
    {
        foreach ((int address, ReadOnlyMemory<byte> bytes) in backup.Writes(withFiles))
        {
            nanoff.Put(FlashSteps.PieceFile, bytes.Span);
            board.RunWhileAwake(steps.RestorePiece(address));
        }
    }
}
