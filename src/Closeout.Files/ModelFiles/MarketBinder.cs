using System.Globalization;
using Closeout.Files.Input;
using Closeout.Files.Json;
using Closeout.Files.Sources;
using Closeout.Files.Tables;
using Closeout.Markets;
using Closeout.Models;
using Closeout.Numerics;
using Closeout.Validation;

namespace Closeout.Files.ModelFiles;

/// <summary>Reads the market, in whichever of its four forms.</summary>
internal sealed class MarketBinder(Binding binding, Node node, Action<string>? announce)
{
    /// <summary>A repair's time grows with the cube of the assets, and passes a minute at about this many.</summary>
    private const int LongRepairAssets = 1300;

    private static readonly string[] Forms = ["mean", "table", "history", "scenarios"];

    private ImmutableArray<string> assets = node["assets"].AsTexts();
    private ImmutableArray<double> multipliers = [];
    private ScenarioTable? scenarios;
    private HistoryTable? history;

    private ReadLog Log => binding.Log;

    private int MostAssets => node["scenarios"] is null ? Limits.Assets : Limits.Contracts;

    /// <summary>Null if not even the assets are known.</summary>
    public QuotedMarket? Bind()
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
        Market? market = given[0] switch
        {
            "mean" => Moments(),
            "table" => Log.Try(Tables),
            "history" => Log.Try(History),
            _ => Log.Try(Scenarios),
        };
        if (assets.IsEmpty || assets.Length > MostAssets)
        {
            if (assets.Length > 0 || node["assets"] is not null)
            {
                (node["assets"] ?? node).Report(
                    $"expected from 1 to {Words.Count(MostAssets)} assets, but found {Words.Count(assets.Length)}.",
                    Log
                );
            }

            return null;
        }

        market ??= StandIn();
        if (market is EllipticalMarket moments)
        {
            market = WithDistribution(node["repair"].AsFlag() == true ? Repaired(moments) : moments);
        }
        else
        {
            node.Forbid("does not apply to scenarios, which assume no distribution", Log, "distribution", "repair");
        }

