using Closeout.Files.Input;
using Closeout.Files.Json;
using Closeout.Files.Sources;
using Closeout.Markets;
using Closeout.Models;
using Closeout.Numerics;
using Closeout.Validation;

namespace Closeout.Files.ModelFiles;

/// <summary>A market as it was read.</summary>
/// <param name="Market">
/// The market. If its data have faults, a stand-in with the same assets, so that the rest can be checked.
/// </param>
/// <param name="Multipliers">Units in one contract of each asset.</param>
/// <param name="Scenarios">The table that receivables' columns come from, if there is one.</param>
internal sealed record BoundMarket(Market Market, ImmutableArray<double> Multipliers, ScenarioTable? Scenarios)
{
    /// <summary>The history that the market was estimated from, if it was. It may have traded volumes too.</summary>
    public HistoryTable? History { get; init; }
}

/// <summary>Reads the market, in whichever of its four forms.</summary>
internal sealed class MarketBinder(Binding binding, Node node)
{
    private static readonly string[] Forms = ["mean", "table", "history", "scenarios"];

    private ImmutableArray<string> assets = node["assets"].AsTexts();
    private ImmutableArray<double> multipliers = [];
    private ScenarioTable? scenarios;
    private HistoryTable? history;

    private ReadLog Log => binding.Log;

    /// <summary>Null if not even the assets are known.</summary>
    public BoundMarket? Bind()
    {
        string[] given =
        [
            .. Forms.Where(form =>
                node[form] is not null
                || (form == "mean" && node["covariance"] is not null)
                || (form == "table" && node["correlation"] is not null)
            ),
        ];
        if (given.Length != 1)
        {
            if (given.Length > 1 || node.Missing is null)
            {
                node.Report(
                    "a market has exactly one form: 'mean' with 'covariance', 'table' with 'correlation', 'history', "
                        + "or 'scenarios'.",
                    Log
                );
            }

            return null;
        }

        CheckKeys(given[0]);
        Market? market =
            given[0] == "mean"
                ? Moments()
                : Log.Try<Market>(
                    given[0] == "table" ? Tables
                    : given[0] == "history" ? History
                    : Scenarios
                );
        if (assets.IsEmpty || assets.Length > Limits.Assets)
        {
            if (assets.Length > 0 || node["assets"] is not null)
            {
                (node["assets"] ?? node).Report(
                    $"expected from 1 to {Words.Count(Limits.Assets)} assets, but found {Words.Count(assets.Length)}.",
                    Log
                );
            }

            return null;
        }

        market ??= StandIn();
        if (market is EllipticalMarket moments)
        {
            market = (node["repair"].AsFlag() == true ? Repaired(moments) : moments) with
            {
                DegreesOfFreedom = DegreesOfFreedom(),
            };
        }
        else
        {
            node.Forbid("does not apply to scenarios, which assume no distribution", Log, "distribution", "repair");
        }

        return new BoundMarket(market with { VolatilityScale = node["volatilityScale"]?.Number ?? 1 }, Multipliers(), scenarios)
        {
            History = history,
        };
    }

    private void CheckKeys(string form)
    {
        foreach (
            string key in form == "mean" ? ["assets", "mean", "covariance"]
            : form == "table" ? ["table", "correlation"]
            : new[] { "assets" }
        )
        {
            if (node[key] is null)
            {
                node.ReportMissing(key, "This form of market needs it.", Log);
            }
        }

        node.Forbid("comes from the asset table in this form of market", Log, form == "table" ? ["assets"] : []);
        node.Forbid("applies only with 'table'", Log, form == "table" ? [] : ["percentVolatility"]);
        node.Forbid("applies only with 'scenarios'", Log, form == "scenarios" ? [] : ["weights"]);
    }

    private EllipticalMarket Moments() =>
        new(assets, node["mean"].AsNumbers(), [.. node["covariance"].Items().Select(row => row.AsNumbers())]);

    private EllipticalMarket? Tables()
    {
        bool? ofPrice = node["percentVolatility"].AsText() is string meaning ? meaning == "ofPrice" : null;
        if (node["table"] is not { } table || binding.Table(table) is not { } source)
        {
            return null;
        }

        List<AssetRow> rows = AssetTable.Read(source, ofPrice, Log);
        assets = [.. rows.Select(row => row.Name)];
        multipliers = [.. rows.Select(row => row.Multiplier)];
        Currencies.WarnIfMixed(
            source.Path,
            rows.Where(row => row.Currency is not null).Select(row => (row.Name, row.Currency!)),
            Log
        );
        for (int j = 0; j < rows.Count; j++)
        {
            binding.Origins.Set($"market.assets[{j}]", rows[j].Place);
        }

        if (node["correlation"] is not { } named || binding.Table(named) is not { } correlations || !AssetsAreSound)
        {
            return null;
        }

        double[][] correlation = CorrelationTable.Read(correlations, assets, Log);
        binding.Origins.Set("market.covariance", new Place(correlations.Path));
        return new EllipticalMarket(
            assets,
            [.. rows.Select(row => row.Price)],
            [
                .. rows.Select(
                    (own, j) =>
                        rows.Select((other, k) => own.Volatility * other.Volatility * correlation[j][k]).ToImmutableArray()
                ),
            ]
        );
    }

