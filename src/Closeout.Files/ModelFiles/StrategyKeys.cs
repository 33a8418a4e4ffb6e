using System.Globalization;
using Closeout.Files.Json;
using Closeout.Models;
using Closeout.Validation;

namespace Closeout.Files.ModelFiles;

/// <summary>The keys of a strategy, read and written.</summary>
internal static class StrategyKeys
{
    private const string OnDescription = "The exchange to trade on. Left out: the home exchange.";
    private const string InviteDescription = "Outsiders who join the venue.";

    private static readonly Shape Fraction = new Either(new Bounded(Bounds.Fraction), Many.List(new Bounded(Bounds.Fraction)));

    private static readonly Section<Slice> SliceSection = new(
        new NumberKeys<Slice>(new Slice(StrategyType.Liquidate, [])),
        new(
            "type",
            new Choice("liquidate", "hedge", "replicate", "auction"),
            "What is done with this slice.",
            (slice, value) => slice with { Type = value.Choice<StrategyType>() ?? slice.Type },
            Required: true
        ),
        new(
            "fraction",
            Fraction,
            "Its share of the book: one number, or one for each asset.",
            (slice, value) => slice with { Fraction = value.Node.AsNumbers() },
            Required: true
        ),
        new("on", Shape.Text, OnDescription, (slice, value) => slice with { On = value.Node.Text }),
        new("invite", Shape.Texts, InviteDescription, (slice, value) => slice with { Invite = value.Node.AsTexts() })
    );

    public static readonly Section<Strategy> Section = new(
        ModelNumbers.Strategy,
        new(
            "name",
            Shape.Text,
            "The strategy's name. Left out: its type.",
            (strategy, value) => strategy with { Name = value.Node.Text }
        ),
        new(
            "type",
            new Choice("liquidate", "hedge", "replicate", "partial", "auction", "mixed"),
            "What is done with the book: 'liquidate', 'hedge', 'replicate', 'partial', 'auction' or 'mixed'.",
            (strategy, value) => strategy with { Type = value.Choice<StrategyType>() ?? strategy.Type },
            Required: true
        ),
        new("on", Shape.Text, OnDescription, (strategy, value) => strategy with { On = value.Node.Text }),
        new(
            "liquidated",
            Fraction,
            "For 'partial', the fraction sold: one number, or one for each asset.",
            (strategy, value) => strategy with { Liquidated = value.Node.AsNumbers() }
        ),
        new("invite", Shape.Texts, InviteDescription, (strategy, value) => strategy with { Invite = value.Node.AsTexts() }),
        new(
            "slices",
            Many.List(SliceSection.Shape),
            "For 'mixed', slices whose fractions add up to 1.",
            (strategy, value) => strategy with { Slices = [.. value.Items.Select(SliceSection.Read)] }
        ),
        new(
            "bidders",
            Shape.Texts,
            "At least two surviving clearing members or outsiders. Left out: every surviving member of the home exchange.",
            (strategy, value) => strategy with { Bidders = Bidders(value) }
        )
    );

    public static Strategy Read(Value value)
    {
        string? type = value.Node["type"].AsText();
        value.Node.Faulty |= type is null;
        Strategy strategy = Section.Read(value);
        return value.Node["name"] is null ? strategy with { Name = type ?? "" } : strategy;
    }

    /// <summary>A strategy as the model file writes it, ready to paste.</summary>
    public static string Text(Strategy strategy)
    {
        string keys =
            $"\"name\": {JsonOutput.Literal(strategy.Name)}, \"type\": \"{strategy.Type.Key()}\""
            + Fractions("liquidated", strategy.Liquidated)
            + Venue(strategy.On, strategy.Invite)
            + (strategy.Lots is int lots ? $", \"lots\": {lots.ToString(CultureInfo.InvariantCulture)}" : "")
            + Names("bidders", strategy.Bidders);
        if (strategy.Slices.IsEmpty)
        {
            return $"{{ {keys} }}";
        }

        IEnumerable<string> slices = strategy.Slices.Select(slice =>
            $"  {{ \"type\": \"{slice.Type.Key()}\"{Fractions("fraction", slice.Fraction)}{Venue(slice.On, slice.Invite)} }}"
        );
        return $"{{ {keys}, \"slices\": [\n{string.Join(",\n", slices)}\n] }}";
    }

    /// <summary>In a model an empty list means every member, which is not what one in a file says.</summary>
    public static ImmutableArray<string> Bidders(Value value)
    {
        if (value.Node.Items().Count == 0)
        {
            value.Node.Report(
                "the list is empty. Name at least two bidders, or remove the key to invite every member.",
                value.Binding.Log
            );
        }

        return value.Node.AsTexts();
    }

    private static string Fractions(string key, ImmutableArray<double> values)
    {
        string digits = string.Join(", ", values.Select(value => value.ToString("R", CultureInfo.InvariantCulture)));
        return values.Length switch
        {
            0 => "",
            1 => $", \"{key}\": {digits}",
            _ => $", \"{key}\": [{digits}]",
        };
    }

    private static string Names(string key, ImmutableArray<string> names) =>
        names.IsEmpty ? "" : $", \"{key}\": [{string.Join(", ", names.Select(JsonOutput.Literal))}]";

    private static string Venue(string? on, ImmutableArray<string> invite) =>
        (on is null ? "" : $", \"on\": {JsonOutput.Literal(on)}") + Names("invite", invite);
}
