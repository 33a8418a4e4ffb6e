using Closeout.Models;
using Closeout.Strategies;

namespace Closeout.Resolutions;

/// <summary>Says what an exchange's depth rests on.</summary>
internal static class DepthDescription
{
    public static MarketDepth Of(FittedExchange fitted)
    {
        Exchange exchange = fitted.Exchange;
        int entropic = exchange.Participants.Count(participant => participant.Risk is Entropic);
        ObservedPosition[] observed =
        [
            .. exchange.Participants.Where(p => p.Risk is not Entropic).Select(p => p.Exposure).OfType<ObservedPosition>(),
        ];
        double[] correlations =
        [
            .. observed.Where(position => position.ResidualVolatility is null).Select(position => position.HedgeCorrelation),
        ];
        (double? low, double? high) =
            correlations.Length == 0 ? (null, null) : ((double?)correlations.Min(), (double?)correlations.Max());
        var grounds = new List<string>();
        if (low is not null)
        {
            grounds.Add(
                low == high
                    ? $"an assumed hedge correlation of {Words.Number(low.Value)}"
                    : $"assumed hedge correlations from {Words.Number(low.Value)} to {Words.Number(high!.Value)}"
            );
        }

        if (observed.Length > correlations.Length)
        {
            grounds.Add("the given residual volatilities");
        }

        if (entropic > 0)
        {
            grounds.Add("the given risk aversions");
        }

        string text =
            $"Depth on {exchange.Name} follows from "
            + (
                fitted.FromPositions
                    ? $"the observed positions and {string.Join(" and ", grounds)}"
                    : "the given receivables and risk measures"
            );
        if (exchange.PriceImpact is { } impact)
        {
            text +=
                $", with appetites scaled by {Words.Number(fitted.Depth / exchange.Depth)} so that selling "
                + $"{Words.Number(impact.Quantity)} "
                + $"of {impact.Asset} moves its price by {Words.Number(impact.PriceMove)}";
        }

        return new MarketDepth
        {
            Exchange = exchange.Name,
            FromPositions = fitted.FromPositions,
            LowestHedgeCorrelation = low,
            HighestHedgeCorrelation = high,
            AppetiteScale = fitted.Depth,
            PriceImpact = exchange.PriceImpact,
            Description = text + (exchange.Depth == 1 ? "." : $", times a depth of {Words.Number(exchange.Depth)}."),
        };
    }
}
