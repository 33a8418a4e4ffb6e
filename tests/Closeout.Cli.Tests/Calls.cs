namespace Closeout.Cli.Tests;

internal static class Calls
{
    /// <summary>The commands whose every option and figure must be checked by value.</summary>
    public static readonly string[] Guarded =
    [
        "run",
        "optimize",
        "auction",
        "waterfall",
        "sweep",
        "merge",
        "sensitivity",
        "reverse",
        "report",
    ];

    public static Call Succeed(params string[] arguments)
    {
        Call call = Call.Of(arguments);
        Assert.True(call.Exit == 0, call.Error);
        return call;
    }
}
