using Closeout.Files.Json;
using Closeout.Models;
using Closeout.Validation;

namespace Closeout.Files.ModelFiles;

/// <summary>The keys of the market.</summary>
internal static class MarketKeys
{
    private static readonly Shape Volume = new Bounded(Bounds.NotNegative);

    public static readonly Fields Market = new([
        new("assets", Many.UpTo(Limits.Contracts, Shape.Text), "The assets' names, in the order of every vector."),
        new("mean", Shape.Numbers, "Each asset's expected payoff."),
        new("covariance", Many.List(Shape.Numbers), "The payoffs' covariance over the horizon, row by row."),
        new(
            "table",
            TableKeys.Assets,
            "A table with the columns asset, price and volatility (in price units, over the horizon), and perhaps multiplier."
        ),
        new("correlation", TableKeys.Table, "With 'table', a square table of correlations with names on both edges."),
        new(
            "percentVolatility",
            new Choice("ofPrice", "absolute"),
            "With 'table', whether a volatility of 2% is that share of the price, or just 0.02."
        ),
        new(
            "history",
            TableKeys.History,
            "A history of prices or yields: a column for each asset, a long table, or a file for each asset."
        ),
        new(
            "scenarios",
            TableKeys.Scenarios,
            "A table with a row for each scenario and a column for each asset and receivable, or the reverse."
        ),
        new("weights", Shape.Text, "With 'scenarios', the column or row of weights. Left out: equally likely."),
        new(
            "distribution",
            new Fields([
                new("type", new Choice("normal", "student"), "The law, 'normal' or 'student'.", Required: true),
                .. ModelNumbers.Student.OptionalFields(),
            ]),
            "The payoffs' law. Left out: normal."
        ),
        new(
            "multipliers",
            Binding.ByAssetShape(new Bounded(Bounds.Positive)),
            "Units in one contract, as a list or by asset name. "
                + "Positions and traded quantities are multiplied by them. Left out: 1."
        ),
        new(
            "contracts",
            TableKeys.Table,
            "A table with the column asset, and any of multiplier, currency, underlying, delta, basisVolatility, "
                + "volume, spread and package; and for options type, strike, expiry, price, volatility and more."
        ),
        new(
            "volumes",
            new Either(Many.List(Volume), Many.Map(Volume), new Choice("history")),
            "Contracts traded in a day, where 'contracts' gives none: a list, by asset name, or 'history' for its recent mean."
        ),
        new(
            "volatilityIndices",
            Many.Map(Shape.Text),
            "For an underlying, the index that moves the volatility of those of its options that name no volatilityFactor."
        ),
        new(
            "ladder",
            new Fields([
                new("yields", new Choice([.. LadderBinder.BasisPoints.Keys]), "The unit of the market's yields.", Required: true),
                new("positive", new Choice("receive", "pay"), "The side of a positive DV01. Left out: receive."),
            ]),
            "Makes prices yields, and positions and volumes DV01s. Spreads and stresses are then in basis points."
        ),
        new("asOf", Shape.Text, "The date of the data, as 2026-01-31, which reports show. Left out: a history's last date."),
        new("currency", Shape.Text, "The currency of all amounts, such as EUR. Prices in others are converted to it."),
        new(
            "fxRates",
            Many.Map(new Bounded(Currencies.RateBounds)),
            "For each other currency, what one unit of it is worth in 'currency'."
        ),
        new("repair", Shape.Flag, "Replace impossible or singular correlations by the nearest possible ones, with a warning."),
        .. ModelNumbers.Market.Fields(),
    ]);
}
