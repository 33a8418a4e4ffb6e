using Closeout.Files.Input;
using Closeout.Files.Json;
using Closeout.Files.Sources;
using Closeout.Files.Tables;
using Closeout.Models;
using Closeout.Validation;

namespace Closeout.Files.ModelFiles;

/// <summary>Gives a market its contracts. If any has an underlying, the contracts become the assets.</summary>
internal sealed class ContractBinder(Binding binding, Node node)
{
    /// <summary>A history's daily volume is the mean over this many of its last dates: about a month.</summary>
    public const int VolumeDates = 20;

    private ReadLog Log => binding.Log;

    /// <summary>Null if the table has faults, since the assets may then be unknown.</summary>
    public QuotedMarket? Bind(QuotedMarket priced)
    {
        List<ContractRow> rows = [];
        if (node["contracts"] is { } named)
        {
            if (binding.Table(named) is not { } source || Log.Try(binding.Contracts!) is not { } read)
            {
                return null;
            }

            rows = read;
            binding.Origins.Set("market.contracts", new Place(source.Path));
        }

        var index = new NameIndex(priced.Assets);
        bool derived = AreDerived(rows, index, ofScenarios: priced.Scenarios is not null);
        if (!derived && rows.Exists(row => row.IsDerived))
        {
            Log.Notes.Add($"{rows[0].Place.File}: the market has the contracts' own prices, so their terms do not value them.");
        }

        PairWithIndices(rows, index, derived);
        ContractRow?[]? own = derived ? [.. rows] : Log.Try(() => Join(rows, priced.Assets, index));
        QuotedMarket? bound = derived ? Log.Try(() => Derive(priced, rows, index)) : priced;
        if (own is null || bound is null)
        {
            return null;
        }

        TermsSummary.Add(derived && Log.Summarises ? rows : [], Log);
        Trace(own, bound.Assets, derived);
        return bound with
        {
            Rows = own,
            Multipliers = Multipliers(bound, own),
            Volumes = (node["contracts"] ?? node["volumes"]) is null ? null : Volumes(priced, bound.Assets, own, index),
        };
    }

    /// <summary>
    /// True if the market describes what the contracts are written on. If it prices them instead, their terms only identify them.
    /// A table of scenarios that has the options may have their underlyings too.
    /// </summary>
    public static bool AreDerived(List<ContractRow> rows, NameIndex index, bool ofScenarios)
    {
        bool HasOwn(ContractRow row) => index.Find(row.Name) >= 0;
        bool HasUnderlying(ContractRow row) => row.Underlying is not null && index.Find(row.Underlying) >= 0;
        bool IsOption(string asset) => rows[0].Layout.Names.Find(asset) is >= 0 and int j && rows[j].Option is not null;
        bool ownPrices =
            rows.Count > 0 && index.All.Any(IsOption)
                ? ofScenarios || !rows.Exists(row => row.Option is not null && HasUnderlying(row))
                : ofScenarios
                    && rows.TrueForAll(HasOwn)
                    && rows.Exists(row => row.Underlying is not null && !HasUnderlying(row));
        return !ownPrices && rows.Exists(row => row.IsDerived);
    }

    /// <summary>Gives the options that name no index of volatility that of their underlying, by "volatilityIndices".</summary>
    private void PairWithIndices(List<ContractRow> rows, NameIndex index, bool derived)
    {
        List<Node> pairs = node["volatilityIndices"].Members().FindAll(pair => pair.AsText() is not null);
        var paired = new NameIndex(pairs.Select(pair => pair.Key!));
        var idle = new HashSet<Node>(pairs);
        for (int j = 0; j < rows.Count && pairs.Count > 0 && derived; j++)
        {
            if (rows[j] is { Option: { } option, Underlying: { } underlying } && paired.Find(underlying) is >= 0 and int k)
            {
                idle.Remove(pairs[k]);
                string? factor = option.VolatilityFactor ?? (index.Find(pairs[k].Text) < 0 ? null : pairs[k].Text);
                rows[j] = rows[j] with { Option = option with { VolatilityFactor = factor } };
            }
        }

        foreach (Node pair in pairs)
        {
            if (idle.Contains(pair))
            {
                pair.Report($"no option is valued by its terms on {Words.Quote(pair.Key)}. Correct the name, or remove it.", Log);
            }
            else if (index.Find(pair.Text) < 0)
            {
                ReportUnknown(pair.Text, pair.Place, index);
            }
        }
    }

