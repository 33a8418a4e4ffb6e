using Closeout.Files.Output;

namespace Closeout.Files.Tests.Output;

public sealed class AtomicFolderTests : IDisposable
{
    private readonly Scratch scratch = new();

    private string[] Everything =>
        [
            .. Directory
                .EnumerateFileSystemEntries(scratch.Folder, "*", SearchOption.AllDirectories)
                .Select(path => Path.GetRelativePath(scratch.Folder, path).Replace('\\', '/'))
                .Order(StringComparer.Ordinal),
        ];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("out", false)]
    [InlineData("out/", false)]
    [InlineData("out", true)]
    public void TheFolder_AppearsOnlyOnceItIsWhole(string name, bool existsEmpty)
    {
        if (existsEmpty)
        {
            Directory.CreateDirectory(scratch.Path(name));
        }

        IEnumerable<(string, byte[])> Files()
        {
            yield return ("a/one", [1]);
            Assert.False(File.Exists(scratch.Path("out/a/one")));
            yield return ("two", [2, 3]);
        }

        AtomicFolder.CheckTarget(scratch.Path(name), new Place("--to"), []);
        AtomicFolder.Write(scratch.Path(name), Files(), CancellationToken.None);

        Assert.Equal(["out", "out/a", "out/a/one", "out/two"], Everything);
        Assert.Equal([2, 3], File.ReadAllBytes(scratch.Path("out/two")));
    }

    [Fact]
    public void AFailureOrAStop_LeavesNothing()
    {
        using var stop = new CancellationTokenSource();
        IEnumerable<(string, byte[])> Stopping()
        {
            yield return ("one", [1]);
            stop.Cancel();
        }

        Assert.Throws<OutputException>(() => AtomicFolder.Write(scratch.Path("out"), [("a", [1]), ("a", [2])], stop.Token));
        Assert.Throws<OperationCanceledException>(() => AtomicFolder.Write(scratch.Path("out"), Stopping(), stop.Token));
        Assert.Empty(Everything);
    }

    [Fact]
    public void WhatArrivesAfterTheCheck_IsKept()
    {
        AtomicFolder.CheckTarget(scratch.Path("out"), new Place("--to"), []);
        scratch.Write("out/theirs", "kept");

        Assert.Throws<OutputException>(() => AtomicFolder.Write(scratch.Path("out"), [("ours", [1])], CancellationToken.None));
        Assert.Equal(["out", "out/theirs"], Everything);
    }

    [Theory]
    [InlineData("in", "holds one of the input files")]
    [InlineData("in/deep/../deep", "holds one of the input files")]
    [InlineData("in/deep/bids.csv", "this is a file")]
    [InlineData("other", "this folder is not empty")]
    [InlineData("missing/out", "the folder above it does not exist")]
    public void AnythingInTheWay_IsRefused(string name, string message)
    {
        string input = scratch.Write("in/deep/bids.csv", "");
        scratch.Write("other/.hidden", "");
        string[] before = Everything;

        var failure = Assert.Throws<InputException>(() => AtomicFolder.CheckTarget(scratch.Path(name), new("--to"), [input]));

        Assert.Contains(message, failure.Errors.Single().Message, StringComparison.Ordinal);
        Assert.Equal(before, Everything);
    }
}
