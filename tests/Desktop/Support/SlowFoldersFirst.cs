using Xunit.Abstractions;

[assembly: TestCollectionOrderer("HarvestNode.Tests.Support.SlowFoldersFirst", "HarvestNode.Tests")]

namespace HarvestNode.Tests.Support;

/// <summary>
/// The tests of one class run one after another, so a slow class that starts last keeps one core busy while the others idle.
/// xunit would start the classes in any order. This starts the folders with the slowest classes first.
/// xunit.runner.json runs two classes for each core, so that others can work while one waits for a broker or a port.
/// </summary>
public sealed class SlowFoldersFirst : ITestCollectionOrderer
{
    private static readonly string[] SlowestFirst = ["Device", "Judges", "Weather", "Field", "Simulation", "Core", "Receiver", "Node"];

    public IEnumerable<ITestCollection> OrderTestCollections(IEnumerable<ITestCollection> testCollections) =>
        testCollections.OrderBy(RankOf);

    // xunit names each collection after its class.
    private static int RankOf(ITestCollection collection)
    {
        int rank = Array.FindIndex(SlowestFirst, folder => collection.DisplayName.Contains($".Tests.{folder}.", StringComparison.Ordinal));
        return rank < 0 ? SlowestFirst.Length : rank;
    }
}
