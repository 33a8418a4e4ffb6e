using Closeout.Files.Json;
using Closeout.Models;
using Closeout.Validation;

namespace Closeout.Files.ModelFiles;

/// <summary>The keys of a participant.</summary>
internal static class ParticipantKeys
{
    public static readonly string DefaultRisk = $"Left out: expected shortfall at {Words.Number(RiskMeasure.Default.Level)}.";

    public static readonly Fields Risk = new([
        new(
            "type",
            new Choice("es", "entropic", "stdev"),
            "Expected shortfall ('es'), 'entropic' risk, or a multiple of the standard deviation ('stdev').",
            Required: true
        ),
        .. ModelNumbers.Shortfall.OptionalFields(),
        .. ModelNumbers.Entropic.OptionalFields(),
        .. ModelNumbers.Deviation.OptionalFields(),
    ]);

    private static readonly Fields Receivable = new([
        .. ModelNumbers.Receivable.OptionalFields(),
        new("covariance", Shape.Numbers, "Its covariance with each asset."),
        new("column", Shape.Text, "On a scenario market, the column that holds it."),
    ]);

    public static readonly Field[] Settings =
    [
        new("risk", Risk, $"The risk measure that it minimises. {DefaultRisk}"),
        new("receivable", Receivable, "The business that it hedges."),
        new("position", Shape.Numbers, "In place of a receivable, its observed position in each asset."),
        .. ModelNumbers.Position.Fields(),
        new(
            "otc",
            Many.List(
                new Fields([
                    new("name", Shape.Text, "The counterparty's name.", Required: true),
                    new("receivable", Receivable, "What it owes.", Required: true),
                    .. ModelNumbers.Counterparty.Fields(),
                ])
            ),
            "In place of a receivable, the OTC counterparties whose receivables add up to it."
        ),
        new(
            "clearsThrough",
            new Either(Many.Map(new Bounded(Bounds.Fraction)), new Choice("best")),
            "Makes it a client: each clearing member's share, adding up to 1, "
                + "or 'best' for the member that makes total XVA least."
        ),
        .. ModelNumbers.Participant.Fields(),
    ];

    public static readonly Fields Participant = new([
        new("name", Shape.Text, "Its name, kept as written. One name on two exchanges is one firm.", Required: true),
        .. Settings,
    ]);
}
