using Closeout.Credit.Simulation;
using Closeout.Models;
using static Closeout.Validation.Bounds;

namespace Closeout.Validation;

/// <summary>The single numbers of the settings of credit cost, the waterfall, the auction and the plan.</summary>
internal static class SettingsNumbers
{
    public static readonly NumberKeys<CreditSettings> Credit = new(
        new CreditSettings
        {
            DefaultProbability = double.NaN,
            Correlation = double.NaN,
            MarginLevel = double.NaN,
            FundLevel = double.NaN,
            FundingBlend = double.NaN,
            CapitalLevel = double.NaN,
            HurdleRate = double.NaN,
        },
        new("defaultProbability", Probability, "The default probability, over the credit horizon, of every firm without its own.",
            credit => credit.DefaultProbability, (credit, value) => credit with { DefaultProbability = value }),
        new("correlation", Between(0, Limits.LatentCorrelation, "a correlation"),
            "The correlation of firms' latent default variables, such as 0.2.",
            credit => credit.Correlation, (credit, value) => credit with { Correlation = value }),
        new("marginLevel", Level, "The value-at-risk level of initial margin, such as 0.99.",
            credit => credit.MarginLevel, (credit, value) => credit with { MarginLevel = value }),
        new("fundLevel", Level, "The value-at-risk level that sizes the default fund, such as 0.999.",
            credit => credit.FundLevel, (credit, value) => credit with { FundLevel = value }),
        new("fundingBlend", Fraction, "The cost of funding margin as a fraction of the default probability, such as 0.25.",
            credit => credit.FundingBlend, (credit, value) => credit with { FundingBlend = value }),
        new("capitalLevel", Level, "The expected-shortfall level of economic capital, such as 0.9975.",
            credit => credit.CapitalLevel, (credit, value) => credit with { CapitalLevel = value }),
        new("hurdleRate", NotNegative, "The return that capital must earn, such as 0.1.",
            credit => credit.HurdleRate, (credit, value) => credit with { HurdleRate = value }),
        new("cover", WholeFrom(1), "How many of the largest stress losses the fund covers.",
            credit => credit.Cover, (credit, value) => credit with { Cover = (int)value }),
        new("seed", WholeFrom(0) with { Most = long.MaxValue }, "Fixes the simulated paths.",
            credit => credit.Seed, (credit, value) => credit with { Seed = (long)value }),
        new("precision", Between(1e-5, 0.5, "a relative error"), "The largest relative standard error allowed on any KVA.",
            credit => credit.Precision, (credit, value) => credit with { Precision = value }),
        new("maxPaths", Count(PathBudget.MinPaths, Limits.Paths, "paths"), "The cap on paths in one simulation.",
            credit => credit.MaxPaths, (credit, value) => credit with { MaxPaths = (long)value }),
        new("wrongWay", Between(0, Limits.LatentCorrelation, "a share"),
            "Closeout's own: the share of a firm's latent variance that comes from its own book's loss.",
            credit => credit.WrongWay, (credit, value) => credit with { WrongWay = value }),
        new("skinInTheGame", NotNegative, "Closeout's own: each clearing house's capital, used before survivors share a loss.",
            credit => credit.SkinInTheGame, (credit, value) => credit with { SkinInTheGame = value })
    );

