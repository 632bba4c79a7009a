using System.Text.RegularExpressions;
using HarvestNode.Tests.Support;

namespace HarvestNode.Tests.Manual;

public partial class LinkTests
{
    private static readonly string[] SourceFolders = ["firmware", "host-sim", "shared", "tests"];

    [Fact]
    public void EachLinkInTheManualLeadsSomewhere()
    {
        string[] pages = [Repository.PathOf("README.md"), .. FilesIn("docs", "*.md"), .. FilesIn("hardware", "*.md")];

        Assert.Empty(
            from page in pages
            from link in LocalLink().Matches(File.ReadAllText(page))
            where !Exists(TargetOf(link, page), link.Groups["anchor"].Value)
            select $"{Path.GetFileName(page)} links to {link.Value}");
    }

    [Fact]
    public void EachPageThatTheCodeNamesExists()
    {
        IEnumerable<string> sources = SourceFolders.SelectMany(folder => FilesIn(folder, "*.cs"));

        Assert.Empty(
            from source in sources
            from page in PagePath().Matches(File.ReadAllText(source))
            where !File.Exists(Repository.PathOf(page.Value))
            select $"{Path.GetFileName(source)} names {page.Value}");
    }

    private static string[] FilesIn(string folder, string pattern) =>
        Directory.GetFiles(Repository.PathOf(folder), pattern, SearchOption.AllDirectories);

    private static string TargetOf(Match link, string page)
    {
        string path = link.Groups["path"].Value;
        return path == "" ? page : Path.GetFullPath(path, Path.GetDirectoryName(page)!);
    }

    private static bool Exists(string target, string anchor) => Path.Exists(target) && (anchor == "" || AnchorsIn(target).Contains(anchor));

    // GitHub names a heading's anchor by its words in lower case, joined by hyphens.
    private static IEnumerable<string> AnchorsIn(string page) =>
        from line in File.ReadLines(page)
        where line.StartsWith('#')
        select Punctuation().Replace(line, "").Trim().Replace(' ', '-').ToLowerInvariant();

    [GeneratedRegex(@"\]\((?!https?:)(?<path>[^)#]*)(#(?<anchor>[^)]+))?\)")]
    private static partial Regex LocalLink();

    [GeneratedRegex(@"\bdocs/[\w/-]+\.md")]
    private static partial Regex PagePath();

    [GeneratedRegex(@"[^\w -]")]
    private static partial Regex Punctuation();
}
