using Closeout.Models;

namespace Closeout.Stress;

/// <summary>An assumption that can be varied.</summary>
public enum Assumption
{
    /// <summary>A factor on the model's volatility.</summary>
    Volatility,

    /// <summary>A factor on every exchange's depth.</summary>
    Depth,

    /// <summary>The common default probability. Firms' and counterparties' own ones move in proportion.</summary>
    DefaultProbability,

    /// <summary>The credit correlation.</summary>
    Correlation,
}

/// <summary>Variants of a model.</summary>
public static class Adjustments
{
    /// <summary>A probability that is scaled past this stops at it.</summary>
    private const double HighestProbability = 0.999;

    /// <summary>
    /// The model with one assumption changed. One of credit changes nothing in a model without credit settings.
    /// </summary>
    public static Model With(this Model model, Assumption assumption, double value) =>
        assumption switch
        {
            Assumption.Volatility => model with
            {
                Market = model.Market with { VolatilityScale = model.Market.VolatilityScale * value },
            },
            Assumption.Depth => model with
            {
                Exchanges = [.. model.Exchanges.Select(exchange => exchange with { Depth = exchange.Depth * value })],
            },
            _ when model.Credit is null => model,
            Assumption.Correlation => model with { Credit = model.Credit with { Correlation = value } },
            _ => WithProbability(model, value),
        };

    private static Model WithProbability(Model model, double value)
    {
        double common = model.Credit!.DefaultProbability;
        double Scaled(double own) => common > 0 ? Math.Min(own * (value / common), Math.Max(own, HighestProbability)) : own;
        OtcCounterparty EndUser(OtcCounterparty each) => each with { DefaultProbability = Scaled(each.DefaultProbability) };
        Participant Firm(Participant each) =>
            each with
            {
                DefaultProbability = each.DefaultProbability is double own ? Scaled(own) : null,
                Exposure = each.Exposure is OtcBook otc ? new OtcBook([.. otc.Counterparties.Select(EndUser)]) : each.Exposure,
            };

        return model with
        {
            Credit = model.Credit with { DefaultProbability = value },
            Exchanges = [.. model.Exchanges.Select(each => each with { Participants = [.. each.Participants.Select(Firm)] })],
            Outsiders = [.. model.Outsiders.Select(Firm)],
        };
    }
}
