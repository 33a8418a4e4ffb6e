using System.CommandLine;
using Closeout.Cli.Terminal;
using Closeout.Files.ModelFiles;
using Closeout.Models;
using Closeout.Resolutions;
using Closeout.Strategies;

namespace Closeout.Cli.Commands;

internal sealed class CheckCommand : Verb
{
    private const int AssetsShown = 12;

    private readonly Argument<string> model;

    public CheckCommand()
        : base("check", "Validate a model and its tables, and summarise what was read.", "closeout check model.json") =>
        model = this.AddPath("MODEL", "The model file.");

    public override void Execute(Invocation call)
    {
        var file = ModelFile.Read(call.Parsed.GetRequiredValue(model));
        var warnings = new List<string>(file.Warnings);
        FittedMarket market = file.Run(each =>
        {
            StrategyMenu.Of(each, each.Credit is not null, warnings);
            return new FittedMarket(each, call.Cancellation);
        });
        ImmutableArray<string> assets = market.Model.Market.Assets;
        Page page = new Page()
            .Table(
                $"{file.Path} is valid.",
                ["<Part", "<What was read"],
                [
                    .. ModelSummary
                        .Of(file.Model, ResolutionBuilder.Depths(market))
                        .Select(line => new[] { line.Label, line.Text }),
                    .. file.Notes.Select(note => new[] { "Reading", note }),
                ]
            )
            .Table(
                assets.Length > AssetsShown ? $"The first {AssetsShown} of {Words.Count(assets.Length)} assets" : "Assets",
                ["<Asset", "Mean", "Volatility", "Price at home", "Open interest at home"],
                assets
                    .Take(AssetsShown)
                    .Select(
                        (asset, j) =>
                            new[]
                            {
                                asset,
                                Words.Number(market.Law.Mean[j]),
                                Words.Number(market.Law.Move(j).Volatility),
                                Words.Number(market.Home.Before.Price[j]),
                                Words.Number(market.Home.Positions.Sum(position => Math.Max(0, position[j]))),
                            }
                    )
            );
        call.Streams.Write(page.ToString());
        call.Streams.Remark([], [.. warnings, .. market.Solver.Warnings.Select(warning => warning.Text)]);
    }
}
