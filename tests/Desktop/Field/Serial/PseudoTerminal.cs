using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace HarvestNode.Tests.Field.Serial;

/// <summary>A board's end of a serial line. Creating it plugs the board in at a path, and disposing of it unplugs the board.</summary>
internal sealed class PseudoTerminal : IDisposable
{
    private const int ReadWriteNoControlCloseOnExec = 0x2 | 0x100 | 0x80000;

    private readonly FileStream board;
    private readonly SafeFileHandle keptOpen;

    /// <param name="port">A path that does not exist yet, to give to --port.</param>
    public PseudoTerminal(string port)
    {
        SkipUnlessAvailable();
        int master = OpenMaster(ReadWriteNoControlCloseOnExec);
        byte[] name = new byte[256], settings = new byte[256];
        Skip.If(master < 0 || Unlock(master) != 0 || NameOfSlave(master, name, name.Length) != 0, "This system has no pseudo-terminals.");
        board = new FileStream(new SafeFileHandle(master, ownsHandle: true), FileAccess.Write, bufferSize: 0);

        // A raw slave that stays open holds whatever is written before the reader comes.
        int slave = Open(name, ReadWriteNoControlCloseOnExec);
        keptOpen = new SafeFileHandle(slave, ownsHandle: true);
        Assert.Equal(0, GetSettings(slave, settings));
        MakeRaw(settings);
        Assert.Equal(0, SetSettings(slave, 0, settings));
        Port = File.CreateSymbolicLink(port, Encoding.ASCII.GetString(name).TrimEnd('\0')).FullName;
    }

    public string Port { get; }

    /// <summary>The speed that the other end has set. Older C libraries give Linux's code for it.</summary>
    public int Baud
    {
        get
        {
            byte[] settings = new byte[256];
            Assert.Equal(0, GetSettings((int)keptOpen.DangerousGetHandle(), settings));
            int speed = InputSpeed(settings);
            return speed switch { 0x1002 => 115_200, 0x1007 => 921_600, _ => speed };
        }
    }

    /// <summary>For a test that starts other work before it plugs the board in.</summary>
    public static void SkipUnlessAvailable() => Skip.IfNot(OperatingSystem.IsLinux(), "The pseudo-terminal needs Linux.");

    /// <summary>One byte a character. It blocks beyond a few kilobytes until someone reads.</summary>
    public void Write(string text) => board.Write(Encoding.Latin1.GetBytes(text));

    /// <summary>What has not been read by now is lost, as on a real line.</summary>
    public void Dispose()
    {
        File.Delete(Port);
        board.Dispose();
        keptOpen.Dispose();
    }

    [DllImport("libc", EntryPoint = "posix_openpt")]
    private static extern int OpenMaster(int flags);

    [DllImport("libc", EntryPoint = "unlockpt")]
    private static extern int Unlock(int master);

    [DllImport("libc", EntryPoint = "ptsname_r")]
    private static extern int NameOfSlave(int master, byte[] name, nint length);

    [DllImport("libc", EntryPoint = "open")]
    private static extern int Open(byte[] path, int flags);

    [DllImport("libc", EntryPoint = "tcgetattr")]
    private static extern int GetSettings(int terminal, byte[] settings);

    [DllImport("libc", EntryPoint = "cfgetispeed")]
    private static extern int InputSpeed(byte[] settings);

    [DllImport("libc", EntryPoint = "cfmakeraw")]
    private static extern void MakeRaw(byte[] settings);

    [DllImport("libc", EntryPoint = "tcsetattr")]
    private static extern int SetSettings(int terminal, int when, byte[] settings);
}
