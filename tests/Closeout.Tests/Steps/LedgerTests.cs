using Closeout.Markets;
using Closeout.Numerics;
using Closeout.Pricing;
using Closeout.Steps;
using Closeout.Tests.Credit;

namespace Closeout.Tests.Steps;

public class LedgerTests
{
    /// <summary>A sweep reads the totals, and a run the charges. They come from different formulas, and must agree.</summary>
    [Theory]
    [MemberData(nameof(Seeds), 4, MemberType = typeof(Support.Samples))]
    public void EveryEntrysCharges_AddUpToIt(int seed)
    {
        Model model = Networks.Random(seed);
        Strategy partial = new("partial", StrategyType.Partial)
        {
            Liquidated = [0.4],
            On = "E",
            Lots = 5,
        };
        model = model with
        {
            Strategies = [Liquidate, Hedge, Auction, partial],
            Credit = model.Credit! with { Precision = 0.05 },
        };
        var prepared = new PreparedModel(model, null, marketOnly: false, [], Worker.Serial);

        var fill = new FillStep(new Book([1, -1]), 0.1);
        CompiledStrategy underWay = prepared.Strategies[0].After(fill);
        Entry[] entries =
        [
            .. prepared
                .Price(prepared.Default(Worker.Serial), [.. prepared.Strategies, underWay], Worker.Serial)
                .Strategies.SelectMany(each => each.Ledger.Entries),
        ];

        Assert.All(entries, entry => Assert.Equal(entry.Amount.Value, entry.Charges.Sum(charge => charge.Amount.Value), 1e-9));
        Assert.Equal(Enum.GetValues<CostKind>(), entries.Select(entry => entry.Kind).Distinct().Order());
        Assert.Equal(Enum.GetValues<StepKind>(), entries.Select(entry => entry.Step).Distinct().Order());
    }
}
