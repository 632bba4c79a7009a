using Mono.Cecil;
using Mono.Cecil.Cil;
using Op = Mono.Cecil.Cil.Code;

namespace HarvestNode.Tests.Audit;

/// <summary>Finds what compiles without a warning, and then crashes, hangs or gives another answer on the board.</summary>
internal static class LanguageTraps
{
    public static IEnumerable<Finding> In(Code code) =>
        code.Types.SelectMany(InType).Concat(code.Methods.SelectMany(method => InMethod(code, method))).Distinct();

    private static IEnumerable<Finding> InType(TypeDefinition type)
    {
        TypeReference?[] named =
            [.. type.Fields.Select(field => field.FieldType), .. type.Interfaces.Select(face => face.InterfaceType), type.BaseType, type];
        return named.Select(TrapOf).OfType<string>().Select(trap => new Finding(trap, type.Name));
    }

    private static IEnumerable<Finding> InMethod(Code code, MethodDefinition method)
    {
        IEnumerable<string?> traps =
        [
            TrapOf(method),
            .. Code.LocalTypesOf(method).Select(TrapOf),
            .. Code.BodyOf(method).Select(step => TrapOf(code, step)),
            method.Name == ".cctor" && ReadsAnotherClassesStatic(code, method) ? "static initialiser order" : null,
        ];
        return traps.OfType<string>().Select(trap => new Finding(trap, Code.NameOf(method)));
    }

    private static string? TrapOf(Code code, Instruction step) => (step.OpCode.Code, step.Operand) switch
    {
        (Op.Localloc or Op.Calli or Op.Cpblk or Op.Initblk or Op.Arglist or Op.Mkrefany or Op.Readonly, _) => "unsupported instruction",
        (Op.Add_Ovf or Op.Add_Ovf_Un or Op.Sub_Ovf or Op.Sub_Ovf_Un or Op.Mul_Ovf or Op.Mul_Ovf_Un, _) => "checked arithmetic",
        (Op.Conv_Ovf_I4 or Op.Conv_Ovf_U4 or Op.Conv_Ovf_I8 or Op.Conv_Ovf_I2 or Op.Conv_Ovf_U2 or Op.Conv_Ovf_U1, _) =>
            "checked arithmetic",
        (_, double.NaN or float.NaN) => "NaN",
        (Op.Box or Op.Constrained, TypeReference type) when code.Find(type) is { IsEnum: true } => "enum as text",
        (Op.Ldstr, "R" or "r" or "G17") when step.Next.Operand is MethodReference { Name: "ToString" } => "round-trip format",
        (_, MethodReference { DeclaringType.FullName: "System.Math" }) => "System.Math",
        (_, MethodReference { DeclaringType.FullName: "System.Random" }) => "System.Random",
        (_, MethodReference call) => TrapOf(call),
        (_, FieldReference field) => TrapOf(field.DeclaringType) ?? TrapOf(field.FieldType),
        (_, TypeReference type) => TrapOf(type),
        _ => null,
    };

    private static string? TrapOf(MethodReference method)
    {
        if (method.HasGenericParameters || method.IsGenericInstance)
        {
            return "generic method";
        }

        TypeReference[] signature = [.. Code.ParameterTypesOf(method), method.ReturnType, method.DeclaringType];
        return signature.Select(TrapOf).FirstOrDefault(trap => trap is not null);
    }

    private static string? TrapOf(TypeReference? type) => type switch
    {
        GenericInstanceType or { HasGenericParameters: true } => "generic type",
        ArrayType { IsVector: false } => "[,] array",
        TypeSpecification wrapper => TrapOf(wrapper.ElementType),
        _ => null,
    };

    // nanoCLR runs static initialisers in the order of the types, not on first use.
    private static bool ReadsAnotherClassesStatic(Code code, MethodDefinition initialiser)
    {
        IEnumerable<TypeDefinition?> owners =
            from reached in CallGraph.Reach(code, [initialiser])
            from step in CallGraph.NormalSteps(reached.Method)
            where step.OpCode.Code is Op.Ldsfld or Op.Ldsflda
            select code.Find(((FieldReference)step.Operand).DeclaringType);
        return owners.Any(owner => owner is not null && owner != initialiser.DeclaringType);
    }
}
