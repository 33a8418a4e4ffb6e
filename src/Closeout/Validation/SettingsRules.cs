using Closeout.Credit.Simulation;
using Closeout.Models;

namespace Closeout.Validation;

/// <summary>Checks the credit and waterfall settings.</summary>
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
                $"a share from 0 to {Words.Number(Limits.LatentCorrelation - credit.Correlation)}, which with the correlation makes 0.999"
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

        if (waterfall.PriceMoves.IsEmpty)
        {
            return;
        }

        if (waterfall.StressLevel is null)
        {
            problems.Vector("waterfall.priceMoves", waterfall.PriceMoves, model.Market.Assets.Length);
        }
        else
        {
            problems.Add("waterfall.priceMoves", "the stress is either 'stressLevel' or 'priceMoves'. Remove one.");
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
