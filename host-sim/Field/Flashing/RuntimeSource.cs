namespace HarvestNode.Field.Flashing;

/// <summary>Finds a runtime that can load an image. One that has matched is kept, and serves again without a network.</summary>
internal sealed class RuntimeSource(FlashJob job, Nanoff nanoff, Action<string> warn)
{
    /// <summary>nanoff's answer both for a version that does not exist and for one that is not of the last month.</summary>
    private const string NotListed = "E9005";

    /// <summary>Leaves the package where nanoff installs it from. Null for a version that the user has it install unchecked.</summary>
    public RuntimePackage? Find(FlashSteps steps, BoardTarget target, ChipDetails found, FirmwareImage image)
    {
        string staging = Directory.CreateDirectory(nanoff.PathOf(FlashSteps.RuntimeFolder)).FullName;
        if (Kept(target, found, image) is { } kept)
        {
            File.Copy(kept.File, Path.Combine(staging, Path.GetFileName(kept.File)));
            return kept;
        }

        try
        {
            nanoff.Run(steps.DownloadRuntime(job.RuntimeVersion));
        }
        catch (FailureException error) when (job.RuntimeVersion is not null && error.Message.Contains(NotListed, StringComparison.Ordinal))
        {
            if (!job.TakesUncheckedRuntime)
            {
                throw new InputException(
                    "--runtime-version",
                    $"nanoff cannot download {target.Name} {job.RuntimeVersion}, which does not exist or is over a month old. Check the "
                    + $"number. For an old one, put {target.Name}-{job.RuntimeVersion}.zip in {job.RuntimeFolder}, or add "
                    + $"{FlashJob.UncheckedRuntimeOption} to stop the node and try it on the board");
            }

            warn($"nanoff cannot fetch runtime {job.RuntimeVersion} without installing it, so it is checked only on the board");
            return null;
        }

        (string? file, Version version) = RuntimePackage.In(staging, target).FirstOrDefault();
        var package = RuntimePackage.Open(file ?? throw new FailureException($"nanoff downloaded no {target.Name}"), version, found);
        NativeCheck.Require(image, package.Program.ChecksumsOf, $"runtime {version}");
        Keep(file);
        return package;
    }

    private RuntimePackage? Kept(BoardTarget target, ChipDetails found, FirmwareImage image)
    {
        foreach ((string file, Version version) in RuntimePackage.In(job.RuntimeFolder, target))
        {
            if (job.RuntimeVersion is not null && job.RuntimeVersion != version.ToString())
            {
                continue;
            }

            try
            {
                var package = RuntimePackage.Open(file, version, found);
                if (NativeCheck.Mismatches(image, package.Program.ChecksumsOf).Length == 0)
                {
                    return package;
                }
            }
            catch (FailureException error)
            {
                warn($"{job.RuntimeFolder}: {error.Message}, so it is passed over");
            }
        }

        return null;
    }

    private void Keep(string file)
    {
        try
        {
            File.Copy(file, Path.Combine(Directory.CreateDirectory(job.RuntimeFolder).FullName, Path.GetFileName(file)), overwrite: true);
        }
        catch (Exception error) when (OutputFile.Cause(error) is { } cause)
        {
            warn($"{job.RuntimeFolder}: the runtime cannot be kept for next time: {cause}");
        }
    }
}