    /// <summary>Says where each term was written. It keeps only the rows' lines, since there may be a million.</summary>
    private void Trace(ContractRow?[] own, ImmutableArray<string> assets, bool derived)
    {
        ContractLayout? layout = Array.Find(own, row => row is not null)?.Layout;
        int[] lines = Array.ConvertAll(own, row => row?.Line ?? 0);
        Node? volumes = node["volumes"];
        bool[] hasVolume = volumes is null ? [] : Array.ConvertAll(own, row => row?.Volume is not null);
        Place? Cell(int j, string term) =>
            term == "volume" && volumes is not null && !hasVolume[j] ? (volumes[assets[j]] ?? volumes).Place
            : lines[j] > 0 ? layout!.At(lines[j], term)
            : null;
        binding.Origins.SetEach("market.contracts", Cell);
        if (derived)
        {
            binding.Origins.SetEach("market.assets", Cell);
            binding.Origins.Set("market.underlyings", node["assets"] ?? node);
        }
    }

    /// <summary>Each asset's row, if it has one.</summary>
    private ContractRow?[] Join(List<ContractRow> rows, ImmutableArray<string> assets, NameIndex index)
    {
        var own = new ContractRow?[assets.Length];
        var unknown = new List<ContractRow>();
        foreach (ContractRow row in rows)
        {
            int j = index.Find(row.Name);
            if (j < 0)
            {
                unknown.Add(row);
            }
            else if (own[j] is { } earlier)
            {
                Log.Error(row.Place, $"{Words.Quote(assets[j])} is also on line {earlier.Line}. Keep one row for it.");
            }
            else
            {
                own[j] = row;
            }
        }

        // A row that is left over is only a fault if it may be that of an asset which has none.
        string[] lacking = [.. assets.Where((_, j) => rows.Count > 0 && own[j] is null)];
        if (unknown.Count > 0 && lacking.Length > 0)
        {
            throw unknown[0]
                .Place.Fail(
                    $"the market has no asset named {Words.Quote(unknown[0].Name)}, "
                        + $"and there is no row for {Words.List(lacking)}. "
                        + "Correct the names, give the contract an 'underlying', or add a row for each asset."
                );
        }

        if (unknown.Count > 0)
        {
            Log.Warn(
                WarningCode.AssetsNotMentioned,
                $"{rows[0].Place.File}: the market has no asset named {Words.List(unknown.Select(row => row.Name))}, "
                    + "so no hedge can use them."
            );
        }

        if (lacking.Length > 0)
        {
            Log.Warn(
                WarningCode.AssetsNotMentioned,
                $"{rows[0].Place.File}: there is no row for {Words.List(lacking)}, so this table gives them no volume or spread."
            );
        }

        return own;
    }

    /// <summary>The market of the contracts, each of which is an option on its underlying, or pays delta times it.</summary>
    private QuotedMarket Derive(QuotedMarket priced, List<ContractRow> rows, NameIndex index)
    {
        ImmutableArray<string> names = priced.Assets;
        if (rows.Count > Limits.Assets && priced.Law is not ScenarioMarket)
        {
            throw rows[Limits.Assets]
                .Place.Fail(
                    $"there are {Words.Count(rows.Count)} contracts, and the limit is {Words.Count(Limits.Assets)} on a "
                        + "covariance. Give the market 'scenarios', or set its history's \"method\" to \"scenarios\"."
                );
        }

        var underlying = new int[rows.Count];
        var multipliers = new double[rows.Count];
        for (int j = 0; j < rows.Count; j++)
        {
            ContractRow row = rows[j];
            underlying[j] = row is { Option: not null, Underlying: null } ? -1 : index.Find(row.Underlying ?? row.Name);
            if (underlying[j] < 0)
            {
                ReportUnknown(row, index);
            }
            else
            {
                multipliers[j] = row.Multiplier is null ? priced.Multipliers[underlying[j]] : 1;
            }

            if (row.Option?.VolatilityFactor is string factor && index.Find(factor) < 0)
            {
                ReportUnknown(factor, row.At("volatilityFactor"), index);
            }
        }

        if (underlying.Contains(-1))
        {
            return priced;
        }

        if (priced.Law is EllipticalMarket given && given.Mean.Length != names.Length)
        {
            node["mean"]?.Report($"expected {Words.Count(names.Length, "number")}, one for each underlying.", Log);
        }

        return priced with
        {
            Assets = [.. rows[0].Layout.Names.All],
            Underlyings = underlying,
            OnFactors =
                priced.Law is ScenarioMarket && (rows[0].Layout.HasTerms || binding.IsMarked || rows.Count > Limits.Assets),
            Multipliers = [.. multipliers],
        };
    }

    private void ReportUnknown(ContractRow row, NameIndex index)
    {
        string fault = row switch
        {
            { Underlying: null } => $"{Words.Quote(row.Name)} has no underlying, and the market has no prices of its own for it.",
            _ => $"the market has no underlying named {Words.Quote(row.Underlying)}.",
        };
        bool isRoot = row.Root is not null && !row.Layout.Headers.ContainsKey("underlying");
        string ofRoot = isRoot ? " If it is a root, add a column 'underlying'." : "";
        index.ReportUnknown(row.Underlying ?? row.Name, row.At("underlying"), cure => $"{fault} {cure}{ofRoot}", Log);
    }

