using Mono.Cecil;
using Mono.Cecil.Cil;

namespace HarvestNode.Tests.Audit;

/// <summary>Follows calls along the paths that throw no exception.</summary>
internal static class CallGraph
{
    /// <summary>Every method that can run from these, each once.</summary>
    public static IEnumerable<Reached> Reach(Code code, IEnumerable<MethodDefinition> roots)
    {
        var waiting = new Queue<Reached>(roots.Select(root => new Reached(root, Code.NameOf(root))));
        HashSet<MethodDefinition> seen = [.. waiting.Select(root => root.Method)];
        while (waiting.TryDequeue(out Reached? caller))
        {
            yield return caller;
            foreach (MethodDefinition callee in NormalCalls(caller.Method).SelectMany(code.TargetsOf).Where(seen.Add))
            {
                waiting.Enqueue(new Reached(callee, $"{Code.NameOf(callee)} < {caller.Chain}"));
            }
        }
    }

    public static IEnumerable<MethodReference> NormalCalls(MethodDefinition method) =>
        NormalSteps(method).Select(step => step.Operand).OfType<MethodReference>();

    /// <summary>A method's instructions, without its catch blocks and without those that can only end in a throw.</summary>
    public static IEnumerable<Instruction> NormalSteps(MethodDefinition method)
    {
        if (!method.HasBody)
        {
            return [];
        }

        HashSet<Instruction> throwing = StepsThatEndInAThrow(method);
        IEnumerable<Instruction> finallyBlocks = method.Body.ExceptionHandlers
            .Where(handler => handler.HandlerType == ExceptionHandlerType.Finally).Select(handler => handler.HandlerStart);
        var waiting = new Stack<Instruction>([method.Body.Instructions[0], .. finallyBlocks]);
        HashSet<Instruction> normal = [];
        while (waiting.TryPop(out Instruction? step))
        {
            if (!throwing.Contains(step) && normal.Add(step))
            {
                Array.ForEach(After(step), waiting.Push);
            }
        }

        return normal;
    }

    private static HashSet<Instruction> StepsThatEndInAThrow(MethodDefinition method)
    {
        HashSet<Instruction> throwing = [];
        foreach (Instruction step in method.Body.Instructions.Reverse())
        {
            Instruction[] next = After(step);
            if (step.OpCode.FlowControl == FlowControl.Throw || (next.Length > 0 && next.All(throwing.Contains)))
            {
                throwing.Add(step);
            }
        }

        return throwing;
    }

    private static Instruction[] After(Instruction step) => (step.OpCode.FlowControl, step.Operand) switch
    {
        (FlowControl.Return or FlowControl.Throw, _) => [],
        (FlowControl.Branch, Instruction target) => [target],
        (_, Instruction target) => [step.Next, target],
        (_, Instruction[] targets) => [step.Next, .. targets],
        _ => [step.Next],
    };

    /// <summary>A method, and the chain of calls that leads to it, such as "Callee &lt; Caller &lt; Root".</summary>
    public sealed record Reached(MethodDefinition Method, string Chain);
}
