using Mono.Cecil;

namespace HarvestNode.Tests.Device;

/// <summary>The results of a test assembly on nanoCLR. It exits with 0 whatever happens, so each test must be seen to pass.</summary>
internal sealed class DeviceRun
{
    private const int LinesInMessage = 30;

    private readonly Dictionary<string, List<Report>> results = [];
    private readonly List<string> afterLastResult = [];

    public DeviceRun(IEnumerable<string> lines)
    {
        foreach (string line in lines)
        {
            afterLastResult.Add(line);

            // "Test passed,Namespace.Class.Method.0,ticks", where 0 counts the method's attributes.
            if (line.Split(',') is [("Test passed" or "Test failed" or "Test skipped") and string verdict, string name, ..]
                && name.Contains('.'))
            {
                string test = name[..name.LastIndexOf('.')];
                results.TryAdd(test, []);
                results[test].Add(new Report(verdict, [.. afterLastResult]));
                afterLastResult.Clear();
            }
        }
    }

    public IEnumerable<string> Reported => results.Keys;

    /// <summary>The full names of the tests that an assembly holds.</summary>
    public static List<string> TestsIn(NanoBuild build)
    {
        using var module = ModuleDefinition.ReadModule(build.TestAssembly);
        IEnumerable<MethodDefinition> tests = module.GetTypes().SelectMany(type => type.Methods).Where(IsTest);
        return [.. tests.Select(test => $"{test.DeclaringType.FullName}.{test.Name}")];
    }

    /// <summary>Fails unless the test was reported once, as passed. Returns the values that it recorded.</summary>
    public List<string> RequirePassed(string test)
    {
        if (!results.TryGetValue(test, out List<Report>? reports))
        {
            Assert.Fail($"nanoCLR gave no result for {test}. The run ended with:\n{Tail(afterLastResult)}");
        }

        Assert.True(
            reports is [("Test passed", _)], $"{test} did not pass once on nanoCLR:\n{Tail(reports.SelectMany(report => report.Printed))}");
        return reports[0].Printed.FindAll(IsRecord);
    }

    private static bool IsTest(MethodDefinition method) =>
        method.CustomAttributes.Any(attribute => attribute.AttributeType.Name is "TestMethodAttribute" or "DataRowAttribute");

    private static bool IsRecord(string line) => line.StartsWith("Bits,", StringComparison.Ordinal);

    private static string Tail(IEnumerable<string> lines) =>
        string.Join('\n', lines.Where(line => !IsRecord(line)).TakeLast(LinesInMessage));

    /// <summary>One verdict on a test, with the lines printed since the verdict before it.</summary>
    private sealed record Report(string Verdict, List<string> Printed);
}
