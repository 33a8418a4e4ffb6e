using System.Globalization;
using Closeout.Auctions;
using Closeout.Cli.Terminal;
using Closeout.Files.Json;
using Closeout.Files.ModelFiles;
using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Resolutions;
using Of = Closeout.Files.Output.Columns<Closeout.Cli.Notices.LotTable.Line>;

namespace Closeout.Cli.Notices;

/// <summary>The contracts that lots bring, as the model's files count and quote them.</summary>
internal sealed class LotTable
{
    private const string Name = "contracts";

    private readonly Letterhead head;
    private readonly Column<Line>[] columns;

    /// <summary>One lot of each package.</summary>
    private readonly Line[][] lots;

    public LotTable(Letterhead head, Units units)
    {
        this.head = head;
        Market market = head.Model.Market;
        lots = Lots(head, units);
        Line[] all = In(_ => 1);
        Outputs ShownIf(Predicate<Line> matters) => Array.Exists(all, matters) ? Outputs.All : Outputs.Files;
        Column<Line>[] options =
        [
            Of.Text("underlying", "Underlying", line => line.Terms?.Underlying, Outputs.Files),
            Of.Text("type", "Type", line => line.Option?.Type.Key()),
            Of.Number("strike", "Strike", CellKind.Figure, line => line.Option?.Strike),
            Of.Text("expiry", "Expiry", line => line.Option is { } option ? Words.Date(option.Expiry) : null),
            Of.Text("style", "Style", line => line.Style, ShownIf(line => line.Option is { American: true })),
        ];
        Column<Line> dv01 = Of.Number("dv01", "DV01", CellKind.Figure, line => Tidy(line.Contracts * line.Multiplier));
        Outputs counted = market.IsLadder ? Outputs.Files : Outputs.All;
        columns =
        [
            .. head.Package<Line>(line => line.Package),
            Of.Text("exchange", "Exchange", line => line.Exchange, ShownIf(line => line.Exchange != head.Waterfall.Exchange)),
            Of.Text("asset", market.IsLadder ? "Tenor" : "Contract", line => line.Asset),
            Of.Number("contracts", "Quantity", CellKind.Figure, line => line.Contracts, counted),
            Of.Number("multiplier", "Multiplier", CellKind.Figure, line => line.Multiplier, counted),
            .. market.IsLadder ? [dv01] : Array.Empty<Column<Line>>(),
            Of.Number("mark", "Mark", CellKind.Figure, line => line.Mark),
            Of.Text("currency", "Currency", line => line.Currency, ShownIf(line => line.Currency != market.Currency)),
            Of.Text("date", "Date", _ => head.Date, Outputs.Files),
            .. Array.Exists(all, line => line.Option is not null) ? options : [],
        ];
    }

    /// <summary>The contracts in so many lots of each package, which is given by its place.</summary>
    public Line[] In(Func<int, int> count) =>
        [
            .. from package in lots.Index()
            let taken = count(package.Index)
            where taken > 0
            from line in package.Item
            select line with { Contracts = Tidy(taken * line.Contracts) },
        ];

    public (string Name, byte[] Bytes) Csv(Line[] lines) => Letter.Csv(columns.Sheet(Name, lines));

    /// <summary>Adds their table to a page, and how to read it.</summary>
    public Page Show(Page page, string title, Line[] lines)
    {
        if (lines.Length == 0)
        {
            return page;
        }

        bool isLadder = head.Model.Market.IsLadder;
        List<string> sentences =
        [
            isLadder
                ? "A positive DV01 pays fixed, and a negative one receives. Marks are yields, in basis points."
                : "A negative quantity is short. A mark is the price of one unit, and the multiplier is the units in a contract.",
            $"The positions pass at {head.Marks}, and the premium is on top of those.",
        ];
        int broken = lines.Count(line => !double.IsInteger(line.Contracts));
        if (broken > 0 && !isLadder)
        {
            sentences.Add(
                $"Lots are equal shares, so some quantities are not whole contracts: {Words.Count(broken)} of "
                    + $"{Words.Count(lines.Length)}. Premiums are for the quantities shown. Any rounding on transfer is for the "
                    + "clearing house to settle, and is in no figure here."
            );
        }

        if (head.FollowsTrades)
        {
            sentences.Add("The clearing house means to trade first. These are the positions that it expects to be left with.");
        }

        return page.Table(Letterhead.Table(title, $"{Name}.csv", columns, lines)).Sentences(sentences);
    }

    private static Line[][] Lots(Letterhead head, Units units)
    {
        (AuctionResult auction, Market market) = (head.Auction, head.Model.Market);
        Resolution resolution = head.Waterfall.Resolution;
        Dictionary<string, int> places = market.Assets.Index().ToDictionary(each => each.Item, each => each.Index);

        // A lot's own prices are those after any modelled trades, which no bidder is told.
        var marks = resolution.Before.ToDictionary(exchange => exchange.Exchange, exchange => exchange.Price);
        Line Describe(string exchange, string asset, double contracts)
        {
            int j = places[asset];
            Contract? terms = market.Contracts.IsEmpty ? null : market.Contracts[j];
            double held = contracts * (terms?.Multiplier ?? 1);
            return new Line(head.HasPackages ? terms!.Package : null, exchange, asset, held / units.Multipliers[j])
            {
                Multiplier = units.Multipliers[j],
                Mark = Tidy(marks[exchange][j] / units.Rates[j]),
                Currency = units.Foreign.GetValueOrDefault(asset) ?? market.Currency,
                Terms = terms,
            };
        }

        // A plan may be priced before its orders are rounded to whole contracts, but it is the orders that leave the book.
        IEnumerable<Line> lines =
            auction.AwaitsTrades && resolution.Plan is { } plan
                ? plan.Package.Select(left => Describe(resolution.Exchange, left.Asset, left.Contracts / auction.Lots))
                : auction.Packages.SelectMany(each => each.Lot, (_, held) => Describe(held.Exchange, held.Asset, held.Contracts));
        ILookup<string?, Line> byPackage = lines.ToLookup(line => line.Package);
        return [.. auction.Packages.Select(package => byPackage[package.Name].ToArray())];
    }

    /// <summary>Without the last digits, which are the rounding of a conversion there and back.</summary>
    private static double Tidy(double value) =>
        double.Parse(value.ToString("G13", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>A position in one contract. Its mark is in the contract's own currency.</summary>
    internal sealed record Line(string? Package, string Exchange, string Asset, double Contracts)
    {
        public double Multiplier { get; init; }

        public double Mark { get; init; }

        public string? Currency { get; init; }

        public Contract? Terms { get; init; }

        public OptionTerms? Option => Terms?.Option;

        public string? Style => Option is null ? null : Option.American ? "american" : "european";
    }
}
