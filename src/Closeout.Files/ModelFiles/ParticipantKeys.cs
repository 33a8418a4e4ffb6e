using Closeout.Files.Json;

namespace Closeout.Files.ModelFiles;

/// <summary>The keys of a participant.</summary>
internal static class ParticipantKeys
{
    public static readonly Fields Risk = new(
        new(
            "type",
            new Choice("es", "entropic", "stdev"),
            "Expected shortfall ('es'), 'entropic' risk, or a multiple of the standard deviation ('stdev').",
            Required: true
        ),
        new("level", Ranges.Level, "For 'es', the confidence level, such as 0.975."),
        new("aversion", Ranges.Positive, "For 'entropic', the risk aversion per unit of money, above 0."),
        new("multiplier", Ranges.Positive, "For 'stdev', the multiple of the standard deviation, above 0.")
    );

    private static readonly Fields Receivable = new(
        new("mean", Shape.Number, "Its expected value. Left out: 0."),
        new("variance", Ranges.NotNegative, "Its variance."),
        new("covariance", Shape.Numbers, "Its covariance with each asset."),
        new("column", Shape.Text, "On a scenario market, the column that holds it.")
    );

    public static readonly Field[] Settings =
    [
        new("risk", Risk, "The risk measure that it minimises. Left out: expected shortfall at 0.975."),
        new("receivable", Receivable, "The business that it hedges."),
        new("position", Shape.Numbers, "In place of a receivable, its observed position in each asset."),
        new(
            "hedgeCorrelation",
            Shape.Between(1e-6, 1),
            "With a position, its correlation with the business that it hedges. Lower is a deeper market. Left out: 0.8."
        ),
        new(
            "residualVolatility",
            Ranges.NotNegative,
            "With a position, in place of hedgeCorrelation, the volatility in money that no asset hedges."
        ),
        new(
            "otc",
            Many.List(
                new Fields(
                    new("name", Shape.Text, "The counterparty's name.", Required: true),
                    new("receivable", Receivable, "What it owes.", Required: true),
                    new(
                        "defaultProbability",
                        Ranges.Probability,
                        "Its default probability over the credit horizon. Left out: 0."
                    ),
                    new("marginReceived", Ranges.NotNegative, "Margin received from it. Left out: 0."),
                    new("marginPosted", Ranges.NotNegative, "Margin posted to it. Left out: 0.")
                )
            ),
            "In place of a receivable, the OTC counterparties whose receivables add up to it."
        ),
        new(
            "clearsThrough",
            new Either(Many.Map(Ranges.Fraction), new Choice("best")),
            "Makes it a client: each clearing member's share, adding up to 1, "
                + "or 'best' for the member that makes total XVA least."
        ),
        new("defaultProbability", Ranges.Probability, "Its own default probability over the credit horizon."),
        new("margin", Ranges.NotNegative, "For the waterfall, the margin actually posted on its house account."),
        new("fundContribution", Ranges.NotNegative, "For the waterfall, its actual default fund contribution."),
    ];

    public static readonly Fields Participant = new([
        new("name", Shape.Text, "Its name, kept as written. One name on two exchanges is one firm.", Required: true),
        .. Settings,
    ]);
}