        market = ModelNumbers.Market.Read(market, node);
        market = market with
        {
            HorizonDays = HistoryHorizon() ?? market.HorizonDays,
            AsOf = HistoryBinder.Date(node["asOf"], Log) ?? history?.Dates[^1],
        };
        bool hasMultipliers = multipliers.Length == assets.Length && multipliers.All(double.IsFinite);
        var priced = new QuotedMarket(market, hasMultipliers ? multipliers : [.. assets.Select(_ => 1.0)], scenarios, history);
        return new ContractBinder(binding, node).Bind(priced);
    }

    /// <summary>The market with its law complete, once the assets' multipliers are known.</summary>
    public QuotedMarket Finish(QuotedMarket market, ImmutableArray<double> sizes)
    {
        if (scenarios is not null)
        {
            ScenarioMarket? law = new ScenarioBinder(binding, node["scenarios"]!, scenarios).Bind(market, sizes);
            if (law is null)
            {
                binding.Origins.Silence("market.scenarios");
            }

            market = law is null ? market with { Scenarios = null } : market with { Law = law };
        }

        foreach (PriceSeries series in market.Underlyings is null ? history?.Sources ?? [] : [])
        {
            int j = series.Price.Asset;
            foreach ((string column, double value) in series.Multipliers.Where(each => each.Value != 1 && each.Value != sizes[j]))
            {
                Log.WarnOnce(
                    WarningCode.ColumnNotRead,
                    $"{history!.Label}: {column} was not read. ",
                    $"It has {Words.Number(value)} for {Words.Quote(assets[j])}, but {Words.Number(sizes[j])} is the multiplier. "
                        + "Give the market its \"multipliers\", or list that column in this table's \"ignoreColumns\"."
                );
            }
        }

        return node["ladder"] is { } ladder ? market with { Law = LadderBinder.Bind(market.Law, ladder, Log) } : market;
    }

    /// <summary>Null if there is no history, which has checked its own.</summary>
    private double? HistoryHorizon()
    {
        if (node["history"]?["horizonDays"] is not { } own)
        {
            return null;
        }

        binding.Origins.Set("market.horizonDays", own);
        if (node["horizonDays"] is { } other && other.Number != own.Number)
        {
            other.Report("the history has another 'horizonDays'. Remove this one.", Log);
        }

        return own.Number;
    }

    private void CheckKeys(string form)
    {
        string[] needed = form switch
        {
            "mean" => ["assets", "mean", "covariance"],
            "table" => ["table", "correlation"],
            "history" => ["assets"],
            _ => [],
        };
        foreach (string key in needed.Where(key => node[key] is null))
        {
            node.ReportMissing(key, "This form of market needs it.", Log);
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
        foreach ((int j, AssetRow row) in rows.Index())
        {
            binding.Origins.Set($"market.assets[{j}]", row.Place);
            if (row.Currency is not null)
            {
                binding.Currencies.Add(CurrencySource.Prices, row.Place, row.Name, row.Currency);
            }
        }

        if (node["correlation"] is not { } named || binding.Table(named) is not { } correlations || !AssetsAreSound)
        {
            return null;
        }

        double[][] correlation = CorrelationTable.Read(correlations, assets, Log);
        binding.Origins.Set("market.covariance", new Place(correlations.Path));
        ImmutableArray<double> Covariances(AssetRow own, int j) =>
            [.. rows.Select((other, k) => own.Volatility * other.Volatility * correlation[j][k])];
        return new EllipticalMarket(assets, [.. rows.Select(row => row.Price)], [.. rows.Select(Covariances)]);
    }

    private Market? History()
    {
        if (!AssetsAreSound)
        {
            return null;
        }

        Market? market = HistoryBinder.Bind(binding, node["history"]!, assets, out history);
        foreach (PriceSeries series in history?.Sources ?? [])
        {
            LadderBinder.CheckUnit(series, binding);
            foreach (string currency in series.Currencies)
            {
                binding.Currencies.Add(CurrencySource.Prices, new Place(history!.Label), assets[series.Price.Asset], currency);
            }
        }

        return market;
    }

    private ScenarioMarket? Scenarios()
    {
        if (binding.Table(node["scenarios"]!) is not { } source || (node["assets"] is not null && !AssetsAreSound))
        {
            return null;
        }

        string? weights = node["weights"].AsText();
        scenarios = new ScenarioTable(
            source,
            assets,
            [.. NamedColumns(binding.Root), .. weights is null ? Array.Empty<string>() : [weights]],
            described: (node["scenarios"]!["figures"] ?? node["scenarios"]!["per"]) is not null,
            Log
        );
        assets = scenarios.Assets;
        ReadTerms(scenarios);
        binding.Origins.Set("market.scenarios", new Place(source.Path));
        var market = new ScenarioMarket(assets, []) { Weights = weights is null ? [] : scenarios.Weights(weights) };
        if (Array.FindIndex([.. market.Weights], weight => weight is < Limits.Smallness and not 0) is >= 0 and int s)
        {
            binding.Origins.Set($"market.weights[{s}]", scenarios.At(s, weights!));
        }

        return market;
    }

    /// <summary>The multipliers and the currencies that a table of scenarios gives its assets.</summary>
    private void ReadTerms(ScenarioTable table)
    {
        var sizes = new double[assets.Length];
        for (int j = 0; j < sizes.Length; j++)
        {
            sizes[j] = table.Number(j, Role.ExactMultiplier) ?? 1;
            if (sizes[j] <= 0)
            {
                Log.Error(table.At(j), $"expected a multiplier above 0, but found {Words.Number(sizes[j])}.");
            }

            if (table.Currency(j) is string currency)
            {
                binding.Currencies.Add(CurrencySource.Prices, table.At(j), assets[j], currency);
            }
        }

        multipliers = [.. sizes];
    }

    /// <summary>If they are not, validation will say why, and no table can be joined to them.</summary>
    private bool AssetsAreSound =>
        assets.Length > 0
        && assets.Length <= MostAssets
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

    private EllipticalMarket WithDistribution(EllipticalMarket market)
    {
        Node? distribution = node["distribution"];
        string? type = distribution?["type"].AsText();
        distribution?.Forbid("applies only to a 'student' distribution", Log, type is null or "student" ? [] : ["dof"]);
        return type == "student" ? ModelNumbers.Student.Require(market, distribution!, Log) : market;
    }

    private EllipticalMarket Repaired(EllipticalMarket market)
    {
        if (!MarketRules.IsSymmetric(market, new ProblemList()) || Cholesky.TryFactor(market.Covariance, out _) is not null)
        {
            return market;
        }

        if (market.Covariance.Length >= LongRepairAssets)
        {
            announce?.Invoke(
                $"Repairing the correlations of {Words.Count(market.Covariance.Length, "asset")} may take minutes. "
                    + "To shorten it, use fewer assets, or give correlations that need no \"repair\"."
            );
        }

        RepairedCovariance repaired = CorrelationRepair.Repair(market.Covariance);
        double change = Math.Abs(repaired.To - repaired.From);

        // Enough decimals to show two digits of the change.
        string format = $"F{Math.Clamp(1 - (int)Math.Floor(Math.Log10(Math.Max(change, 1e-15))), 2, 16)}";
        string Correlation(double value) => value.ToString(format, CultureInfo.InvariantCulture);
        Log.Warn(
            WarningCode.CorrelationsChanged,
            "The correlations were impossible or singular, and were repaired as asked. "
                + $"The largest change is {Words.Number(change)}: that of {Words.Quote(assets[repaired.Row])} and "
                + $"{Words.Quote(assets[repaired.Column])} went from {Correlation(repaired.From)} to {Correlation(repaired.To)}."
        );
        if (repaired.Status != RepairStatus.Converged)
        {
            Log.Warn(
                WarningCode.NotConverged,
                "The repair did not converge: these correlations are possible, but nearer ones may exist."
            );
        }

        return market with
        {
            Covariance = repaired.Covariance,
        };
    }
}
