using System.Reflection;
using HarvestNode.Tests.Support;

namespace HarvestNode.Tests.Device;

/// <summary>The output of one nanoFramework project, in the configuration that these tests were built in.</summary>
internal sealed class NanoBuild(params string[] project)
{
    private static readonly string Configuration =
        typeof(NanoBuild).Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>()!.Configuration;

    public static NanoBuild Tests => new("tests", "Device");

    public static NanoBuild Canary => new("tests", "DeviceCanary");

    public static NanoBuild Firmware => new("firmware");

    public string Folder { get; } = Repository.PathOf([.. project, "bin", Configuration, "netnano1.0"]);

    /// <summary>nanoFramework's launcher loads tests by this name, so every test project has it.</summary>
    public string TestAssembly => PathOf("NFUnitTest.dll");

    /// <summary>All that the program loads. It is empty when the build had no metadata processor.</summary>
    public string[] PeFiles =>
        Directory.Exists(PathOf("pe")) ? [.. Directory.GetFiles(PathOf("pe"), "*.pe").Order(StringComparer.Ordinal)] : [];

    public string PathOf(string name) => Path.Combine(Folder, name);
}
