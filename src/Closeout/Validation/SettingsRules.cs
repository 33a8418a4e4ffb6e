using Closeout.Credit.Simulation;
using Closeout.Models;

namespace Closeout.Validation;

/// <summary>Checks the settings of credit cost, the waterfall and the auction.</summary>
internal static class SettingsRules
{
    public static void Check(CreditSettings credit, ProblemList problems)
    {
        problems.Probability("credit.defaultProbability", credit.DefaultProbability);
        bool correlationSound = problems.Check(
            credit.Correlation is >= 0 and <= Limits.LatentCorrelation,
            "credit.correlation",
            credit.Correlation,
            "a correlation from 0 to 0.999"
        );
        if (correlationSound)
        {
            problems.Check(
                credit.WrongWay >= 0 && credit.Correlation + credit.WrongWay <= Limits.LatentCorrelation + 1e-12,
                "credit.wrongWay",
                credit.WrongWay,
                $"a share from 0 to {Words.Number(Limits.LatentCorrelation - credit.Correlation)}, "
                    + "which with the correlation makes 0.999"
            );
        }

        CheckLevels("credit.marginLevel", credit.MarginLevel, "credit.fundLevel", credit.FundLevel, problems);
        problems.Fraction("credit.fundingBlend", credit.FundingBlend);
        problems.Level("credit.capitalLevel", credit.CapitalLevel);
        problems.NotNegative("credit.hurdleRate", credit.HurdleRate);
        problems.NotNegative("credit.skinInTheGame", credit.SkinInTheGame);
        problems.Check(credit.Cover >= 1, "credit.cover", credit.Cover, "1 or more");
        problems.Check(credit.Seed >= 0, "credit.seed", credit.Seed, "a whole number, 0 or more");
        problems.Check(
            credit.Precision is >= 1e-5 and <= 0.5,
            "credit.precision",
            credit.Precision,
            "a relative error from 0.00001 to 0.5, such as 0.004"
        );
        problems.Check(
            credit.MaxPaths is >= PathBudget.MinPaths and <= Limits.Paths,
            "credit.maxPaths",
            credit.MaxPaths,
            $"from {Words.Count(PathBudget.MinPaths)} to {Words.Count(Limits.Paths)} paths"
        );
    }

    public static void CheckWaterfall(Model model, ProblemList problems)
    {
        WaterfallSettings waterfall = model.Waterfall;
        problems.Level("waterfall.stressLevel", waterfall.StressLevel);
        problems.NotNegative("waterfall.skinInTheGame", waterfall.SkinInTheGame);
        problems.NotNegative("waterfall.assessmentCap", waterfall.AssessmentCap);
        if (waterfall.MarginLevel is not null || waterfall.FundLevel is not null)
        {
            CheckLevels(
                "waterfall.marginLevel",
                model.WaterfallMarginLevel,
                "waterfall.fundLevel",
                model.WaterfallFundLevel,
                problems
            );
        }

        problems.NotNegative("waterfall.secondSkinInTheGame", waterfall.SecondSkinInTheGame);
        int assets = model.Market.Assets.Length;
        bool[] forms = [waterfall.StressLevel is not null, !waterfall.PriceMoves.IsEmpty, !waterfall.Scenarios.IsEmpty];
        if (forms.Count(given => given) > 1)
        {
            string path = waterfall.Scenarios.IsEmpty ? "waterfall.priceMoves" : "waterfall.scenarios";
            problems.Add(path, "the stress is one of 'stressLevel', 'priceMoves' and 'scenarios'. Keep one.");
        }
        else if (!waterfall.PriceMoves.IsEmpty)
        {
            problems.Vector("waterfall.priceMoves", waterfall.PriceMoves, assets);
        }

        problems.AtMost("waterfall.scenarios", waterfall.Scenarios.Length, Limits.Stresses, "named move", "Keep the worst.");
        var seen = new HashSet<string>();
        foreach ((int k, StressScenario scenario) in waterfall.Scenarios.Index())
        {
            problems.NewName($"waterfall.scenarios[{k}].name", scenario.Name, seen, "the stresses");
            problems.Vector($"waterfall.scenarios[{k}].priceMoves", scenario.PriceMoves, assets);
            if (!scenario.RelativeMoves.IsEmpty)
            {
                problems.Vector($"waterfall.scenarios[{k}].relativeMoves", scenario.RelativeMoves, assets);
            }
        }
    }

    public static void Check(AuctionSettings auction, ProblemList problems)
    {
        if (!Enum.IsDefined(auction.Pricing))
        {
            problems.Add("auction.pricing", "this is not a way to price an auction.");
        }

        problems.Finite("auction.reserve", auction.Reserve ?? 0);
        problems.NotNegative("auction.coverage", auction.Coverage);
        bool seniorSound = problems.NotNegative("auction.seniorWithin", auction.SeniorWithin);
        bool juniorSound = problems.NotNegative("auction.juniorBeyond", auction.JuniorBeyond);
        if (seniorSound && juniorSound)
        {
            string expected = $"a gap above the 'seniorWithin' of {Words.Number(auction.SeniorWithin)}";
            problems.Check(auction.JuniorBeyond > auction.SeniorWithin, "auction.juniorBeyond", auction.JuniorBeyond, expected);
        }
    }

    private static void CheckLevels(string marginPath, double margin, string fundPath, double fund, ProblemList problems)
    {
        bool marginSound = problems.Level(marginPath, margin);
        bool fundSound = problems.Level(fundPath, fund);
        if (marginSound && fundSound)
        {
            problems.Check(
                fund > margin,
                fundPath,
                fund,
                $"a level above the margin level of {Words.Number(margin)}, for there to be a fund to share losses by"
            );
        }
    }
}
