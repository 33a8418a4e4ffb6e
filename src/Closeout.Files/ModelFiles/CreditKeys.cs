using Closeout.Credit.Simulation;
using Closeout.Files.Json;
using Closeout.Models;

namespace Closeout.Files.ModelFiles;

/// <summary>The keys of the credit settings.</summary>
internal static class CreditKeys
{
    public static readonly Section<CreditSettings> Section = new(
        new(
            "defaultProbability",
            Ranges.Probability,
            "The default probability, over the credit horizon, of every firm without its own.",
            (credit, value) => credit with { DefaultProbability = value.Number },
            Required: true
        ),
        new(
            "correlation",
            Ranges.LatentShare,
            "The correlation of firms' latent default variables, such as 0.2.",
            (credit, value) => credit with { Correlation = value.Number },
            Required: true
        ),
        new(
            "marginLevel",
            Ranges.Level,
            "The value-at-risk level of initial margin, such as 0.99.",
            (credit, value) => credit with { MarginLevel = value.Number },
            Required: true
        ),
        new(
            "fundLevel",
            Ranges.Level,
            "The value-at-risk level that sizes the default fund, such as 0.999.",
            (credit, value) => credit with { FundLevel = value.Number },
            Required: true
        ),
        new(
            "fundingBlend",
            Ranges.Fraction,
            "The cost of funding margin as a fraction of the default probability, such as 0.25.",
            (credit, value) => credit with { FundingBlend = value.Number },
            Required: true
        ),
        new(
            "capitalLevel",
            Ranges.Level,
            "The expected-shortfall level of economic capital, such as 0.9975.",
            (credit, value) => credit with { CapitalLevel = value.Number },
            Required: true
        ),
        new(
            "hurdleRate",
            Ranges.NotNegative,
            "The return that capital must earn, such as 0.1.",
            (credit, value) => credit with { HurdleRate = value.Number },
            Required: true
        ),
        new(
            "cover",
            Shape.WholeBetween(1, null),
            "How many of the largest stress losses the fund covers. Left out: 2.",
            (credit, value) => credit with { Cover = value.Count }
        ),
        new(
            "collateral",
            Shape.Flag,
            "False sets cleared margins and fund contributions to zero. Left out: true.",
            (credit, value) => credit with { Collateral = value.Node.AsFlag() != false }
        ),
        new(
            "seed",
            Shape.WholeBetween(0, long.MaxValue),
            "Fixes the simulated paths. Left out: 1.",
            (credit, value) => credit with { Seed = value.Whole }
        ),
        new(
            "precision",
            Shape.Between(1e-5, 0.5),
            "The largest relative standard error allowed on any KVA. Left out: 0.004.",
            (credit, value) => credit with { Precision = value.Number }
        ),
        new(
            "maxPaths",
            Shape.WholeBetween(PathBudget.MinPaths, Limits.Paths),
            "The cap on paths in one simulation. Left out: 16777216.",
            (credit, value) => credit with { MaxPaths = value.Whole }
        ),
        new(
            "wrongWay",
            Ranges.LatentShare,
            "Closeout's own: the share of a firm's latent variance that comes from its own book's loss. Left out: 0.",
            (credit, value) => credit with { WrongWay = value.Number }
        ),
        new(
            "skinInTheGame",
            Ranges.NotNegative,
            "Closeout's own: each clearing house's capital, used before survivors share a loss. Left out: 0.",
            (credit, value) => credit with { SkinInTheGame = value.Number }
        )
    );

    /// <summary>A required key that is missing has been reported, and stays not a number.</summary>
    private static readonly CreditSettings Unset = new()
    {
        DefaultProbability = double.NaN,
        Correlation = double.NaN,
        MarginLevel = double.NaN,
        FundLevel = double.NaN,
        FundingBlend = double.NaN,
        CapitalLevel = double.NaN,
        HurdleRate = double.NaN,
    };

    public static CreditSettings Read(Value value) => Section.Read(Unset, value);
}
