using System.Collections;
using System.Reflection;

namespace HarvestNode.Tests.Device;

/// <summary>One run of a device test on .NET, where its assembly binds to the .NET builds of the shared libraries.</summary>
/// <param name="Recorded">The values that it gave to SameBits.</param>
/// <param name="IsWhole">Whether it ran to its end, rather than to a part that only nanoCLR can run.</param>
internal sealed record DesktopRun(List<string> Recorded, bool IsWhole)
{
    private static readonly Lazy<Assembly> Tests = new(() => Assembly.LoadFrom(NanoBuild.Tests.TestAssembly));

    public static DesktopRun Of(string test)
    {
        int dot = test.LastIndexOf('.');
        MethodInfo method = Tests.Value.GetType(test[..dot])!.GetMethod(test[(dot + 1)..])!;
        var captured = new ArrayList();
        Tests.Value.GetType("HarvestNode.DeviceTests.SameBits")!.GetProperty("Captured")!.SetValue(null, captured);
        try
        {
            method.Invoke(null, BindingFlags.DoNotWrapExceptions, binder: null, parameters: null, culture: null);
            return new DesktopRun([.. captured.Cast<string>()], IsWhole: true);
        }
        catch (Exception skip) when (skip.GetType().Name == "SkipTestException")
        {
            return new DesktopRun([.. captured.Cast<string>()], IsWhole: false);
        }
    }
}
