using Closeout.Files.Json;
using Closeout.Models;
using Closeout.Validation;

namespace Closeout.Files.ModelFiles;

/// <summary>The keys of an exchange.</summary>
internal static class ExchangeKeys
{
    public static readonly Fields Exchange = new([
        new("name", Shape.Text, "The exchange's name.", Required: true),
        new(
            "participants",
            Many.List(ParticipantKeys.Participant),
            "Its participants, or with 'positions', settings for that table's rows by name."
        ),
        new(
            "positions",
            TableKeys.Positions,
            "A table of observed positions: a row for each participant and a column for each asset, or the columns member, "
                + "asset and position."
        ),
        new(
            "settings",
            TableKeys.Table,
            "A table of settings and posted amounts, with a row for each participant, or for each account of the positions."
        ),
        new(
            "restOfMarket",
            Shape.Text,
            "The name of a participant to add, who takes the other side of positions that do not net to zero."
        ),
        new(
            "price",
            Many.UpTo(Limits.Assets, Shape.Number),
            "With observed positions, the observed price of each asset. Left out: the mean."
        ),
        new(
            "priceImpact",
            new Fields([new("asset", Shape.Text, "The asset that is sold.", Required: true), .. ModelNumbers.Impact.Fields()]),
            "A known trade, which every appetite is scaled to match."
        ),
        new(
            "waterfall",
            new Fields([.. SettingsNumbers.ExchangeWaterfall.Fields()]),
            "Its clearing house's own capital and cap on assessments, in place of the model's."
        ),
        .. ModelNumbers.Exchange.Fields(),
    ]);
}
