using Closeout.Models;
using Closeout.Resolutions;

namespace Closeout.Stress;

/// <summary>A sweep's warnings: the model's, and then one for each kind that any case has.</summary>
internal static class SweepWarnings
{
    private static readonly (WarningCode Code, string Text)[] Explanations =
    [
        (WarningCode.NotConverged, "an equilibrium did not converge"),
        (WarningCode.NotUnique, "an equilibrium's positions or price may not be unique"),
        (WarningCode.Imprecise, "the simulation stopped at its cap on paths, short of the precision"),
        (WarningCode.TakersScreened, "some takers were ruled out by a short simulation"),
        (WarningCode.FundedByCapital, "more tail risk lowers some firm's total XVA, as the paper's FVA allows"),
        (WarningCode.NotFlat, $"the book cannot be flat in {PlanSettings.MaxDays} days, so its plan ends in an auction"),
        (WarningCode.PortingAssumed, "the defaulters' clients are taken to be ported, so their positions are in no loss"),
        (WarningCode.AccountsPooled, "the plan has no delay, so accounts are pooled before any has borne its own move"),
        (WarningCode.OrdersRounded, "rounding to whole contracts moves the cash, so every figure is that of the orders"),
        (WarningCode.FailedClient, "a defaulter is also a client, and its member's loss on that is in no waterfall"),
        (WarningCode.TradesElsewhere, "another clearing house trades on the same side as the plan, which takes no account of it"),
        (WarningCode.FewBidders, "an auction is left with fewer than two of its bidders"),
        (WarningCode.SearchIncomplete, "there are too many accounts for every set of them to be stressed"),
        (
            WarningCode.RankedByFtp,
            "the all-in cost recommends another strategy or taker than the FTP, which is followed since no ranking is named"
        ),
    ];

    /// <summary>Takes the rows in the order that they are listed.</summary>
    public static IEnumerable<Warning> Of(SweepHeader header, SweepRow[] rows)
    {
        List<Warning> warnings = [.. header.Warnings];
        foreach ((WarningCode code, string explanation) in Explanations)
        {
            int first = Array.FindIndex(rows, row => row.Warnings.Has(code));
            if (first >= 0)
            {
                bool unproven = code == WarningCode.NotConverged && header.Plan is not null;
                string text = unproven ? "the plan is not proven the best" : explanation;
                string cases = Words.Count(rows.Count(row => row.Warnings.Has(code)), "case");
                string cure = code switch
                {
                    WarningCode.RankedByFtp => Recommender.NameARanking,
                    WarningCode.PortingAssumed => "To close them out too, add --porting none.",
                    _ => "Run it alone for the detail.",
                };
                string dearest = Words.List(header.Names(rows[first]));
                warnings.Add(new(code, $"In {cases}, {text}. The dearest is the default of {dearest}. {cure}"));
            }
        }

        if (Array.Exists(rows, row => row.Warnings.Has(WarningCode.SystemUnproven)))
        {
            const string Text =
                "Cover-2 for the system is not proven: some defaults have too many accounts for every set of them to be "
                + "stressed, or an equilibrium that did not converge. Run its firms alone for the detail.";
            warnings.Add(new(WarningCode.SystemUnproven, Text));
        }

        if (!header.HasCash)
        {
            const string Text =
                "These shards are of version 1, which holds no cash and pools the defaulters' margin, so add-ons and Cover-2 are "
                + "too low. Run the sweep again to correct them.";
            warnings.Add(new(WarningCode.OldShards, Text));
        }

        return warnings;
    }
}
