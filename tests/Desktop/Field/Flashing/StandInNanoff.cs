using HarvestNode.Tests.Support;

namespace HarvestNode.Tests.Field.Flashing;

/// <summary>
/// A script in the place of nanoff 2.5 and a board, whose flash is a file. It prints what nanoff does, and shares its traps. The board
/// holds a node that is asleep, and so answers only the boot ROM until its image is gone.
/// </summary>
internal sealed class StandInNanoff(Scratch scratch)
{
    public const string QuadS3 = "ESP32-S3 (ESP32-S3 (QFN56) (revision v0.2))";

    public string Version { get; set; } = "2.5.162";

    public string Chip { get; set; } = QuadS3;

    public string Psram { get; set; } = "2MB";

    public string FlashSize { get; set; } = "4MB";

    public string Crystal { get; set; } = "40MHz";

    public SampleRuntime OnBoard { get; set; } = new("ESP32_S3_QUAD", "1.2.3.1");

    /// <summary>The only runtime of the last month.</summary>
    public SampleRuntime Published { get; set; } = new("ESP32_S3_QUAD");

    /// <summary>What the runtime reports once it runs, if not what its package says.</summary>
    public string? Natives { get; set; }

    public byte[]? FirstFlash { get; set; }

    public string FileDeployment { get; set; } = @"Deploying file plan.bin to I:\plan.bin...OK";

    /// <summary>How many calls the runtime is not yet up for.</summary>
    public int BootingCalls { get; set; }

    /// <summary>A shell pattern for the calls that fail, after they have done their writing.</summary>
    public string Failing { get; set; } = "none";

    /// <summary>Likewise for a call that does not end.</summary>
    public string Hanging { get; set; } = "none";

    /// <summary>The process of that call, once it hangs.</summary>
    public int? HangingProcess =>
        File.Exists(scratch.PathOf("hanging")) && int.TryParse(File.ReadAllText(scratch.PathOf("hanging")), out int id) ? id : null;

    /// <summary>The arguments of each call, joined by '|'.</summary>
    public string[] Calls => File.Exists(scratch.PathOf("calls")) ? File.ReadAllLines(scratch.PathOf("calls")) : [];

    public bool HasRebooted => File.Exists(scratch.PathOf("rebooted"));

    public bool HasWritten => Calls.Any(call => call.Split('|').Intersect(["--deploy", "--update", "--filedeployment"]).Any());

    public byte[] Flash => File.ReadAllBytes(scratch.PathOf("flash"));

    public byte[] Deployed(string name) => File.ReadAllBytes(Path.Combine(scratch.PathOf("deployed"), name));

    public string Install()
    {
        Skip.If(OperatingSystem.IsWindows(), "The stand-in for nanoff is a script for sh.");
        if (!File.Exists(scratch.PathOf("flash")))
        {
            scratch.Write("flash", FirstFlash ??= OnBoard.Flash(Samples.Image("Earlier", methods: 40)));
        }

        scratch.Write("natives", Natives ?? OnBoard.Natives);
        scratch.Write("new-natives", Natives ?? Published.Natives);
        scratch.Write("new-program", Published.Program());
        scratch.Write("new-table", Published.PartitionTable());
        scratch.Write("package", Published.Package());
        string script = scratch.Write("nanoff", $$"""
            #!/bin/sh
            here=$(dirname "$0"); call=$(IFS='|'; printf '%s' "$*"); printf '%s\n' "$call" >> "$here/calls"
            fail() { echo "Error $1"; exit $((${1#E} % 256)); }
            write() { dd if="$1" of="$here/flash" bs=4096 seek=$(($2 / 4096)) conv=notrunc 2>/dev/null; }
            for next in "$@"; do
              case "$last" in
                --target) target=$next ;; --image) image=$next ;; --address) address=$next ;; --backupfile) backup=$next ;;
                --fwversion) version=$next ;; --archivepath) archive=$next ;;
              esac
              last=$next
            done
            case "$1" in
              --version) echo 'nanoff {{Version}}+1a2b3c' >&2 ;;
              --platform | --deploy)
                printf '%s\n' 'Reading details from chip...OK' '' 'Connected to:' '{{Chip}}' 'Features Wi-Fi, BLE, Dual Core, 240MHz' \
                  'Flash size {{FlashSize}} unknown from GIGADEVICE (manufacturer 0xC8 device 0x4016)' \
                  'PSRAM: {{Psram}}' 'Crystal {{Crystal}}'
                [ -z "$backup" ] || { printf '\rReading flash... 100%%  \r'; cp "$here/flash" "$backup"; }
                [ -z "$image" ] || write "$image" $((address == 0 ? 0x1B0000 : address)) ;;
              --updatearchive)
                [ "$target-${version:-{{Published.Version}}}.zip" = '{{Published.PackageName}}' ] || fail E9005
                cp "$here/package" "$archive/{{Published.PackageName}}" ;;
              --update)
                [ -z "$archive" ] || [ -f "$archive/$target-$version.zip" ] || fail E9015
                write "$here/new-table" 0x8000; write "$here/new-program" 0x10000; cp "$here/new-natives" "$here/natives" ;;
              *)
                first=$(dd if="$here/flash" bs=2 skip={{Published.ImageAddress / 2}} count=1 2>/dev/null)
                [ "$first" != NF ] && [ "$(grep -c '^--nanodevice' "$here/calls")" -gt {{BootingCalls}} ] || fail E2001
                case "$2" in
                  --devicedetails) printf '%s\n' 'Assemblies:' '' 'Native Assemblies:'; cat "$here/natives" ;;
                  --deploy) write "$image" {{Published.ImageAddress}} ;;
                  *) cp -R . "$here/deployed"; write plan.bin {{SampleRuntime.FilesAddress}}; printf '%s\n' '{{FileDeployment}}' ;;
                esac ;;
            esac
            case "$call" in {{Hanging}}) echo $$ > "$here/hanging"; exec sleep 120 ;; esac
            case "$call" in {{Failing}}) fail E4003 ;; '--nanodevice|--deploy'*) : > "$here/rebooted" ;; esac
            """);
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(script, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        }

        return script;
    }
}
