namespace HarvestNode.Tests.Audit;

/// <summary>One thing that compiles but breaks on the board, and where it stands.</summary>
internal sealed record Finding(string Trap, string Place)
{
    public override string ToString() => $"{Trap}: {Place}";
}
