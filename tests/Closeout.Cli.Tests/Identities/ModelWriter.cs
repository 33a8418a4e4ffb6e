using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Closeout.Cli.Tests.Identities;

/// <summary>Writes a made-up default as a user would: a model file and its tables, in contracts and in quoted prices.</summary>
internal sealed class ModelWriter(MadeUpDefault model, string folder)
{
    public const string ModelFile = "model.json";
    public const string BidsFile = "bids.csv";

    private static readonly DateOnly FirstMonday = new(2026, 1, 5);
    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        WriteIndented = true,
    };

    private readonly Market market = model.Market;

    /// <summary>The receivables' columns in a table of scenarios.</summary>
    private readonly List<(string Name, double[] Values)> receivables = [];

    private IEnumerable<string> FactorNames => market.Factors.Select(factor => factor.Name);

    private IEnumerable<string> ContractNames => market.Contracts.Select(contract => contract.Name);

    /// <summary>The history's last date.</summary>
    private DateOnly Today => Weekday(market.Factors[0].DailyMoves.Length);

    public void Write()
    {
        Directory.CreateDirectory(folder);
        Table(
            BidsFile,
            ["bidder", "lots", "premium"],
            model.Bids.Select(bid => new object[] { bid.Bidder, bid.Lots, bid.Premium })
        );

        // The market comes after the firms, whose receivables join its table.
        var file = new
        {
            Version = 1,
            Exchanges = Array.ConvertAll(model.Exchanges, Exchange),
            Outsiders = Array.ConvertAll(model.Outsiders, firm => Firm(firm, inTable: false)),
            Market = Market(),
            Ccp = new { Risk = model.CcpRisk },
            Default = new
            {
                Exchange = model.Home.Name,
                Members = model.Defaulters,
                Porting = model.Ported is [] ? "none" : (object?)model.Ported,
                Marks = model.Days.Length == 0 ? null : Marks(),
                Fills = model.Days.Any(day => day.Fills.Length > 0) ? Fills() : null,
            },
            model.Strategies,
            model.RankBy,
            Waterfall = Waterfall(model.Waterfall),
            model.Plan,
            Credit = model.Credit is null ? null : Credit(model.Credit),
            model.Auction,
        };
        File.WriteAllText(Path.Combine(folder, ModelFile), JsonSerializer.Serialize(file, Json));
    }

    private object Market()
    {
        // Without underlyings the factors are the assets, and so stand in the contracts' order.
        Factor[] factors =
        [
            .. (market.HasUnderlyings ? market.Factors : market.Contracts.Select(market.FactorOf)).Select(Quoted),
        ];
        IEnumerable<Factor> traded = factors.Where(factor => market.Contracts.Any(contract => contract.Factor == factor.Name));
        Currency[] foreign = [.. traded.Select(factor => factor.Currency).Distinct().Except([Currency.Euro])];
        MarketForm form = market.Form;
        double[] Covariances(Factor own) => [.. factors.Select(other => market.Covariance(own.DailyMoves, other.DailyMoves))];
        return new
        {
            Assets = form == MarketForm.Table ? null : factors.Select(factor => factor.Name),
            Mean = form == MarketForm.Moments ? factors.Select(factor => factor.Price) : null,
            Covariance = form == MarketForm.Moments ? factors.Select(Covariances) : null,
            Table = form == MarketForm.Table ? AssetTable(factors) : null,
            Correlation = form == MarketForm.Table ? Correlations(factors) : null,
            History = form is MarketForm.HistoryByCovariance or MarketForm.HistoryByScenarios ? History(factors) : null,
            Scenarios = form == MarketForm.Scenarios ? Scenarios(factors) : null,
            Weights = market.Weights is null ? null : "weight",
            Distribution = market.DegreesOfFreedom is double dof ? new { Type = "student", Dof = dof } : null,
            AsOf = model.Days.Length > 0 || (market.HasOptions && form == MarketForm.Scenarios) ? Iso(Today) : null,
            market.HorizonDays,
            market.VolatilityScale,
            Contracts = foreign.Length > 0 || market.Contracts.Any(each => each != new Contract(each.Name, each.Name))
                ? Contracts()
                : null,
            Currency = Currency.Euro.Code,
            FxRates = foreign.Length > 0 ? foreign.ToDictionary(currency => currency.Code, currency => currency.Rate) : null,
        };
    }

    private string Marks() =>
        Table(
            "marks.csv",
            ["date", .. FactorNames],
            model.Days.Select(
                (day, k) => market.Factors.Select(each => (object)(day.Marks[each.Name] / each.Currency.Rate)).Prepend(DateOf(k))
            )
        );

    private string Fills() =>
        Table(
            "fills.csv",
            ["date", "asset", "quantity", "price"],
            from day in model.Days.Index()
            from fill in day.Item.Fills
            let contract = market.Contracts.Single(each => each.Name == fill.Contract)
            let quantity = fill.Units / contract.Multiplier
            select new object[] { DateOf(day.Index), contract.Name, quantity, fill.Price / Rate(contract) }
        );

    private string DateOf(int day) => Iso(Today.AddDays(day + 1));

    private string AssetTable(Factor[] factors) =>
        Table(
            "assets.csv",
            ["asset", "price", "volatility"],
            factors.Select(factor => new object[] { factor.Name, factor.Price, market.Volatility(factor.DailyMoves) })
        );

    private string Correlations(Factor[] factors)
    {
        object Correlation(double[] x, double[] y) =>
            x == y ? 1 : market.Covariance(x, y) / (market.Volatility(x) * market.Volatility(y));
        return Table(
            "correlations.csv",
            ["", .. factors.Select(factor => factor.Name)],
            factors.Select(own => factors.Select(other => Correlation(own.DailyMoves, other.DailyMoves)).Prepend(own.Name))
        );
    }

    private object History(Factor[] factors)
    {
        double[][] prices = Array.ConvertAll(factors, market.History);
        return new
        {
            File = Table(
                "prices.csv",
                ["date", .. factors.Select(factor => factor.Name)],
                prices[0].Select((_, day) => prices.Select(series => (object)series[day]).Prepend(Iso(Weekday(day))))
            ),
            market.HorizonDays,
            Changes = market.Relative ? "relative" : "absolute",
            Method = market.HasScenarios ? "scenarios" : "covariance",
        };
    }

    private string Scenarios(Factor[] factors)
    {
        List<(string Name, double[] Values)> columns =
        [
            .. factors.Select(factor => (factor.Name, factor.Payoffs ?? market.Scenarios(factor.Price, factor.DailyMoves))),
            .. receivables,
        ];
        if (market.Weights is not null)
        {
            columns.Add(("weight", market.Weights));
        }

        return Table(
            "scenarios.csv",
            columns.Select(column => column.Name),
            columns[0].Values.Select((_, row) => columns.Select(column => (object)column.Values[row]))
        );
    }

    private string Contracts()
    {
        string[] header =
        [
            .. "asset currency multiplier volume spread underlying delta basisVolatility".Split(' '),
            .. "price type strike expiry volatility forward rate model style volatilityFactor volatilityWeight".Split(' '),
        ];
        object?[] Terms(Option option, double rate) =>
            [
                option.Sign > 0 ? "call" : "put",
                option.Strike / rate,
                Iso(Today.AddDays(option.Days)),
                option.ByPrice ? null : option.Volatility / (option.IsNormal ? rate : 1),
                option.Forward / rate,
                option.Rate,
                option.IsNormal ? "normal" : "black",
                option.IsAmerican ? "american" : "european",
                option.Index,
                option.Weight,
            ];
        object?[] Row(Contract each) =>
            [
                each.Name,
                market.FactorOf(each).Currency.Code,
                each.Multiplier,
                each.Volume > 0 ? each.Volume / each.Multiplier : "",
                each.Spread / Rate(each),
                each.Factor,
                each.Option is null ? each.Delta : null,
                each.BasisVolatility / Rate(each),
                (each.Option is { ByPrice: true } ? market.Price(each) : each.Price) / Rate(each),
                .. each.Option is null ? ["future", .. new object?[9]] : Terms(each.Option, Rate(each)),
            ];
        int width = market.HasOptions ? header.Length : Array.IndexOf(header, market.HasUnderlyings ? "price" : "underlying");
        return Table("contracts.csv", header[..width], market.Contracts.Select(contract => Row(contract)[..width]));
    }

    private object Exchange(Exchange exchange)
    {
        double Shift(Contract each) =>
            market.HasOptions ? exchange.PriceLessMean![each.Name] : each.Delta * exchange.PriceLessMean![each.Factor];
        double Price(Contract each) => (market.Price(each) + Shift(each)) / Rate(each);
        object Impact(PriceImpact impact)
        {
            Contract contract = market.Contracts.Single(each => each.Name == impact.Contract);
            return new
            {
                Asset = contract.Name,
                Quantity = impact.Units / contract.Multiplier,
                PriceMove = impact.PriceMove / Rate(contract),
            };
        }

        string[] holder = exchange.ByAccount ? ["member", "account", "account type"] : ["member"];
        IEnumerable<IEnumerable<object?>> Rows(Func<Firm, IEnumerable<double?>> figures) =>
            exchange.Firms.SelectMany(
                firm => exchange.ByAccount ? Accounts(firm) : [([firm.Name], 1)],
                (firm, account) => account.Labels.Concat(figures(firm).Select(figure => (object?)(account.Share * figure)))
            );
        Firm Inline(Firm firm) =>
            exchange.ByAccount ? firm with { ClearsThrough = null, Margin = null, FundContribution = null } : firm;
        return new
        {
            exchange.Name,
            Positions = exchange.InTable
                ? Table(
                    $"{exchange.Name}.csv",
                    [.. holder, .. ContractNames],
                    Rows(firm => InContracts((Position)firm.Exposure).Cast<double?>())
                )
                : null,
            Settings = exchange.ByAccount && exchange.Firms.Any(firm => firm.Margin is not null)
                ? Table("posted.csv", [.. holder, "margin", "contribution"], Rows(firm => [firm.Margin, firm.FundContribution]))
                : null,
            Participants = Array.ConvertAll(exchange.Firms, firm => Firm(Inline(firm), exchange.InTable)),
            Price = exchange.PriceLessMean is null ? null : market.Contracts.Select(Price),
            PriceImpact = exchange.Impact is null ? null : Impact(exchange.Impact),
            exchange.Depth,
        };
    }

    /// <summary>The member, the id and the type of each of a firm's accounts, with its share of the firm's figures.</summary>
    private static (string[] Labels, double Share)[] Accounts(Firm firm) =>
        firm.ClearsThrough is null
            ? [([firm.Name, "1", "House"], 0.25), ([firm.Name, "2", "House"], 0.75)]
            : [([.. firm.Name.Split(' '), "Client"], 1)];

    private object Firm(Firm firm, bool inTable)
    {
        var position = firm.Exposure as Position;
        var receivable = firm.Exposure as Receivable;
        return new
        {
            firm.Name,
            firm.Risk,
            Position = position is null || inTable ? null : InContracts(position),
            position?.HedgeCorrelation,
            position?.ResidualVolatility,
            Receivable = receivable is { Counterparty: null } ? Receivable(receivable) : null,
            Otc = receivable is { Counterparty: string name }
                ? new[]
                {
                    new
                    {
                        Name = name,
                        Receivable = Receivable(receivable),
                        DefaultProbability = 0.05,
                    },
                }
                : null,
            firm.ClearsThrough,
            firm.DefaultProbability,
            firm.Margin,
            firm.FundContribution,
        };
    }

    private double[] InContracts(Position position) =>
        [.. market.Contracts.Select(each => position.Units.GetValueOrDefault(each.Name) / each.Multiplier)];

    private object Receivable(Receivable receivable)
    {
        double[] moves = receivable.DailyMoves;
        if (market.HasScenarios)
        {
            receivables.Add(($"Owed {receivables.Count + 1}", market.Scenarios(receivable.Mean, moves)));
            return new { Column = receivables[^1].Name };
        }

        double With(Contract each) => each.Delta * market.Covariance(moves, market.FactorOf(each).DailyMoves) / Rate(each);
        return new
        {
            receivable.Mean,
            Variance = market.Covariance(moves, moves),
            Covariance = market.Contracts.Select(With),
        };
    }

    private object Waterfall(Waterfall waterfall) =>
        new
        {
            StressLevel = (waterfall.Stress as Quantile)?.Level,
            PriceMoves = waterfall.Stress is PriceMoves given
                ? Stressed(!market.HasOptions)
                    .ToDictionary(each => each.Name, each => each.Delta * given.Moves[each.Factor] / Rate(each))
                : null,
            Scenarios = waterfall.Stress is NamedStresses named ? Stresses(named) : null,
            waterfall.MarginLevel,
            waterfall.FundLevel,
            waterfall.SkinInTheGame,
            waterfall.SecondSkinInTheGame,
            waterfall.AssessmentCap,
        };

    /// <summary>What a stress names: the contracts, or else the factors.</summary>
    private Contract[] Stressed(bool contracts) =>
        contracts ? market.Contracts : [.. FactorNames.Select(name => new Contract(name, name))];

    private string Stresses(NamedStresses named)
    {
        Contract[] columns =
        [
            .. Stressed(named.OfContracts),
            .. market.Contracts.Where(each => named.Stresses[0].Own.ContainsKey(each.Name)),
        ];
        object Move(NamedStress stress, Contract column) =>
            stress.Own.TryGetValue(column.Name, out double own) ? own / Rate(column)
            : stress.Relative.Contains(column.Factor) ? FormattableString.Invariant($"{100 * stress.Moves[column.Factor]}%")
            : column.Delta * stress.Moves[column.Factor] / Rate(column);
        return Table(
            "stresses.csv",
            ["scenario", .. columns.Select(column => column.Name)],
            named.Stresses.Select(stress => columns.Select(column => Move(stress, column)).Prepend(stress.Name))
        );
    }

    /// <summary>The simulation is as short as it can be: its figures are compared within their errors.</summary>
    private object Credit(Credit credit) =>
        new
        {
            credit.DefaultProbability,
            credit.Correlation,
            credit.FundingBlend,
            credit.Collateral,
            model.Waterfall.MarginLevel,
            model.Waterfall.FundLevel,
            CapitalLevel = 0.99,
            HurdleRate = 0.1,
            Precision = 0.2,
        };

    private static DateOnly Weekday(int day) => FirstMonday.AddDays((day / 5 * 7) + (day % 5));

    private static string Iso(DateOnly date) => date.ToString("O", CultureInfo.InvariantCulture);

    private double Rate(Contract contract) => market.FactorOf(contract).Currency.Rate;

    private static Factor Quoted(Factor factor) =>
        factor with
        {
            Price = factor.Price / factor.Currency.Rate,
            DailyMoves = [.. factor.DailyMoves.Select(move => move / factor.Currency.Rate)],
        };

    private string Table(string name, IEnumerable<string> header, IEnumerable<IEnumerable<object?>> rows)
    {
        static string Line(IEnumerable<object?> cells) =>
            string.Join(',', cells.Select(cell => Convert.ToString(cell, CultureInfo.InvariantCulture)));
        File.WriteAllLines(Path.Combine(folder, name), rows.Prepend(header).Select(Line));
        return name;
    }
}
