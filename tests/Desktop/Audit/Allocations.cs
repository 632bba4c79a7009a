using Mono.Cecil;
using Mono.Cecil.Cil;
using Op = Mono.Cecil.Cil.Code;

namespace HarvestNode.Tests.Audit;

/// <summary>Finds what takes heap on nanoCLR. That is more than on .NET: string literals, struct locals and struct copies do too.</summary>
internal static class Allocations
{
    public const string Text = "text";

    // The class library's members that are known to take no heap. Any other is assumed to.
    private static readonly string[] Harmless =
    [
        "Object..ctor", "Array.Clear", "Array.Copy", "Array.get_Length", "BitConverter.DoubleToInt64Bits", "BitConverter.Int64BitsToDouble",
        "BitConverter.ToDouble", "BitConverter.ToSingle", "BitConverter.ToInt32", "BitConverter.ToInt64", "BitConverter.ToUInt32",
        "String.get_Chars", "String.get_Length", "String.op_Equality", "String.op_Inequality", "Action.Invoke",
    ];

    /// <summary>Text is allowed in the <paramref name="console"/> classes, and in a method that calls one or hands one on.</summary>
    public static IEnumerable<Finding> ReachedFrom(Code code, IEnumerable<MethodDefinition> roots, params string[] console) =>
        from reached in CallGraph.Reach(code, roots)
        from trap in TrapsIn(code, reached.Method)
        where trap != Text || !Prints(reached.Method, console)
        select new Finding(trap, reached.Chain);

    private static IEnumerable<string> TrapsIn(Code code, MethodDefinition method)
    {
        IEnumerable<string> traps = CallGraph.NormalSteps(method).Select(step => TrapOf(code, step)).OfType<string>().Distinct();
        return Code.LocalTypesOf(method).Any(code.IsStruct) ? traps.Append("struct local") : traps;
    }

    private static bool Prints(MethodDefinition method, string[] console) =>
        CallGraph.NormalCalls(method).Append(method)
            .SelectMany(call => Code.ParameterTypesOf(call).Append(call.DeclaringType))
            .Any(type => console.Contains(type.Name));

    private static string? TrapOf(Code code, Instruction step) => (step.OpCode.Code, step.Operand) switch
    {
        (Op.Ldstr, _) => Text,
        (Op.Newarr, TypeReference { FullName: "System.String" }) => Text,
        (_, MethodReference call) when code.Find(call) is null && MakesText(call) => Text,
        (Op.Newobj, _) => "new object",
        (Op.Newarr, _) => "new array",
        (Op.Box, _) => "boxing",
        (Op.Ldobj or Op.Ldelem_Any or Op.Unbox_Any, TypeReference type) when code.IsStruct(type) => "struct copy",
        (Op.Ldfld or Op.Ldsfld, FieldReference field) when code.IsStruct(field.FieldType) => "struct copy",
        (_, MethodReference call) when Code.ParameterTypesOf(call).Append(call.ReturnType).Any(code.IsStruct) => "struct copy",
        (_, MethodReference call) when code.Find(call) is null && !Harmless.Contains(Code.NameOf(call)) =>
            $"library call {Code.NameOf(call)}",
        _ => null,
    };

    private static bool MakesText(MethodReference call) =>
        call.ReturnType.FullName == "System.String" || (call.Name == ".ctor" && call.DeclaringType.FullName == "System.String");
}
