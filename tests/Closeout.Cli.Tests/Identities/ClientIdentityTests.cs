using System.Text.Json.Nodes;

namespace Closeout.Cli.Tests.Identities;

/// <summary>An unported client's account is closed out as a house account is, and shares nothing with any other.</summary>
public class ClientIdentityTests
{
    /// <summary>
    /// The client's margin takes the place of the member's, and other clients are ported in both. A price impact would be
    /// matched to one more participant.
    /// </summary>
    [Fact]
    public void AMembersBook_HeldForOneUnportedClient_LeavesTheSameShortfall() =>
        Trial.ForEach(
            model => model.Home.Firms[0] is { Exposure: Position, Margin: not null },
            trial =>
            {
                Exchange home = trial.Model.Home with { Impact = null };
                Firm member = home.Firms.Single(firm => firm.Name == trial.Model.Defaulters[0]);
                var flat = new Position(trial.Model.Market.Contracts.ToDictionary(each => each.Name, _ => 0.0));
                Firm emptied = member with { Exposure = flat, Margin = 0 };
                Firm client = new("Tenant", member.Risk, member.Exposure)
                {
                    ClearsThrough = new() { [member.Name] = 1 },
                    Margin = member.Margin,
                };
                MadeUpDefault With(IEnumerable<Firm> firms) =>
                    trial.Model with
                    {
                        Exchanges = [home with { Firms = [.. firms] }, .. trial.Model.Exchanges[1..]],
                        Ported = [.. home.Firms.Where(firm => firm.ClearsThrough is not null).Select(firm => firm.Name)],
                        Credit = null,
                        Strategies = [.. trial.Model.Strategies.Where(each => each is not { Type: "auction", Lots: null })],
                    };
                MadeUpDefault own = With(home.Firms);
                MadeUpDefault held = With(home.Firms.Select(firm => firm == member ? emptied : firm).Append(client));

                foreach (string command in Commands.For(own).Intersect([Commands.Waterfall, Commands.PlanWaterfall]))
                {
                    (JsonNode expected, JsonNode actual) = (trial.Json(command, own), trial.Json(command, held));
                    Assert.All(["strategyCost", "stressLoss", "loss", "uncovered"], key =>
                        Same.Number(expected.Number(key), actual.Number(key), key)
                    );
                    Same.Number(expected.Sum("defaulters", "shortfall"), actual.Sum("defaulters", "shortfall"), "The shortfall");
                }
            }
        );

    [Fact]
    public void TheBookAndTheClientsMargins_AreTheSharesHeldThroughTheDefaulters() =>
        Trial.ForEach(
            model => model is { ClosesOutClients: true, Home.Firms: [{ Exposure: Position }, ..] },
            trial =>
            {
                JsonNode run = trial.Json(Commands.Run);
                foreach ((string contract, double units) in run["default"]!.ByAsset("book", run))
                {
                    double held = trial.Model.Accounts.Sum(each => each.Share * ((Position)each.Owner.Exposure).Units[contract]);
                    Same.Number(held, units, $"The book's {contract}");
                }

                ILookup<string, double> margins = trial
                    .Json(Commands.Waterfall)
                    .Items("accounts")
                    .ToLookup(account => account.Text("name"), account => account.Number("margin"));
                foreach (Firm client in trial.Model.Home.Firms.Where(firm => firm is { ClearsThrough: { }, Margin: { } }))
                {
                    double share = trial.Model.Accounts.Where(each => each.Owner == client).Sum(each => each.Share);
                    Same.Number(share * client.Margin!.Value, margins[client.Name].Sum(), $"{client.Name}'s margin");
                }
            }
        );

    [Fact]
    public void CoverTwoWithoutPorting_IsCoverTwoWithNoClientPorted() =>
        Trial.ForEach(
            model => model.Home.Firms[^1].ClearsThrough is not null,
            trial =>
                Same.Figures(
                    "coverTwo",
                    trial.Json($"{Commands.Sweep} --porting none")["coverTwo"]!["withCloseOutCosts"]!,
                    trial.Json($"{Commands.Sweep} --porting all")["coverTwo"]!["withoutPorting"]!,
                    ignored: []
                )
        );
}
