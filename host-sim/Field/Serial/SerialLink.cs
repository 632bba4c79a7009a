using System.IO.Ports;

namespace HarvestNode.Field.Serial;

/// <summary>One connection to a node's console. It only listens.</summary>
internal sealed class SerialLink : IDisposable
{
    /// <summary>This holds a dump of the journal while the reader is held up.</summary>
    private const int DriverBufferBytes = 1 << 20;

    private readonly SerialPort port;
    private readonly byte[] buffer = new byte[1 << 14];

    // A read is never cancelled, because SerialPort can lose the bytes of one that ends as it times out.
    private Task<int>? reading;

    private SerialLink(SerialPort port) => this.port = port;

    /// <summary>A sentence for someone who has named the wrong one.</summary>
    public static string KnownPorts => SerialPort.GetPortNames() is { Length: > 0 } known
        ? $"This computer has {string.Join(", ", known.Order())}."
        : "This computer shows no serial ports.";

    public static bool Exists(string name) =>
        OperatingSystem.IsWindows() ? SerialPort.GetPortNames().Contains(name, StringComparer.OrdinalIgnoreCase) : File.Exists(name);

    /// <exception cref="FailureException">The port is missing, busy or not a serial port.</exception>
    public static SerialLink Open(string name, int baud)
    {
        try
        {
            // Setting DTR and RTS apart resets most ESP32 boards. Unix raises both on opening, so there they stay raised.
            return new SerialLink(OperatingSystem.IsWindows() ? OpenPort(name, baud, raisesLines: false) : OpenKeepingLines(name, baud));
        }
        catch (Exception error) when (IsPortError(error) || error is ArgumentException)
        {
            throw new FailureException(
                $"{name}: cannot be opened as a serial port: {error.GetBaseException().Message.TrimEnd('.')}. {KnownPorts}", error);
        }
    }

    /// <summary>Gives what arrives within the wait, which may be nothing. False means that the port is gone.</summary>
    public bool TryRead(TimeSpan wait, out ReadOnlyMemory<byte> bytes)
    {
        bytes = default;
        try
        {
            reading ??= port.BaseStream.ReadAsync(buffer, 0, buffer.Length);
            if (Task.WaitAny([reading], wait) < 0)
            {
                // An unplugged port can leave a read waiting for ever, but it fails this question.
                return port.BytesToRead >= 0;
            }

            bytes = buffer.AsMemory(0, reading.GetAwaiter().GetResult());
            reading = null;
            return !bytes.IsEmpty;
        }
        catch (Exception error) when (IsPortError(error))
        {
            return false;
        }
    }

    public void ChangeSpeed(int baud)
    {
        try
        {
            port.BaudRate = baud;
        }
        catch (Exception error) when (IsPortError(error))
        {
            // The port is gone, which the next read finds.
        }
    }

    public void Dispose()
    {
        try
        {
            port.Dispose();
        }
        catch (Exception error) when (IsPortError(error))
        {
            // An unplugged port has nothing left to flush.
        }
    }

    private static SerialPort OpenKeepingLines(string name, int baud)
    {
        try
        {
            return OpenPort(name, baud, raisesLines: true);
        }
        catch (IOException)
        {
            // Pseudo-terminals and some adapters have no such lines.
            return OpenPort(name, baud, raisesLines: false);
        }
    }

    private static SerialPort OpenPort(string name, int baud, bool raisesLines)
    {
        var port = new SerialPort(name, baud) { DtrEnable = raisesLines, RtsEnable = raisesLines, ReadBufferSize = DriverBufferBytes };
        port.Open();
        return port;
    }

    private static bool IsPortError(Exception error) =>
        error is IOException or UnauthorizedAccessException or InvalidOperationException or OperationCanceledException or TimeoutException;
}
