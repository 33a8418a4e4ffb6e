using Closeout.Files.Json;
using Closeout.Models;
using Closeout.Validation;

namespace Closeout.Files.ModelFiles;

/// <summary>Makes an exchange of its roster and its own keys, once the assets' units are known.</summary>
internal static class ExchangeBinder
{
    public static Exchange Bind(Binding binding, Roster roster, BoundMarket market)
    {
        Node node = roster.Node;
        Units units = market.Units with { Multipliers = roster.Multipliers };
        var binder = new ParticipantBinder(binding, market with { Units = LadderBinder.Signed(units, binding) });
        string Spell(string name) => node["settings"] is null ? name : roster.Find(name) ?? name;
        var exchange = new Exchange(
            roster.Name,
            [.. roster.Entries.Select((entry, i) => binder.Bind($"{node.Path}.participants[{i}]", entry, Spell))]
        )
        {
            Price = node["price"] is { Children.Count: 0 } ? [double.NaN] : units.Prices(node["price"].AsNumbers()),
            PriceImpact = node["priceImpact"] is { } impact ? Impact(impact, market.Market.Assets, units) : null,
            Waterfall = node["waterfall"] is { } own ? SettingsNumbers.ExchangeWaterfall.Read(new(), own) : null,
        };
        if (binding.Log.Summarises)
        {
            BookSummary.Add(exchange, binder.Books, node["restOfMarket"].AsText(), market.Market, binding.Log);
        }

        return ModelNumbers.Exchange.Read(exchange, node);
    }

    /// <summary>An unknown asset has no units, and validation will name it.</summary>
    private static PriceImpact Impact(Node node, ImmutableArray<string> assets, Units units)
    {
        PriceImpact quoted = ModelNumbers.Impact.Read(ModelNumbers.Impact.Blank, node) with { Asset = node["asset"]?.Text ?? "" };
        return assets.IndexOf(quoted.Asset) is >= 0 and int j
            ? new PriceImpact(quoted.Asset, units.Quantity(j, quoted.Quantity), units.Price(j, quoted.PriceMove))
            : quoted;
    }
}
