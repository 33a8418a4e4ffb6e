using Closeout.Models;

namespace Closeout.Strategies;

/// <summary>The strategies that a model offers.</summary>
internal static class StrategyMenu
{
    /// <summary>What the model offers with everything that it sets, whatever a run leaves out.</summary>
    public static ImmutableArray<Strategy> All(Model model) =>
        model.Strategies.IsEmpty ? Standard(model, model.Credit is not null) : model.Strategies;

    /// <summary>The model's own, or else each type on each exchange. Auctions are offered only with credit cost.</summary>
    public static ImmutableArray<Strategy> Of(Model model, bool credit, ICollection<Warning> warnings)
    {
        if (model.Strategies.IsEmpty)
        {
            return Standard(model, credit);
        }

        ImmutableArray<Strategy> offered = [.. model.Strategies.Where(strategy => credit || !strategy.NeedsCredit)];
        if (offered.IsEmpty)
        {
            throw new InvalidModelException(
                "strategies",
                "every strategy is an auction to one taker, which needs credit cost. Include credit cost, give it 'lots', "
                    + "or add a strategy that trades."
            );
        }

        if (offered.Length < model.Strategies.Length)
        {
            string names = Words.List(model.Strategies.Except(offered).Select(strategy => strategy.Name));
            string text =
                $"Left out {names}: an auction without 'lots' is priced by its credit cost, which this run does not include.";
            warnings.Add(new(WarningCode.NeedsCredit, text));
        }

        return offered;
    }

    public static ImmutableArray<Strategy> Standard(Model model, bool credit)
    {
        ImmutableArray<Strategy>.Builder menu = ImmutableArray.CreateBuilder<Strategy>();
        foreach (Exchange exchange in model.Exchanges.OrderBy(exchange => exchange.Name != model.Default.Exchange))
        {
            string? on = exchange.Name == model.Default.Exchange ? null : exchange.Name;
            string suffix = on is null ? "" : $" on {on}";
            menu.Add(new Strategy("liquidate" + suffix, StrategyType.Liquidate) { On = on });
            menu.Add(new Strategy("hedge" + suffix, StrategyType.Hedge) { On = on });
            menu.Add(new Strategy("replicate" + suffix, StrategyType.Replicate) { On = on });
            menu.Add(new Strategy("partial" + suffix, StrategyType.Partial) { On = on, Liquidated = [0.5] });
        }

        if (credit)
        {
            menu.Add(new Strategy("auction", StrategyType.Auction));
        }

        return menu.ToImmutable();
    }
}
