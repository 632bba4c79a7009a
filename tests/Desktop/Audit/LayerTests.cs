using System.Text.RegularExpressions;
using HarvestNode.Tests.Support;

namespace HarvestNode.Tests.Audit;

/// <summary>Project references keep the layers apart. Within these two projects, a folder may name only the folders before it.</summary>
public class LayerTests
{
    [Theory]
    [InlineData("shared/Node", "Node", "Bytes Ports Lines Storage Plans Journals State Payloads Messages Planning Policies Loop")]
    [InlineData("shared/Radios", "Radios", "Air Coding Frames SingleChip Superposition")]
    public void AFolderUsesOnlyTheFoldersBeforeIt(string project, string name, string order)
    {
        string[] layers = order.Split(' ');
        string root = Repository.PathOf(project.Split('/'));

        IEnumerable<string?> folders = Directory.GetDirectories(root).Select(Path.GetFileName).Except(["bin", "obj"]);
        IEnumerable<string> backwardUses =
            from layer in layers.Index()
            from file in Directory.GetFiles(Path.Combine(root, layer.Item), "*.cs", SearchOption.AllDirectories)
            let text = File.ReadAllText(file)
            from later in layers[(layer.Index + 1)..]
            where Regex.IsMatch(text, $@"\b{name}\.{later}\b")
            select $"{layer.Item}/{Path.GetFileName(file)} uses {later}";

        Assert.Equal(layers.Order(), folders.Order());
        Assert.Empty(backwardUses);
    }
}
