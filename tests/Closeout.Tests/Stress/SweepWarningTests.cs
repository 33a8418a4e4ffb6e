using Closeout.Stress;

namespace Closeout.Tests.Stress;

/// <summary>What a sweep keeps of each case's warnings.</summary>
public class SweepWarningTests
{
    [Fact]
    public void EveryCode_HasABitOfItsOwn() =>
        Assert.All(
            Enum.GetValues<WarningCode>(),
            code => Assert.Equal([code], Enum.GetValues<WarningCode>().Where(WarningCodes.Of([code]).Has))
        );

    [Fact]
    public void WhereEveryFtpIsZero_TheDearestDefault_IsTheOneWithTheMostCash()
    {
        Model model = Observed(10, -70, 20, 40) with { Strategies = [Auction with { Lots = 2 }], RankBy = RankBy.Ftp };

        Assert.Equal("M1", Desk.Prepare(model).Sweep(1).Recommendation!.Members.Single());
    }

    [Fact]
    public void ACaseOfThirteenDefaulters_IsFlagged_AndOneOfTwelveIsNot()
    {
        Model model = Observed([.. Enumerable.Range(1, 13).Select(i => (double)i), -91]) with { Strategies = [Liquidate] };
        Sweep sweep = Desk.Prepare(model).StartSweep(13, plans: false, CancellationToken.None);
        int count = sweep.Header.Count;
        var rows = new List<SweepRow>();

        // The last 14 cases have 13 defaulters. The others are too many to resolve, so they are copies of one of 12.
        sweep.Run(2, k => count - 15 + k, rows.Add);
        SweepRow[] all =
        [
            .. Enumerable.Range(0, count).Select(index => rows[index == count - 14 ? 1 : 0] with { Index = index }),
        ];

        Warning warning = new SweepResult(sweep.Header, all).Warnings.Single();
        Assert.Equal(WarningCode.SearchIncomplete, warning.Code);
        Assert.StartsWith("In 1 case, there are too many accounts", warning.Text, StringComparison.Ordinal);
    }
}
