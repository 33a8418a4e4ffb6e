using Closeout.Models;

namespace Closeout.Markets;

/// <summary>Writes a market's volatility scale into its data, so that nothing downstream needs to know of it.</summary>
internal static class VolatilityScaling
{
    public static Model Apply(Model model)
    {
        double scale = model.Market.VolatilityScale;
        if (scale == 1)
        {
            return model;
        }

        ScenarioLaw? table = model.Market is ScenarioMarket scenarios ? new ScenarioLaw(scenarios) : null;

        ImmutableArray<double> Moments(ImmutableArray<double> row) => [.. row.Select(value => value * scale * scale)];

        ImmutableArray<double> Column(ImmutableArray<double> values)
        {
            double mean = table!.MeanOf(values);
            return [.. values.Select(value => mean + (scale * (value - mean)))];
        }

        Exposure Scaled(Exposure exposure) =>
            exposure switch
            {
                MomentReceivable r => r with { Variance = r.Variance * scale * scale, Covariance = Moments(r.Covariance) },
                ScenarioReceivable r => r with { Values = Column(r.Values) },
                ObservedPosition observed => observed with { ResidualVolatility = observed.ResidualVolatility * scale },
                _ => new OtcBook([
                    .. ((OtcBook)exposure).Counterparties.Select(c => c with { Receivable = (Receivable)Scaled(c.Receivable) }),
                ]),
            };

        ImmutableArray<Participant> All(ImmutableArray<Participant> participants) =>
            [.. participants.Select(participant => participant with { Exposure = Scaled(participant.Exposure) })];

        Market market = model.Market is EllipticalMarket moments
            ? moments with
            {
                Covariance = [.. moments.Covariance.Select(Moments)],
            }
            : (ScenarioMarket)model.Market with
            {
                Payoffs = [.. ((ScenarioMarket)model.Market).Payoffs.Select(Column)],
            };
        return model with
        {
            Market = market with
            {
                VolatilityScale = 1,
                Contracts = [.. market.Contracts.Select(each => each with { BasisVolatility = each.BasisVolatility * scale })],
            },
            Exchanges = [.. model.Exchanges.Select(exchange => exchange with { Participants = All(exchange.Participants) })],
            Outsiders = All(model.Outsiders),
        };
    }
}
