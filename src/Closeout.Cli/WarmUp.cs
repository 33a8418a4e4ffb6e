using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Resolutions;

namespace Closeout.Cli;

/// <summary>
/// Most of a short run is the runtime compiling code on first use. While the main thread parses and reads, a spare core
/// resolves a tiny made-up model and throws the result away, so that the calculation is compiled when it is needed.
/// </summary>
internal static class WarmUp
{
    public static void Start(string[] arguments)
    {
        // A limit on threads is a request to leave the other cores alone.
        if (
            Environment.ProcessorCount > 1
            && arguments is ["run", ..]
            && !Array.Exists(arguments, argument => argument.StartsWith("--threads", StringComparison.Ordinal))
        )
        {
            new Thread(Run) { IsBackground = true }.Start();
        }
    }

    private static void Run()
    {
        Participant Member(string name, double covariance) => new(name, new MomentReceivable(2, [covariance]));
        var model = new Model(
            new EllipticalMarket(
                ["P"],
                [0],
                [
                    [1],
                ]
            ),
            [new Exchange("D", [Member("A", 1), Member("B", -1), Member("C", 0.5)])],
            new DefaultEvent("D", ["A"])
        )
        {
            Strategies = [new Strategy("hedge", StrategyType.Hedge), new Strategy("auction", StrategyType.Auction)],
            Credit = new()
            {
                DefaultProbability = 0.3,
                Correlation = 0,
                MarginLevel = 0.7,
                FundLevel = 0.8,
                FundingBlend = 1,
                CapitalLevel = 0.99,
                HurdleRate = 1,
                MaxPaths = 4096,
            },
        };
        ResultWriter.WriteJson(Resolver.Resolve(model, new ResolutionOptions { Threads = 1 }), Stream.Null);
    }
}
