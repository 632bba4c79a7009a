using HarvestNode.Tests.Support;

namespace HarvestNode.Tests.Manual;

/// <summary>A page of the reference that is written from the code, so that it cannot go stale.</summary>
internal static class GeneratedPage
{
    private const string RewriteVariable = "REWRITE_MANUAL";

    /// <summary>Requires the page to hold this text. With REWRITE_MANUAL set, writes the page first.</summary>
    public static void AssertHolds(string name, string text)
    {
        string path = Repository.PathOf("docs", "reference", name);
        string expected = text.ReplaceLineEndings("\n");
        if (Environment.GetEnvironmentVariable(RewriteVariable) is not null)
        {
            File.WriteAllText(path, expected);
        }

        Assert.True(
            File.ReadAllText(path) == expected,
            $"{name} is stale. Write it anew with: dotnet test --filter Tests.Manual -e {RewriteVariable}=1");
    }
}
