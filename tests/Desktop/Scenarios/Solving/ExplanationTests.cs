using HarvestNode.Core;
using HarvestNode.Scenarios.Solving;
using HarvestNode.Tests.Core;

namespace HarvestNode.Tests.Scenarios.Solving;

public class ExplanationTests
{
    [Theory]
    [InlineData(5, "40 s, 50 s.")]
    [InlineData(6, "40 s, 50 s and once more.")]
    [InlineData(7, "40 s, 50 s and 2 more times.")]
    public void OnlyTheFirstTimesAreListed(int harvests, string ending) =>
        Assert.EndsWith(ending, SentenceWith("runs empty", RisingHarvests(harvests)), StringComparison.Ordinal);

    [Fact]
    public void AJouleThatIsDearestAtTheStartIsNamedOnce() => Assert.EndsWith(
        "at the start, and never by more.", SentenceWith("one more joule", RisingHarvests(7)), StringComparison.Ordinal);

    [Fact]
    public void WhatSpillsAfterTheEndIsLeftOut()
    {
        Problem problem = Problems.Of(Problems.PaperChannel, [(0, 3, 1000, 0), (100, 50, 0, 0)]);
        problem.Limits.StorageJoules = 1;

        Assert.Equal("The store is full at 0 s, and spills 2 J.", SentenceWith("spills", problem));
    }

    // Each harvest is larger than the last and lasts 10 s. So the store runs empty before each, and a joule gets ever cheaper.
    private static Problem RisingHarvests(int count)
    {
        Problem problem = Problems.Of(Problems.PaperChannel, [.. Enumerable.Range(0, count).Select(row => (10.0 * row, row + 1.0, 0, 0))]);
        problem.Arrivals.Add(0, 0, firstBits: 1e6, secondBits: 0);
        problem.DeadlineSeconds = 10 * count;
        return problem;
    }

    private static string SentenceWith(string words, Problem problem) =>
        Explanation.Details(Solvers.Exact(problem)).Single(sentence => sentence.Contains(words, StringComparison.Ordinal));
}