    private void ReportUnknown(string factor, Place place, NameIndex index) =>
        index.ReportUnknown(
            factor,
            place,
            cure => $"the market has no index named {Words.Quote(factor)}. {cure} If it is missing, add it to the \"assets\".",
            Log
        );

    /// <summary>
    /// From the asset table, the table of contracts or the key "multipliers". Where two give one, they must agree.
    /// </summary>
    private ImmutableArray<double> Multipliers(QuotedMarket bound, ContractRow?[] own)
    {
        ImmutableArray<string> assets = bound.Assets;
        double[] multipliers = [.. bound.Multipliers];
        void Set(int j, double value, Node? key)
        {
            Place At() => key?.Place ?? own[j]!.At(Role.Multiplier.Name);
            if (!Bounds.Positive.Holds(value))
            {
                Log.Error(At(), $"expected a multiplier above 0 for {Words.Quote(assets[j])}, but found {Words.Number(value)}.");
            }
            else if (multipliers[j] != 1 && multipliers[j] != value)
            {
                Log.Error(
                    At(),
                    $"{Words.Quote(assets[j])} has the multiplier {Words.Number(value)} here, "
                        + $"but {Words.Number(multipliers[j])} in the market's table. Keep one set."
                );
            }
            else
            {
                multipliers[j] = value;
            }
        }

        double[] byKey = ByAsset("multipliers", assets, 1);
        for (int j = 0; j < own.Length; j++)
        {
            if (own[j]?.Multiplier is double value)
            {
                Set(j, value, null);
            }

            if (byKey[j] != 1)
            {
                Set(j, byKey[j], node["multipliers"]);
            }
        }

        if (Array.Exists(multipliers, multiplier => multiplier != 1))
        {
            Log.Notes.Add(
                "Positions were multiplied by the contract multipliers: results show units of each asset, at its quoted price."
            );
        }

        return [.. multipliers];
    }

    /// <summary>The key "volumes", which serves the assets to which the table of contracts gives none.</summary>
    private double[] Volumes(QuotedMarket priced, ImmutableArray<string> assets, ContractRow?[] own, NameIndex index)
    {
        if (node["volumes"].AsText() is null)
        {
            return ByAsset("volumes", assets, 0);
        }

        if (node["history"] is null)
        {
            node["volumes"]!.Report("this market has no history. Give each asset's volume, or a table of 'contracts'.", Log);
        }

        var findings = new Findings(priced.History?.Label ?? "");
        double FromHistory(string asset, int j)
        {
            int column = index.Find(asset) is >= 0 and int found && priced.Assets[found] == asset ? found : -1;
            double[]? daily = column < 0 || own[j]?.Volume is not null ? null : Log.Try(() => priced.History?.Volumes(column));
            double[] given = [.. (daily ?? []).Where(volume => !double.IsNaN(volume)).TakeLast(VolumeDates)];
            if (given.Length > 0 && daily!.TakeLast(VolumeDates).Count(double.IsNaN) is > 0 and int blank)
            {
                findings.Add(
                    $"{Words.Quote(asset)} has no volume on {blank} of the last {Math.Min(daily!.Length, VolumeDates)} dates",
                    "Its daily volume is the mean of the dates that have one. Where nothing was traded, write 0."
                );
            }

            return given.DefaultIfEmpty().Average();
        }

        double[] volumes = [.. assets.Select(FromHistory)];
        findings.Warn(Log);
        if (priced.History is { } history)
        {
            IEnumerable<string> each = assets
                .Zip(volumes, (asset, volume) => (asset, volume))
                .Where(one => one.volume > 0)
                .Select(one => $"{Words.Quote(one.asset)} {Words.Number(one.volume)}");
            Log.Understood.Add(
                (
                    "Volumes",
                    $"the mean of the last {VolumeDates} dates of {history.Label}: "
                        + $"{string.Join(", ", each.Take(6).DefaultIfEmpty("none"))}."
                )
            );
        }

        return volumes;
    }

    private double[] ByAsset(string key, ImmutableArray<string> assets, double otherwise)
    {
        double[] values = node[key] is { Faulty: false } given ? [.. binding.ByAsset(given, assets, otherwise)] : [];
        if (values.Length == assets.Length && Array.TrueForAll(values, double.IsFinite))
        {
            return values;
        }

        node[key]?.Report($"expected a number for each of the {Words.Count(assets.Length, "asset")}.", Log);
        return [.. Enumerable.Repeat(otherwise, assets.Length)];
    }
}
