using HarvestNode.Files;
using HarvestNode.Tests.Support;

namespace HarvestNode.Tests.Files;

public sealed class OutputFileTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("old")]
    [InlineData("")]
    public void AFileIsReplacedWholeOrNotAtAll(string old)
    {
        string path = scratch.Write("out.txt", old);
        FailureException failure = Assert.Throws<FailureException>(() => OutputFile.WriteText(path, writer =>
        {
            writer.Write(new string('x', 200_000));
            throw new IOException("No space left on device");
        }));
        Assert.Contains("No space left", failure.Message, StringComparison.Ordinal);
        Assert.Equal(old, File.ReadAllText(path));

        OutputFile.WriteText(path, writer => writer.Write("new"));
        Assert.Equal("new", File.ReadAllText(path));
        Assert.Single(Directory.GetFiles(scratch.Folder));
    }

    [Fact]
    public void AFileThatAnotherProgramHoldsForAMomentIsStillReplaced()
    {
        string path = scratch.Write("out.txt", "old");
        using FileStream held = File.OpenRead(path);
        var otherProgram = new Thread(() =>
        {
            Thread.Sleep(100);
            held.Dispose();
        });

        OutputFile.WriteText(path, writer =>
        {
            writer.Write("new");
            otherProgram.Start();
        });

        otherProgram.Join();
        Assert.Equal("new", File.ReadAllText(path));
    }

    [Fact]
    public void CsvKeepsTextAsTextAndNumbersWhole()
    {
        using var text = new StringWriter { NewLine = "\n" };
        CsvOutput.Write(text, ["a", "b", "c"], [["=1+1", "x,\"y\"", -0.1234567890123456]]);
        Assert.Equal("a,b,c\n'=1+1,\"x,\"\"y\"\"\",-0.1234567890123456\n", text.ToString());
    }
}
