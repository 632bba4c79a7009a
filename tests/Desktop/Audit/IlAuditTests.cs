using HarvestNode.Tests.Device;
using Mono.Cecil;
using Mono.Cecil.Cil;

namespace HarvestNode.Tests.Audit;

/// <summary>Reads the nanoFramework build's IL, and fails on what compiles but breaks on the board.</summary>
/// <remarks>
/// A solve may not allocate at all, and a wake or a radio only for the console's text. Start-up may, up to and including the hand-over of
/// the stored queues to a new plan. So may a path that ends in a throw. The audit cannot see a division by zero or a computed NaN.
/// </remarks>
public class IlAuditTests
{
    private static readonly string[] SharedAssemblies =
        [.. new[] { "Core", "Node", "Node.Loop", "Devices", "Radios", "LoRaWan", "Wiring" }.Select(SharedAssembly)];

    private static readonly string[] ImageAssemblies =
    [
        .. SharedAssemblies,
        new NanoBuild("firmware", "Esp32").PathOf("HarvestNode.Esp32.dll"),
        NanoBuild.Firmware.PathOf("HarvestNode.exe"),
    ];

    private static readonly string[] Assemblies = [.. ImageAssemblies, NanoBuild.Tests.TestAssembly];

    // MemoryStorage stands in for flash, and never runs on a board.
    private static readonly Code Shared = new(SharedAssemblies.SelectMany(TypesIn).Where(type => type.Name != "MemoryStorage"));

    [Fact]
    public void TheAuditReadsBuildsForNanoFramework() =>
        Assert.All(Assemblies,
            path => Assert.Contains(Code.Read(path).AssemblyReferences, core => core is { Name: "mscorlib", Version.Major: 1 }));

    [Fact]
    public void TheImageLinksWithoutLoRaWan() => Assert.All(ImageAssemblies,
        path => Assert.DoesNotContain(Code.Read(path).AssemblyReferences, other => other.Name == "HarvestNode.LoRaWan"));

    [Fact]
    public void NothingUsesALanguageTrap() => AssertNone(LanguageTraps.In(new Code(Assemblies.SelectMany(TypesIn))));

    [Fact]
    public void NoSolveAllocates() => AssertNone(Allocations.ReachedFrom(Shared, Methods("ISolver.Solve", "ExactSolver.Replan")));

    [Fact]
    public void NoCheckAllocates() => AssertNone(Allocations.ReachedFrom(
        Shared, Methods("ScheduleCheck.Run", "ProofCheck.Proves", "ProofCheck.ProvesWorth", "ProofCheck.MostShare")));

    [Fact]
    public void AWakeOfTheNodeAndItsRadiosAllocatesOnlyTextForTheConsole()
    {
        IEnumerable<MethodDefinition> wakes =
            Methods("StartUp.Resume", "WakeCycle.Wake", "ShortWake.Run", "IRadio.Send", "IRadio.PowerDown", "IChips.Listen");

        IEnumerable<Finding> findings = Allocations.ReachedFrom(Shared, wakes, console: ["LineWriter", "JournalKeys", "LineText"]);

        // The log grows only for a message beyond its room. That ends the short wake, and is part of the start-up of a full one.
        AssertNone(findings.Where(finding => !finding.Place.Split(" < ").Contains("WakeLog.Grow")));
    }

    [Fact]
    public void EachAssemblyFitsNanoClrsSixteenBitOffsets() => Assert.All(Assemblies, path =>
        Assert.InRange(TypesIn(path).SelectMany(type => type.Methods).SelectMany(Code.BodyOf).Sum(BytesOnNanoClr), 1, ushort.MaxValue));

    private static string SharedAssembly(string name) => new NanoBuild(["shared", .. name.Split('.')]).PathOf($"HarvestNode.{name}.dll");

    private static IEnumerable<TypeDefinition> TypesIn(string assembly) => Code.Read(assembly).GetTypes();

    // The metadata processor halves tokens and long jumps.
    private static int BytesOnNanoClr(Instruction step) => step.OpCode.OperandType switch
    {
        OperandType.InlineSwitch => 2 + 2 * ((Instruction[])step.Operand).Length,
        OperandType.InlineBrTarget or OperandType.InlineField or OperandType.InlineMethod or OperandType.InlineString
            or OperandType.InlineType =>
            step.GetSize() - 2,
        _ => step.GetSize(),
    };

    // A method that is renamed must fail the audit, not leave it.
    private static IEnumerable<MethodDefinition> Methods(params string[] names) =>
        names.SelectMany(name => Shared.TargetsOf(Assert.Single(Shared.Methods, method => Code.NameOf(method) == name)));

    private static void AssertNone(IEnumerable<Finding> findings)
    {
        string list = string.Join('\n', findings);
        Assert.True(list.Length == 0, list);
    }
}
