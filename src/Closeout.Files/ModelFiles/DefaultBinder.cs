using System.Text.Json;
using Closeout.Files.Input;
using Closeout.Files.Json;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.ModelFiles;

/// <summary>Finds who defaults and which exchange is studied, from the model file and a command's options.</summary>
internal sealed class DefaultBinder(Binding binding, Roster[] exchanges)
{
    private readonly Node? node = binding.Root["default"];

    /// <summary>The default, and the exchange that is studied if there is one of that name.</summary>
    public (DefaultEvent Default, Roster? Home) Bind(ReadOptions options)
    {
        if (options.Defaulters.Count > 0)
        {
            binding.Origins.Set("default.members", new Place("--default"));
        }
        else if (node is null && options.NeedsDefaulters)
        {
            binding.Root.ReportMissing(
                "default",
                "Who defaults, as {\"members\": [\"...\"]}. Or name them with --default.",
                binding.Log
            );
        }

        if (options.Exchange is not null)
        {
            binding.Origins.Set("default.exchange", new Place("--exchange"));
        }

        if (Array.Exists(exchanges, exchange => exchange.Entries.Count == 0))
        {
            binding.Origins.Silence("default.members");
        }

        WarnOfSpellings();
        return Choose(options);
    }

    /// <summary>Fills are trades on the book of the file's own defaulters, on its own exchange.</summary>
    public void RequireOwnBook(DefaultEvent defaulted)
    {
        DefaultEvent own = Choose(new ReadOptions()).Default;
        bool sameExchange = own.Exchange == defaulted.Exchange;
        bool sameMembers = own.Members.ToHashSet().SetEquals(defaulted.Members) || defaulted.Members.IsEmpty;
        if (!defaulted.Fills.IsEmpty && !own.Members.IsEmpty && !(sameExchange && sameMembers))
        {
            binding.Log.Error(
                new Place(sameMembers ? "--exchange" : "--default"),
                $"the model's fills are trades on the book of {Words.List(own.Members)}"
                    + $"{(sameExchange ? "" : $" on {Words.Quote(own.Exchange)}")}. "
                    + "Leave this option out, or remove the \"fills\"."
            );
        }
    }

    private (DefaultEvent Default, Roster? Home) Choose(ReadOptions options)
    {
        string? named = options.Exchange ?? node?["exchange"]?.Text;
        Roster? home = Array.Find(exchanges, exchange => exchange.Name == named);
        bool replaced = options.Defaulters.Count > 0;
        ImmutableArray<string> members = Spelt(replaced ? options.Defaulters : (node?["members"]).AsTexts(), home);
        bool Hosts(Roster exchange) => exchange.Entries.Exists(entry => members.Contains(entry.Name) && !entry.IsClient);
        bool isAway = home is not null && !Hosts(home);
        if (named is null || (isAway && replaced && options.Exchange is null))
        {
            home = Array.Find(exchanges, Hosts) ?? home ?? exchanges.FirstOrDefault();
        }
        else if (isAway && options is { Exchange: not null, NeedsDefaulters: false })
        {
            // A sweep of another exchange has no use for the model's defaulters.
            members = [];
        }

        PortedClients? porting = node?["porting"] switch
        {
            { Kind: JsonValueKind.Array } list => PortedClients.Only(Spelt(list.AsTexts(), home)),
            { } word => word.AsText() == "none" ? PortedClients.None : PortedClients.All,
            null => null,
        };
        return (new DefaultEvent(home?.Name ?? named ?? "", members) { Porting = options.Porting ?? porting }, home);
    }

    /// <summary>Names as the studied exchange's table has them, or else as any exchange does.</summary>
    private ImmutableArray<string> Spelt(IEnumerable<string> names, Roster? home)
    {
        static string? InTable(Roster? exchange, string name) => exchange?.Node["positions"] is null ? null : exchange.Find(name);
        string Spell(string name) =>
            Array.Exists(exchanges, exchange => exchange.Find(name) == name)
                ? name
                : exchanges.Select(exchange => InTable(exchange, name)).FirstOrDefault(found => found is not null) ?? name;
        return [.. names.Select(name => InTable(home, name) ?? Spell(name))];
    }

    /// <summary>Only names that are exactly alike are one firm. An exchange that has both spellings has two firms.</summary>
    private void WarnOfSpellings()
    {
        static string On((string Name, string Exchange) each) => $"{Words.Quote(each.Name)} on {Words.Quote(each.Exchange)}";
        string[] doubts =
        [
            .. from exchange in exchanges
            from entry in exchange.Entries
            group (entry.Name, Exchange: exchange.Name) by Names.Letters(entry.Name) into alike
            let spellings = alike.DistinctBy(each => each.Name).ToArray()
            where spellings.Length > 1 && alike.DistinctBy(each => each.Exchange).Count() == alike.Count()
            select $"{On(spellings[0])} and {On(spellings[1])}",
        ];
        if (doubts.Length > 0)
        {
            const int Shown = 3;
            binding.Log.Warn(
                WarningCode.ReadingAssumed,
                "Names that differ only in case, spaces or punctuation were read as different firms, which default apart: "
                    + $"{string.Join("; ", doubts.Take(Shown))}"
                    + $"{(doubts.Length > Shown ? $"; and {Words.Count(doubts.Length - Shown)} more" : "")}. "
                    + "Spell one firm alike on every exchange."
            );
        }
    }
}
