using System.Globalization;
using Closeout.Auctions;
using Closeout.Cli.Terminal;
using Closeout.Files.Json;
using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Reports.Tables;
using Closeout.Stress;

namespace Closeout.Cli.Notices;

/// <summary>
/// What every letter about one default may say. No letter carries a warning, a path, or the name of a strategy or a stress,
/// since any of those may name a member.
/// </summary>
internal sealed class Letterhead(WaterfallResult waterfall, Model model, AuctionResult? auction)
{
    /// <summary>A page lists no more rows of a table than this. Its CSV file has them all.</summary>
    private const int MostRows = 40;

    private readonly HashSet<string> modelled =
    [
        .. from member in model.Exchanges.First(exchange => exchange.Name == waterfall.Exchange).Participants
        where member.PostedContribution is null
        select member.Name,
    ];

    public AuctionResult Auction => auction ?? throw new InvalidOperationException("There was no auction.");

    public Model Model => model;

    public WaterfallResult Waterfall => waterfall;

    /// <summary>False if the book was traded flat.</summary>
    public bool HasAuction => auction is not null;

    public bool HasPackages => auction?.Packages[0].Name is not null;

    /// <summary>That of the last marks. Null if the market has none.</summary>
    public string? Date { get; } =
        (waterfall.Standing?.Dates.LastOrDefault(day => day.Marked)?.Date ?? model.Market.AsOf) is DateOnly date
            ? Words.Date(date)
            : null;

    public string Marks => Date is null ? "the current marks" : $"the marks of {Date}";

    /// <summary>True if the lots are what would be left after trades that are modelled, and are not among the fills.</summary>
    public bool FollowsTrades =>
        Auction.AwaitsTrades || model.Strategies.Any(each => each.Name == Auction.Strategy && each.Type != StrategyType.Auction);

    /// <summary>In full, as it would be paid. An amount under 1 keeps more decimals.</summary>
    public static string Exact(double amount) =>
        (Math.Round(JsonOutput.Finite(amount), Math.Abs(amount) < 1 ? 6 : 2) + 0.0).ToString(
            "#,0.00####",
            CultureInfo.InvariantCulture
        );

    public bool HasModelledContribution(string member) => modelled.Contains(member);

    public string Spell(double amount) => Waterfall.Currency is string currency ? $"{Exact(amount)} {currency}" : Exact(amount);

    /// <summary>A page with its heading.</summary>
    public Page Open(string title, string to) =>
        new Page()
            .Line(title)
            .Sentences(
                [
                    $"From: the clearing house of {Waterfall.Exchange}",
                    $"To: {to}, in confidence",
                    .. Date is null ? [] : new[] { $"As of: {Date}" },
                    .. Waterfall.Currency is null ? [] : new[] { $"Amounts in: {Waterfall.Currency}" },
                ]
            );

    /// <summary>Whether the waterfall's figures are final, and if not, why.</summary>
    public List<string> Status()
    {
        List<string> sentences = [];
        if (Waterfall.IsFinal)
        {
            string closed = HasAuction ? "every lot is sold" : "every position is closed";
            sentences.Add($"This is final: {closed}, and the loss is that at {Marks}.");
            if (HasAuction && FollowsTrades)
            {
                sentences.Add("The cost of the clearing house's trades before the auction is a model's estimate.");
            }

            return sentences;
        }

        sentences.Add("This is provisional: the loss includes a stress, which is a move in prices that has not happened.");
        if (Waterfall.Standing is null)
        {
            sentences.Add("No prices since the default have been recorded.");
        }

        if (Auction.Sold < Auction.Lots)
        {
            sentences.Add("Some lots found no buyer, and their cost is an estimate.");
        }

        if (FollowsTrades)
        {
            sentences.Add("The clearing house has trades still to make, and their cost is an estimate.");
        }

        return sentences;
    }

    /// <summary>The columns that lead a table by package: none, if there are no packages.</summary>
    public Column<T>[] Package<T>(Func<T, string?> name) => HasPackages ? [Columns<T>.Text("package", "Package", name)] : [];

    /// <summary>A table for a page, with its amounts and figures in full.</summary>
    /// <param name="title">Its caption.</param>
    /// <param name="file">Where its other rows are, if it is long.</param>
    /// <param name="columns">Those for the terminal are shown.</param>
    /// <param name="rows">All of them.</param>
    public static DataTable Table<T>(string title, string file, Column<T>[] columns, IReadOnlyCollection<T> rows)
    {
        static string Cell(CellKind kind, object? cell) =>
            cell is not double value ? ""
            : kind == CellKind.Money ? Exact(value)
            : value.ToString("#,0.########", CultureInfo.InvariantCulture);
        static Column<T> InFull(Column<T> column) =>
            column.Kind is CellKind.Money or CellKind.Figure
                ? column with { Kind = CellKind.Figure, Label = row => Cell(column.Kind, column.Cell(row)) }
                : column;
        string cut = rows.Count > MostRows ? $": the first {MostRows} of {Words.Count(rows.Count)} rows in {file}" : "";
        return DataTable.Of(title + cut, Array.ConvertAll(columns, InFull), rows.Take(MostRows), Outputs.Terminal);
    }
}