    public static readonly NumberKeys<WaterfallSettings> Waterfall = new(
        new WaterfallSettings(),
        new("stressLevel", Level, "The quantile of the book's loss that is the stress. Left out: the fund level.",
            waterfall => waterfall.StressLevel, (waterfall, value) => waterfall with { StressLevel = value }),
        new("marginLevel", Level,
            $"The level of margins that are not given as posted. {OfCredit(WaterfallSettings.DefaultMarginLevel)}",
            waterfall => waterfall.MarginLevel, (waterfall, value) => waterfall with { MarginLevel = value }),
        new("fundLevel", Level,
            $"The level of contributions that are not given as posted. {OfCredit(WaterfallSettings.DefaultFundLevel)}",
            waterfall => waterfall.FundLevel, (waterfall, value) => waterfall with { FundLevel = value }),
        new("skinInTheGame", NotNegative, $"The clearing house's own capital. {OfCredit(0)}",
            waterfall => waterfall.SkinInTheGame, (waterfall, value) => waterfall with { SkinInTheGame = value }),
        new("secondSkinInTheGame", NotNegative,
            "A second tranche of its capital, used after the survivors' fund. Left out: none.",
            waterfall => waterfall.SecondSkinInTheGame, (waterfall, value) => waterfall with { SecondSkinInTheGame = value }),
        new("assessmentCap", NotNegative, "The most that a survivor can be assessed, as a multiple of its contribution.",
            waterfall => waterfall.AssessmentCap, (waterfall, value) => waterfall with { AssessmentCap = value })
    );

    public static readonly NumberKeys<ExchangeWaterfall> ExchangeWaterfall = new(
        new ExchangeWaterfall(),
        new("skinInTheGame", NotNegative, "This clearing house's own capital. Left out: the model's.",
            waterfall => waterfall.SkinInTheGame, (waterfall, value) => waterfall with { SkinInTheGame = value }),
        new("secondSkinInTheGame", NotNegative, "Its second tranche of capital. Left out: the model's.",
            waterfall => waterfall.SecondSkinInTheGame, (waterfall, value) => waterfall with { SecondSkinInTheGame = value }),
        new("assessmentCap", NotNegative, "Its cap on assessments, as a multiple of a contribution. Left out: the model's.",
            waterfall => waterfall.AssessmentCap, (waterfall, value) => waterfall with { AssessmentCap = value })
    );

    public static readonly NumberKeys<AuctionSettings> Auction = new(
        new AuctionSettings(),
        new("coverage", NotNegative, "The members' minimum bids add up to this multiple of the lots.",
            auction => auction.Coverage, (auction, value) => auction with { Coverage = value }),
        new("seniorWithin", NotNegative,
            "A bid within this many lot margins of the price keeps its part of a contribution senior.",
            auction => auction.SeniorWithin, (auction, value) => auction with { SeniorWithin = value }),
        new("juniorBeyond", Positive, "A bid this many lot margins above the price makes its part junior.",
            auction => auction.JuniorBeyond, (auction, value) => auction with { JuniorBeyond = value })
    );

    public static readonly NumberKeys<PlanSettings> Plan = new(
        new PlanSettings(),
        new("days", Count(1, PlanSettings.MaxDays, "days"), "The days of trading before the auction.",
            plan => plan.Days, (plan, value) => plan with { Days = (int)value }),
        new("delay", Between(0, 1e6, "a number of days"), "The days at risk before the first trade.",
            plan => plan.Delay, (plan, value) => plan with { Delay = value }),
        new("participation", new(1e-9, 1, "a share above 0 and at most 1, such as 0.25"),
            "The largest share of a contract's daily volume to trade in a day.",
            plan => plan.Participation, (plan, value) => plan with { Participation = value }),
        new("impact", Between(0, 1e6, "a number of daily volatilities"),
            "The average cost of each unit in a trade of a whole day's volume, beyond the spread, in daily standard deviations.",
            plan => plan.Impact, (plan, value) => plan with { Impact = value }),
        new("exponent", Between(0.05, 4, "a power"),
            "That cost grows as this power of the share of volume. One half is the square-root law.",
            plan => plan.Exponent, (plan, value) => plan with { Exponent = value }),
        new("lots", Lots, "The lots of the auction.", plan => plan.Lots, (plan, value) => plan with { Lots = (int)value }),
        new("within", NotNegative,
            "The share by which the objective may exceed the least, so as to trade in few contracts, such as 0.02.",
            plan => plan.Within, (plan, value) => plan with { Within = value })
    );

    private static string OfCredit(double otherwise) => $"Left out: that of 'credit', or {Words.Number(otherwise)}.";
}
