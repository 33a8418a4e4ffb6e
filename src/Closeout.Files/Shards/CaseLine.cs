using System.Globalization;
using System.Text;
using System.Text.Json;
using Closeout.Equilibria;
using Closeout.Files.Json;
using Closeout.Models;
using Closeout.Resolutions;
using Closeout.Stress;

namespace Closeout.Files.Shards;

/// <summary>One case of a sweep as a JSON list of numbers, with every digit. Each version adds to the last one's.</summary>
internal static class CaseLine
{
    private const int LengthInVersion1 = 9;
    private const int LengthInVersion2 = 19;
    private const int Length = 28;

    /// <summary>A plan has this many more, at the end.</summary>
    private const int LengthOfPlan = 10;

    /// <summary>The warnings of version 1, by their bits. Later versions take each code's own value as its bit.</summary>
    private static readonly WarningCode[] WarningsOfVersion1 =
    [
        WarningCode.NotConverged,
        WarningCode.NotUnique,
        WarningCode.Imprecise,
        WarningCode.TakersScreened,
        WarningCode.FundedByCapital,
    ];

    public static byte[] Text(SweepRow row) =>
        Text([
            row.Index,
            row.Strategy,
            row.Warnings.Bits,
            row.Costs.MarketCost,
            row.Costs.Ftp,
            row.Costs.AllIn,
            row.Costs.StandardError,
            row.Margin,
            row.StressLoss,
            row.Costs.CashCost,
            row.Scenario,
            row.Exposure,
            row.ExposureWithCost,
            row.Advice.Strategy,
            row.Advice.Cost,
            row.Advice.Cash,
            (int?)row.Advice.Reach.Layer ?? -1,
            row.Advice.Reach.Used,
            row.Advice.Reach.Uncovered,
            row.Advice.Reach.Modelled ? 1 : 0,
            (int?)row.Reach.Layer ?? -1,
            row.Reach.Used,
            row.Reach.Uncovered,
            row.Reach.Modelled ? 1 : 0,
            row.Loss,
            row.Shortfall,
            row.MarginGap,
            row.ExposureUnported,
            .. row.Plan is null ? [] : Numbers(row.Plan),
            .. row.System is null ? [] : Numbers(row.System),
        ]);

    public static byte[] Text(double[] numbers) =>
        Encoding.UTF8.GetBytes(
            $"[{string.Join(", ", numbers.Select(number => JsonOutput.Finite(number).ToString(CultureInfo.InvariantCulture)))}]"
        );

    public static double[] Numbers(JsonElement list) => [.. list.EnumerateArray().Select(number => number.GetDouble())];

    public static SweepRow Row(double[] n, Shard shard)
    {
        int length = shard.Version switch
        {
            1 => LengthInVersion1,
            2 => LengthInVersion2,
            _ => shard.Header.Plan is null ? Length : Length + LengthOfPlan,
        };

        // A case with a candidate for the system's Cover-2 ends with its two firms, its loss, and each exchange's shortfall.
        bool ofSystem = !shard.Header.Firms.IsEmpty && n.Length == length + 3 + shard.Header.Exchanges.Length;
        if (n.Length != length && !ofSystem)
        {
            throw new FormatException();
        }

        if (shard.Version == 1)
        {
            return OfVersion1(n, shard.Header.RankBy);
        }

        var row = new SweepRow
        {
            Index = checked((int)n[0]),
            Strategy = checked((short)n[1]),
            Warnings = new WarningCodes(checked((long)n[2])),
            Costs = new Costs(n[3], n[4], n[5], cashCost: n[9], standardError: n[6]),
            Margin = n[7],
            StressLoss = n[8],
            Scenario = checked((short)n[10]),
            Exposure = n[11],
            ExposureWithCost = n[12],
            Advice = new SweepAdvice(checked((short)n[13]), n[14], n[15], Reach(n[16..])),
        };
        if (shard.Version == 2)
        {
            return row;
        }

        return row with
        {
            Reach = Reach(n[20..]),
            Loss = n[24],
            Shortfall = n[25],
            MarginGap = n[26],
            ExposureUnported = n[27],
            Plan = shard.Header.Plan is null ? null : Plan(n[Length..]),
            System = ofSystem ? SystemCase(n[length..], shard.Header) : null,
        };
    }

    /// <summary>Version 2 ends before it says whether the layer is modelled.</summary>
    private static WaterfallReach Reach(double[] n) =>
        new(n[0] < 0 ? null : (WaterfallResource)n[0], n[1], n[2], modelled: n is [_, _, _, 1, ..]);

    private static double[] Numbers(PlanFigures plan) =>
        [
            plan.Objective.TradingCost,
            plan.Objective.Risk,
            plan.Objective.BiddersCost,
            plan.Objective.PackageSpread,
            plan.Premium,
            plan.Days,
            plan.DaysNeeded,
            plan.WithoutVolume,
            plan.Gap,
            (int)plan.Status,
        ];

    /// <summary>A firm that defaults alone is written twice.</summary>
    private static double[] Numbers(SystemCase system) => [system.Firms[0], system.Firms[^1], system.Loss, .. system.Shortfalls];

    private static SystemCase SystemCase(double[] n, SweepHeader header)
    {
        int[] firms = [.. n[..2].Select(firm => checked((int)firm)).Distinct()];
        return Array.TrueForAll(firms, firm => firm >= 0 && firm < header.Firms.Length)
            ? new SystemCase(firms, n[3..], n[2])
            : throw new FormatException();
    }

    private static PlanFigures Plan(double[] n) =>
        new(new(n[0], n[1], n[2], n[3]), n[4], checked((int)n[5]), n[6], checked((int)n[7]), n[8], (SolveStatus)n[9]);

    /// <summary>It has no cash, so its ranked cost stands for the close-out cost, and its defaulters stay pooled.</summary>
    private static SweepRow OfVersion1(double[] n, RankBy rankBy)
    {
        var costs = new Costs(n[3], n[4], n[5], cashCost: double.NaN, standardError: n[6]);
        return new SweepRow
        {
            Index = checked((int)n[0]),
            Strategy = checked((short)n[1]),
            Warnings = WarningCodes.Of(WarningsOfVersion1.Where((_, bit) => (((int)n[2] >> bit) & 1) == 1)),
            Costs = costs,
            Margin = n[7],
            StressLoss = n[8],
            Scenario = -1,
            Exposure = n[8] - n[7],
            ExposureWithCost = n[8] + Math.Max(0, costs.By(rankBy)) - n[7],
            Advice = default,
        };
    }
}