    private Market? History()
    {
        if (!AssetsAreSound)
        {
            return null;
        }

        Market? market = HistoryBinder.Bind(binding, node["history"]!, assets, node["repair"].AsFlag() == true, out history);
        if (history is not null)
        {
            Currencies.WarnIfMixed(
                history.Label,
                assets.SelectMany((asset, j) => history.Currencies(j).Select(each => (asset, each))),
                Log
            );
        }

        return market;
    }

    private ScenarioMarket? Scenarios()
    {
        if (binding.Table(node["scenarios"]!) is not { } source || !AssetsAreSound)
        {
            return null;
        }

        string? weights = node["weights"].AsText();
        scenarios = new ScenarioTable(
            source,
            assets,
            [.. NamedColumns(binding.Root), .. weights is null ? Array.Empty<string>() : [weights]],
            Log
        );
        binding.Origins.Set("market.scenarios", new Place(source.Path));
        var market = new ScenarioMarket(assets, [.. assets.Select(scenarios.Column)])
        {
            Weights = weights is null ? [] : scenarios.Column(weights),
        };
        foreach (
            int s in Enumerable
                .Range(0, market.Weights.Length)
                .Where(s => market.Weights[s] < Limits.Smallness && market.Weights[s] != 0)
                .Take(1)
        )
        {
            binding.Origins.Set($"market.weights[{s}]", scenarios.At(s, weights!));
        }

        return market;
    }

    /// <summary>If they are not, validation will say why, and no table can be joined to them.</summary>
    private bool AssetsAreSound =>
        assets.Length is > 0 and <= Limits.Assets
        && assets.Distinct().Count() == assets.Length
        && !assets.Any(string.IsNullOrWhiteSpace);

    private static IEnumerable<string> NamedColumns(Node node) =>
        node.Key == "receivable"
            ? node["column"].AsText() is string column
                ? [column]
                : []
            : node.Key is "market" or "position"
                ? []
                : node.Children.SelectMany(NamedColumns);

    private Market StandIn()
    {
        foreach (string path in new[] { "market.mean", "market.covariance", "market.scenarios" })
        {
            binding.Origins.Silence(path);
        }

        scenarios = null;
        return node["scenarios"] is not null || node["history"]?["method"].AsText() == "scenarios"
            ? new ScenarioMarket(assets, [])
            : new EllipticalMarket(assets, [], []);
    }

    private double? DegreesOfFreedom()
    {
        Node? distribution = node["distribution"];
        if (distribution?["type"].AsText() != "student")
        {
            distribution?.Forbid(
                "applies only to a 'student' distribution",
                Log,
                distribution["type"].AsText() is null ? [] : ["dof"]
            );
            return null;
        }

        if (distribution["dof"] is null)
        {
            distribution.ReportMissing("dof", "The degrees of freedom, above 2.", Log);
        }

        return distribution["dof"].AsNumber();
    }

    private EllipticalMarket Repaired(EllipticalMarket market)
    {
        if (!MarketRules.IsSymmetric(market, new ProblemList()) || Cholesky.TryFactor(market.Covariance, out _) is not null)
        {
            return market;
        }

        (ImmutableArray<ImmutableArray<double>> covariance, int row, int column, double from, double to) =
            CorrelationRepair.Repair(market.Covariance);
        Log.Warn(
            WarningCode.CorrelationsChanged,
            "The correlations were impossible or singular, and were repaired as asked. "
                + $"The largest change is {Words.Number(Math.Abs(to - from))}: "
                + $"that of {Words.Quote(assets[row])} and {Words.Quote(assets[column])} went from {Words.Number(from)} to "
                + $"{Words.Number(to)}."
        );
        return market with { Covariance = covariance };
    }

    private ImmutableArray<double> Multipliers()
    {
        ImmutableArray<double> ones = [.. assets.Select(_ => 1.0)];
        if (node["multipliers"] is { } given)
        {
            if (multipliers.Any(multiplier => multiplier != 1))
            {
                given.Report("the asset table has multipliers too. Keep one set.", Log);
            }

            multipliers = binding.ByAsset(given, assets, 1);
            if (multipliers.Length != assets.Length || !multipliers.All(multiplier => multiplier is > 0 and <= Limits.Magnitude))
            {
                given.Report($"expected a multiplier above 0 for each of the {Words.Count(assets.Length, "asset")}.", Log);
            }
        }

        if (multipliers.Length != assets.Length || !multipliers.All(double.IsFinite) || multipliers.SequenceEqual(ones))
        {
            return ones;
        }

        Log.Notes.Add(
            "Positions were multiplied by the contract multipliers: results show units of each asset, at its quoted price."
        );
        return multipliers;
    }
}
