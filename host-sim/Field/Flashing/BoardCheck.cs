using HarvestNode.Node.Plans;

namespace HarvestNode.Field.Flashing;

/// <summary>What is known before anything is written.</summary>
/// <param name="Target">The build of the runtime that the board will have.</param>
/// <param name="Layout">Its partitions. Null for a runtime that is installed unchecked.</param>
/// <param name="Package">Null if the board keeps its runtime, or gets one unchecked.</param>
/// <param name="Image">As it is to be deployed.</param>
internal sealed record CheckedJob(BoardTarget Target, FlashLayout? Layout, RuntimePackage? Package, FirmwareImage Image);

/// <summary>Finds out whether a job's runtime, image and plan will run on a board. It writes nothing to the board.</summary>
internal sealed class BoardCheck(FlashJob job, ChipDetails found, Nanoff nanoff, BoardLink board, Action<string> warn)
{
    /// <summary>With less flash, nanoFramework's partition table leaves only 64 KB for the image.</summary>
    private const int LeastFlashBytes = 4 << 20;

    public CheckedJob Run(FirmwareImage published)
    {
        RequireChip();
        BoardTarget target = job.Target ?? BoardTarget.For(found);
        FlashCopy? present = job.ReadsBoardFirst ? ReadBoard(target) : null;
        FlashCopy? keptRuntime = job.KeepsRuntime ? RequireRuntime(present, published) : null;
        target = keptRuntime?.Runtime.Target ?? target;
        FirmwareImage image = job.Plan is { } plan ? ForNewPlan(published, plan, target) : ForKeptPlan(published, present, target);
        RuntimePackage? package =
            job.KeepsRuntime ? null : new RuntimeSource(job, nanoff, warn).Find(new FlashSteps(job, target), target, found, image);
        FlashLayout? layout = keptRuntime?.Layout ?? package?.Layout;
        if (layout is not null)
        {
            image.RequireRoom(layout.Image.Bytes);
            job.Plan?.RequireFlash(layout.Files.Bytes);
        }

        return new CheckedJob(target, layout, package, image);
    }

    private static FlashCopy RequireRuntime(FlashCopy? present, FirmwareImage image)
    {
        if (present is null)
        {
            throw new InputException("--keep-runtime", "the board has no nanoFramework runtime to keep");
        }

        NativeCheck.Require(image, present.Runtime.ChecksumsOf, "the board's runtime");
        return present;
    }

    private void RequireChip()
    {
        job.Target?.Require(found);
        if (found.FlashBytes < LeastFlashBytes)
        {
            throw new InputException("--port", $"the board has an {found}, and the node needs {LeastFlashBytes >> 20} MB of flash");
        }

        job.Plan?.RequirePins(found.Chip, found.Psram == PsramBus.Octal);
    }

    private FlashCopy? ReadBoard(BoardTarget target)
    {
        board.RunWhileAwake(new FlashSteps(job, target).ReadBoard);
        return FlashCopy.Read(nanoff.PathOf(FlashSteps.CopyFile), found.FlashBytes);
    }

    private FirmwareImage ForNewPlan(FirmwareImage published, DeployablePlan plan, BoardTarget target)
    {
        FirmwareImage image = published.Trimmed(plan.Plan.Radio == RadioKind.LoRaWan);
        plan.RequireHeap(image, target, found);
        return image;
    }

    /// <summary>The board's plan cannot be read back. It runs with the present image, so the new one must give it no less.</summary>
    private FirmwareImage ForKeptPlan(FirmwareImage published, FlashCopy? present, BoardTarget target)
    {
        if (present?.NodeImage() is not { } running)
        {
            warn("no plan was given and the board holds no node's image to compare with, so nothing shows that a plan will fit");
            return published;
        }

        FirmwareImage image = published.Trimmed(running.HasLoRaWan);
        image.RequirePartsOf(running);

        // Only internal RAM is so scarce that a plan is likely to fill it.
        int bytesBefore = (present.Runtime.Target ?? target).HeapBytesOn(found) - running.HeapBytes;
        int bytesAfter = target.HeapBytesOn(found) - image.HeapBytes;
        return bytesAfter >= bytesBefore || target.PsramBytesOn(found) > 0
            ? image
            : throw new InputException(
                "--image",
                $"under {target.Name} it leaves the board's plan {bytesBefore - bytesAfter:N0} bytes less heap than that has now. "
                + "Give the plan too, so that it can be checked");
    }
}
