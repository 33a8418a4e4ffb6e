namespace Closeout.Cli.Tests.Identities;

/// <summary>An identity says nothing of a feature that the usual seeds miss.</summary>
public class GeneratorTests
{
    private static readonly Dictionary<string, Func<MadeUpDefault, bool>> OnEveryForm = new()
    {
        ["contracts that are the factors"] = model => !model.Market.HasUnderlyings,
        ["contracts on underlyings"] = model => model.Market.HasUnderlyings,
        ["a plan"] = model => model.Plan is not null,
        ["a volatility scale"] = model => model.Market.VolatilityScale != 1,
        ["one defaulter"] = model => model.Defaulters.Length == 1,
        ["several defaulters"] = model => model.Defaulters.Length > 1,
        ["credit"] = model => model.Credit is not null,
    };

    private static readonly Dictionary<string, Func<MadeUpDefault, bool>> OnMomentsAndOnScenarios = new()
    {
        ["observed positions at the mean"] = model => model.IsObservedAtTheMean,
        ["positions in a table"] = model => model.Home.InTable,
        ["a price away from the mean"] = model => model.Home.PriceLessMean is not null,
        ["receivables"] = model => model.Home.Firms.Any(firm => firm.Exposure is Receivable),
        ["an OTC counterparty"] = model => model.Firms.Any(firm => firm.Exposure is Receivable { Counterparty: not null }),
        ["a residual volatility"] = model => model.Home.Firms.Any(firm => firm.Exposure is Position { ResidualVolatility: > 0 }),
        ["each risk measure"] = model => model.Firms.DistinctBy(firm => firm.Risk.Type).Count() == 3,
        ["a price impact"] = model => model.Home.Impact is not null,
        ["a depth"] = model => model.Home.Depth is not null,
        ["a quantile"] = model => model.Waterfall.Stress is Quantile,
        ["price moves"] = model => model.Waterfall.Stress is PriceMoves,
        ["an absolute named stress"] = model => Named(model).Any(stress => stress.Relative.Length == 0),
        ["a relative named stress"] = model => Named(model).Any(stress => stress.Relative.Length > 0),
        ["posted margin"] = model => model.Home.Firms[0].Margin is not null,
        ["modelled margin"] = model => model.Home.Firms[0].Margin is null,
        ["clients"] = model => model.Firms.Any(firm => firm.ClearsThrough is not null),
        ["no porting"] = model => model is { Ported: [], ClosesOutClients: true },
        ["some porting"] = model => model is { Ported: [_], ClosesOutClients: true },
        ["an unported client's posted margin"] = model => ClosesOut(model, client => client.Margin is not null),
        ["a plan with unported clients"] = model => model is { Plan: not null, ClosesOutClients: true },
        ["outsiders"] = model => model.Outsiders.Length > 0,
        ["a second exchange"] = model => model.Exchanges.Length > 1,
        ["a defaulter on both"] = model => model.IsGroup,
        ["a plan whose package is auctioned"] = model => Commands.For(model).Contains(Commands.PlanAuction),
        ["a plan's own bidders"] = model => model.Plan?.Bidders is not null,
        ["a plan in few contracts"] = model => model.Plan?.Within > 0,
        ["a plan in listed contracts"] = model => model.Plan?.Trade is not null,
        ["a plan with margin funding"] = model => model is { Plan: not null, Credit.Collateral: true },
        ["a plan on a horizon of several days"] = model => model is { Plan: not null, Market.HorizonDays: > 1 },
    };

