namespace Closeout.Cli.Tests;

internal static class Faults
{
    private const int Listed = 20;

    /// <summary>Fails with the first faults in full, each on a line.</summary>
    public static void None(IEnumerable<string> faults)
    {
        string[] found = [.. faults.Take(Listed)];
        Assert.True(found.Length == 0, string.Join('\n', found));
    }
}
