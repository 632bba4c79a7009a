using nanoFramework.TestFramework;

namespace HarvestNode.DeviceTests;

/// <summary>Measures nanoCLR's heap.</summary>
internal static class Heap
{
    /// <summary>The free bytes after a collection. On .NET it ends the test there, as skipped.</summary>
    public static long FreeBytes()
    {
        if (SameBits.Captured is not null)
        {
            Assert.SkipTest("only nanoCLR has this heap");
        }

        return Collect();
    }

    // This call has a method of its own, because .NET cannot compile one that calls into nanoCLR.
    private static long Collect() => nanoFramework.Runtime.Native.GC.Run(false);
}