    private static readonly Dictionary<string, Func<MadeUpDefault, bool>> Somewhere = new()
    {
        ["a normal market"] = model => model.Market is { HasScenarios: false, DegreesOfFreedom: null },
        ["a Student market"] = model => model.Market.DegreesOfFreedom is not null,
        ["relative changes"] = model => model.Market is { Form: MarketForm.HistoryByCovariance, Relative: true },
        ["absolute changes"] = model => model.Market is { Form: MarketForm.HistoryByCovariance, Relative: false },
        ["weighted scenarios"] = model => model.Market.Weights is not null,
        ["no volumes"] = model => model.Plan is null,
        ["a basis with a volatility scale"] = model => HasBasis(model) && model.Market.VolatilityScale != 1,
        ["a basis with receivables"] = model => HasBasis(model) && model.Firms.Any(firm => firm.Exposure is Receivable),
        ["two expiries with no basis"] = model => model.Market.IsSingular,
        ["a stress of underlyings"] = model =>
            model is { Market.HasUnderlyings: true, Waterfall.Stress: NamedStresses { OfContracts: false } },
        ["clients to port"] = model =>
            model.Credit is not null
            && model.Firms.Any(firm =>
                model.Ported?.Contains(firm.Name) != false && firm.ClearsThrough?.Keys.Intersect(model.Defaulters).Any() == true
            ),
        ["an unported client's modelled margin"] = model => ClosesOut(model, client => client.Margin is null),
        ["unported clients with credit"] = model => model is { Credit: not null, ClosesOutClients: true },
    };

    private static readonly Dictionary<string, Func<MadeUpDefault, bool>> WithOptions = new()
    {
        ["a history"] = model => model.Market.Form == MarketForm.HistoryByScenarios,
        ["weighted scenarios"] = model => model.Market.Weights is not null,
        ["a volatility scale"] = model => model.Market.VolatilityScale != 1,
        ["observed positions at the mean"] = model => model.IsObservedAtTheMean,
        ["receivables"] = model => model.Firms.Any(firm => firm.Exposure is Receivable),
        ["a price away from the mean"] = model => model.Home.PriceLessMean is not null,
        ["unported clients"] = model => model.ClosesOutClients,
        ["several defaulters"] = model => model.Defaulters.Length > 1,
        ["credit"] = model => model.Credit is not null,
        ["price moves"] = model => model.Waterfall.Stress is PriceMoves,
        ["a relative stress of volatility"] = model => Named(model).Any(stress => stress.Relative.Contains(Generator.Index)),
        ["an option's own move"] = model => Named(model).Any(stress => stress.Own.Count > 0),
        ["an option that trades"] = model => model.Market.Contracts.Any(each => each is { Option: not null, Volume: > 0 }),
        ["a price and a volatility"] = model => model.Market.Contracts.Any(each => each is { Option: not null, Price: not null }),
        ["an implied volatility"] = model => model.Market.Contracts.Any(each => each.Option is { ByPrice: true }),
        ["the normal model"] = model => model.Market.Contracts.Any(each => each.Option is { IsNormal: true }),
        ["an American style"] = model => model.Market.Contracts.Any(each => each.Option is { IsAmerican: true, Rate: > 0 }),
        ["no index"] = model => model.Market.Contracts.Any(each => each.Option is { Index: null }),
    };

    [Fact]
    public void TheUsualSeeds_ReachEveryFeature()
    {
        Faults.None([
            .. Trial
                .Usual.GroupBy(model => model.Market.Form)
                .SelectMany(models => Missing(OnEveryForm, models, $"{models.Key}")),
            .. Missing(OnMomentsAndOnScenarios, Trial.Usual.Where(model => !model.Market.HasScenarios), "moments"),
            .. Missing(OnMomentsAndOnScenarios, Trial.Usual.Where(model => model.Market.HasScenarios), "scenarios"),
            .. Missing(WithOptions, Trial.Usual.Where(model => model.Market.HasOptions), "a market with options"),
            .. Missing(Somewhere, Trial.Usual, "any market"),
        ]);
        Assert.Equal(Enum.GetValues<MarketForm>(), Trial.Usual.Select(model => model.Market.Form).Distinct().Order());
    }

    private static IEnumerable<string> Missing(
        Dictionary<string, Func<MadeUpDefault, bool>> features,
        IEnumerable<MadeUpDefault> models,
        string market
    ) => features.Where(feature => !models.Any(feature.Value)).Select(feature => $"No seed has {feature.Key} on {market}.");

    private static bool ClosesOut(MadeUpDefault model, Func<Firm, bool> client) =>
        model.Accounts.Any(account => account.Owner.ClearsThrough is not null && client(account.Owner));

    private static NamedStress[] Named(MadeUpDefault model) => (model.Waterfall.Stress as NamedStresses)?.Stresses ?? [];

    private static bool HasBasis(MadeUpDefault model) => model.Market.Contracts.Any(contract => contract.BasisVolatility > 0);
}
