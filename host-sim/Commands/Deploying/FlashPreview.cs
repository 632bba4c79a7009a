using HarvestNode.Field.Flashing;

namespace HarvestNode.Tool.Commands.Deploying;

/// <summary>What <c>flash --dry-run</c> prints: nanoff's command lines, quoted for this system's shell, with comments between.</summary>
internal static class FlashPreview
{
    public static IEnumerable<string> Lines(FlashJob job, FirmwareImage? image)
    {
        foreach (FlashStep step in new FlashSteps(job, job.Target).Preview)
        {
            yield return $"# {step.Title}";
            yield return $"nanoff {string.Join(' ', step.Arguments.Select(Quoted))}";
        }

        yield return $"# {FlashSteps.FileListFile} is {job.FileList}";
        foreach (ImageAssembly native in image?.Assemblies.Where(assembly => assembly.NativeChecksum != 0) ?? [])
        {
            yield return $"# The runtime must have {native.Name} 0x{native.NativeChecksum:X8}";
        }

        string version = image is null ? "the image's version" : $"version {image.Version}";
        string plan = job.Plan is null ? "a plan's CRC" : $"plan {job.Plan.Crc}";
        yield return $"# The node must then print {version} and {plan}";
    }

    private static string Quoted(string argument)
    {
        if (argument.All(letter => char.IsAsciiLetterOrDigit(letter) || "-_./:".Contains(letter)))
        {
            return argument;
        }

        // Of the two kinds of quotes, cmd.exe knows only the double one.
        return OperatingSystem.IsWindows() ? $"\"{argument}\"" : $"'{argument.Replace("'", @"'\''")}'";
    }
}
