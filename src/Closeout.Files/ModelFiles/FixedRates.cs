using Closeout.Models;

namespace Closeout.Files.ModelFiles;

/// <summary>Multiplies all that is in an asset's price units by that asset's rate. Amounts of money stay as they are.</summary>
internal static class FixedRates
{
    public static Model Apply(Model model, ImmutableArray<double> rates)
    {
        if (rates.All(rate => rate == 1))
        {
            return model;
        }

        // A vector of the wrong length is left for validation to name.
        ImmutableArray<double> Prices(ImmutableArray<double> prices) =>
            prices.Length == rates.Length ? [.. prices.Zip(rates, (price, rate) => price * rate)] : prices;
        Exposure Convert(Exposure exposure) =>
            exposure switch
            {
                MomentReceivable moments => moments with { Covariance = Prices(moments.Covariance) },
                OtcBook book => new OtcBook([
                    .. book.Counterparties.Select(each => each with { Receivable = (Receivable)Convert(each.Receivable) }),
                ]),
                _ => exposure,
            };
        ImmutableArray<Participant> Participants(ImmutableArray<Participant> all) =>
            [.. all.Select(each => each with { Exposure = Convert(each.Exposure) })];
        PriceImpact? Impact(PriceImpact? impact) =>
            impact is not null && model.Market.Assets.IndexOf(impact.Asset) is >= 0 and int j
                ? impact with
                {
                    PriceMove = impact.PriceMove * rates[j],
                }
                : impact;

        return model with
        {
            Market = Apply(model.Market, rates, Prices),
            Exchanges =
            [
                .. model.Exchanges.Select(exchange =>
                    exchange with
                    {
                        Participants = Participants(exchange.Participants),
                        Price = Prices(exchange.Price),
                        PriceImpact = Impact(exchange.PriceImpact),
                    }
                ),
            ],
            Outsiders = Participants(model.Outsiders),
            Waterfall = model.Waterfall with
            {
                PriceMoves = Prices(model.Waterfall.PriceMoves),
                Scenarios =
                [
                    .. model.Waterfall.Scenarios.Select(stress => stress with { PriceMoves = Prices(stress.PriceMoves) }),
                ],
            },
        };
    }

    /// <summary>Underlyings keep their own currencies, so a contract's rate joins its delta.</summary>
    private static Market Apply(
        Market market,
        ImmutableArray<double> rates,
        Func<ImmutableArray<double>, ImmutableArray<double>> prices
    )
    {
        ImmutableArray<ImmutableArray<double>> Rows(IEnumerable<ImmutableArray<double>> rows) =>
            [.. rows.Select((row, j) => row.Select(value => value * rates.ElementAtOrDefault(j)).ToImmutableArray())];
        Market converted = market switch
        {
            ScenarioMarket scenarios => scenarios with { Payoffs = Rows(scenarios.Payoffs) },
            EllipticalMarket moments => moments with
            {
                Mean = prices(moments.Mean),
                Covariance = moments.Underlyings.IsEmpty ? Rows(moments.Covariance.Select(prices)) : moments.Covariance,
            },
            _ => market,
        };
        return converted with
        {
            Contracts =
            [
                .. market.Contracts.Zip(
                    rates,
                    (contract, rate) =>
                        contract with
                        {
                            Spread = contract.Spread * rate,
                            BasisVolatility = contract.BasisVolatility * rate,
                            Delta = contract.Underlying is null ? contract.Delta : contract.Delta * rate,
                        }
                ),
            ],
        };
    }
}
