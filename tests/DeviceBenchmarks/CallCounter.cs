using HarvestNode.Node.Ports;

namespace HarvestNode.DeviceBenchmarks;

/// <summary>Counts the calls of a storage, and the look-ups by name that the ESP32's would make of the file system for them.</summary>
internal sealed class CallCounter(IStorage storage) : IStorage
{
    public int Calls;

    /// <summary>A read asks whether its file exists, and then opens it.</summary>
    public int LookUps;

    /// <summary>Calls for this file are not counted.</summary>
    public string Ignored = "";

    public int Length(string name) => storage.Length(Count(name, storage.Length(name) < 0 ? 1 : 2));

    public int Read(string name, int position, byte[] buffer, int offset, int count) =>
        storage.Read(Count(name, storage.Length(name) < 0 ? 1 : 2), position, buffer, offset, count);

    public void Replace(string name, byte[] buffer, int offset, int count) => storage.Replace(Count(name, 1), buffer, offset, count);

    public void Write(string name, int position, byte[] buffer, int offset, int count) =>
        storage.Write(Count(name, 1), position, buffer, offset, count);

    public void Delete(string name) => storage.Delete(Count(name, 1));

    private string Count(string name, int lookUps)
    {
        Calls += name == Ignored ? 0 : 1;
        LookUps += name == Ignored ? 0 : lookUps;
        return name;
    }
}
