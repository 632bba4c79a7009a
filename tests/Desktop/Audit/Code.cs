using Mono.Cecil;
using Mono.Cecil.Cil;

namespace HarvestNode.Tests.Audit;

/// <summary>The types under audit, read as IL. References are matched by name, so no class library has to be found.</summary>
internal sealed class Code
{
    private readonly Dictionary<string, TypeDefinition> types;
    private readonly Dictionary<string, MethodDefinition> methods;

    public Code(IEnumerable<TypeDefinition> types)
    {
        this.types = types.Where(type => !IsCompilersOwn(type)).DistinctBy(type => type.FullName).ToDictionary(type => type.FullName);
        methods = Types.SelectMany(type => type.Methods).DistinctBy(method => method.FullName).ToDictionary(method => method.FullName);
    }

    public IEnumerable<TypeDefinition> Types => types.Values;

    public IEnumerable<MethodDefinition> Methods => methods.Values;

    public static ModuleDefinition Read(string path) => ModuleDefinition.ReadModule(new MemoryStream(File.ReadAllBytes(path)));

    public static string NameOf(MemberReference member) => $"{member.DeclaringType.Name}.{member.Name}";

    public static IEnumerable<Instruction> BodyOf(MethodDefinition method) => method.HasBody ? method.Body.Instructions : [];

    public static IEnumerable<TypeReference> LocalTypesOf(MethodDefinition method) =>
        method.HasBody ? method.Body.Variables.Select(local => local.VariableType) : [];

    public static IEnumerable<TypeReference> ParameterTypesOf(MethodReference method) =>
        method.Parameters.Select(parameter => parameter.ParameterType);

    /// <summary>The method's definition, or null when it belongs to a class library.</summary>
    public MethodDefinition? Find(MethodReference method) => methods.GetValueOrDefault(method.GetElementMethod().FullName);

    public TypeDefinition? Find(TypeReference? type) => type is null ? null : types.GetValueOrDefault(type.FullName);

    /// <summary>A class library's enum cannot be told from a struct by name, and counts as one.</summary>
    public bool IsStruct(TypeReference type) => type.IsValueType && !type.IsPrimitive && Find(type) is not { IsEnum: true };

    /// <summary>
    /// Every method here that a call may end up in: the one named, its overrides and implementations, or a delegate's targets.
    /// </summary>
    public IEnumerable<MethodDefinition> TargetsOf(MethodReference call)
    {
        MethodDefinition? named = Find(call);
        bool callsDelegate =
            call.Name == "Invoke" && named is not { HasBody: true } && Find(call.DeclaringType) is not { IsInterface: true };
        return named switch
        {
            _ when callsDelegate => DelegateTargets(call),
            null => [],
            { IsVirtual: true } => Implementations(named),
            _ => [named],
        };
    }

    private static bool IsCompilersOwn(TypeDefinition type) =>
        type.FullName.StartsWith('<') || type.CustomAttributes.Any(attribute => attribute.AttributeType.Name == "EmbeddedAttribute");

    private static bool SameParameters(MethodReference a, MethodReference b) =>
        ParameterTypesOf(a).Select(type => type.FullName).SequenceEqual(ParameterTypesOf(b).Select(type => type.FullName));

    // A delegate may hold any method from which one of its type is made. In IL its constructor follows the method's address.
    private IEnumerable<MethodDefinition> DelegateTargets(MethodReference invoke) =>
        from step in Methods.SelectMany(BodyOf)
        where step.OpCode == OpCodes.Ldftn || step.OpCode == OpCodes.Ldvirtftn
        let constructor = (MethodReference)step.Next.Operand
        let target = Find((MethodReference)step.Operand)
        where constructor.DeclaringType.FullName == invoke.DeclaringType.FullName && target is not null && SameParameters(target, invoke)
        select target;

    // An explicit implementation has the interface's name before its own.
    private IEnumerable<MethodDefinition> Implementations(MethodDefinition declared) =>
        from type in Types
        where Inherits(type, declared.DeclaringType)
        from method in Ancestry(type).SelectMany(ancestor => ancestor.Methods)
        where method.Name == declared.Name || method.Name.EndsWith($".{declared.Name}", StringComparison.Ordinal)
        where SameParameters(method, declared)
        select method;

    private bool Inherits(TypeDefinition type, TypeDefinition ancestor) =>
        Ancestry(type).Any(parent => parent == ancestor || parent.Interfaces.Any(face => face.InterfaceType.FullName == ancestor.FullName));

    private IEnumerable<TypeDefinition> Ancestry(TypeDefinition type) =>
        Find(type.BaseType) is { } parent ? [type, .. Ancestry(parent)] : [type];
}
