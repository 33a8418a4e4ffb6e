using System.Text;

namespace Closeout.Files.Tests.ModelFiles;

public class ModelFileTests
{
    private const string Credit =
        """ "credit": {"defaultProbability": 0.1, "correlation": 0.2, "marginLevel": 0.9, "fundLevel": 0.95, "fundingBlend": 0.25, "capitalLevel": 0.99, "hurdleRate": 0.1} """;

    private static string Full =>
        Text(
            exchange: """
            "participants": [
              {"name": "A", "receivable": {"variance": 9, "covariance": [1, 1]}},
              {"name": "B", "receivable": {"variance": 8, "covariance": [-1, 1]}},
              {"name": "C", "otc": [{"name": "End", "receivable": {"variance": 7, "covariance": [2, 1]}}], "clearsThrough": {"A": 0.5, "B": 0.5}}]},
              {"name": "E", "participants": [{"name": "B", "position": [3, 0]}, {"name": "N", "position": [-3, 0]}]
            """,
            more: """
            "participantDefaults": {"risk": {"type": "es", "level": 0.975}},
            "strategies": [{"name": "sell", "type": "partial", "liquidated": 0.5}, {"type": "hedge", "on": "E"}],
            """ + Credit
        );

    /// <summary>Each change makes one fault, which must give one message.</summary>
    [Theory]
    [InlineData(
        "\"variance\": 9",
        "\"varaince\": 9",
        "model.json:5: exchanges[0].participants[0].receivable.varaince: unknown key 'varaince'. Did you mean 'variance'?"
    )]
    [InlineData("\"variance\": 9", "\"variance\": 9, \"variance\": 10", "the key 'variance' is repeated; it is also on line 5")]
    [InlineData("\"variance\": 9", "\"variance\": \"9\"", "expected a number, but found the text '9'")]
    [InlineData("\"variance\": 9", "\"variance\": 1e999", "but found no finite number")]
    [InlineData(
        "\"variance\": 9",
        "\"variance\": 0.2",
        "model.json:5: exchanges[0].participants[0].receivable: the receivable of 'A' is impossible"
    )]
    [InlineData("[1, 1]", "[1]", "covariance: expected 2 numbers, one for each asset, but found 1")]
    [InlineData(
        "[[4, 1], [1, 2]]",
        "[[4, 3], [3, 2]]",
        "market.covariance: the correlations among 'Oil' and 'Gas' are impossible"
    )]
    [InlineData(
        "[[4, 1], [1, 2]]",
        "[[4, 1], [0, 2]]",
        "market.covariance[1][0]: the covariance of 'Gas' and 'Oil' is 0 here and 1 across the diagonal"
    )]
    [InlineData("\"Gas\"]", "\"Oil\"]", "market.assets[1]: 'Oil' appears twice")]
    [InlineData(
        "\"mean\"",
        "\"distribution\": {\"type\": \"student\", \"dof\": 2}, \"mean\"",
        "market.distribution.dof: expected more than 2 degrees of freedom"
    )]
    [InlineData("\"mean\"", "\"scenarios\": \"t\", \"mean\"", "a market has exactly one form")]
    [InlineData(
        "\"level\": 0.975",
        "\"level\": 97.5",
        "participantDefaults.risk.level: expected a fraction strictly between 0 and 1"
    )]
    [InlineData("\"level\": 0.975", "\"level\": 0.9, \"aversion\": 1", "'aversion' does not apply to 'es' risk")]
    [InlineData("\"name\": \"N\"", "\"name\": \"CCP\"", "'CCP' is the name that results give the clearing house")]
    [InlineData("\"name\": \"N\"", "\"name\": \"B\"", "'B' appears twice among the participants of 'E'")]
    [InlineData("[-3, 0]", "[-2.5, 0]", "positions on 'E' must net to zero, but 'Oil' adds up to 0.5")]
    [InlineData(
        "\"position\": [-3, 0]",
        "\"receivable\": {\"variance\": 1, \"covariance\": [0, 0]}",
        "mixes observed positions with the receivables of 'N'"
    )]
    [InlineData(", \"position\": [-3, 0]", "", "'N' needs one of 'receivable', 'position' and 'otc'")]
    [InlineData("\"B\": 0.5", "\"B\": 0.4", "clearsThrough: the shares of 'C' add up to 0.9")]
    [InlineData("\"B\": 0.5", "\"N\": 0.5", "clearsThrough.N: 'C' clears through 'N', which is not a clearing member of 'D'")]
    [InlineData("\"B\": 0.5", "\"C\": 0.5", "which is a client, not a clearing member, of 'D'")]
    [InlineData("\"name\": \"End\"", "\"name\": \"N\"", "'N' is a participant, but OTC counterparties stand outside")]
    [InlineData("[\"A\"]", "[\"C\"]", "default.members[0]: 'C' is a client")]
    [InlineData("[\"A\"]", "[\"AA\"]", "there is no participant named 'AA'. Did you mean 'A'?")]
    [InlineData(
        "\"on\": \"E\"",
        "\"on\": \"Elsewhere\"",
        "strategies[1].on: there is no exchange named 'Elsewhere'. Use 'D' or 'E'."
    )]
    [InlineData("\"on\": \"E\"", "\"invite\": [\"Guest\"]", "there is no outsider named 'Guest'")]
    [InlineData("\"hedge\"", "\"hedg\"", "Did you mean 'hedge'?")]
    [InlineData(
        "\"liquidated\": 0.5",
        "\"liquidated\": [0.5, 1.5]",
        "strategies[0].liquidated[1]: expected a fraction from 0 to 1"
    )]
    [InlineData(
        "\"partial\", \"liquidated\": 0.5",
        "\"mixed\", \"slices\": [{\"type\": \"hedge\", \"fraction\": 0.7}]",
        "add up to 0.7"
    )]
    [InlineData("\"fundLevel\": 0.95", "\"fundLevel\": 0.9", "credit.fundLevel: expected a level above the margin level of 0.9")]
    [InlineData("\"fundLevel\": 0.95,", "", "credit: the key 'fundLevel' is missing")]
    [InlineData("\"hurdleRate\"", "\"wrongWay\": 0.9, \"hurdleRate\"", "credit.wrongWay: expected a share from 0 to 0.799")]
    [InlineData("\"version\": 1", "\"version\": 2", "model.json:2: version: this release reads version 1")]
    [InlineData("\"version\": 1,", "\"version\": 1", "model.json:3: column 3: this is not valid JSON")]
    public void OneFault_GivesOneMessageWithItsPlace(string right, string wrong, string message)
    {
        string errors = Errors(() => Read(Full.Replace(right, wrong)));

        Assert.Contains(message, errors, StringComparison.Ordinal);
        Assert.DoesNotContain('\n', errors);
    }

    [Fact]
    public void FaultsOfEveryKind_AreListedTogether()
    {
        string model = Full.Replace("\"mean\"", "\"distribution\": {\"type\": \"student\", \"dof\": 5}, \"mean\"")
            .Replace("\"es\", \"level\"", "\"entropic\", \"aversion\"")
            .Replace("\"hurdleRate\"", "\"hurdle_rate\"")
            .Replace("[1, 1]", "[1, 1, 1]");

        string[] errors = Errors(() => Read(model)).Split('\n');

        Assert.Collection(
            errors,
            error => Assert.Contains("Did you mean 'hurdleRate'?", error, StringComparison.Ordinal),
            error =>
                Assert.Contains(
                    "participantDefaults.risk: entropic risk is infinite on a Student market",
                    error,
                    StringComparison.Ordinal
                ),
            error => Assert.Contains("expected 2 numbers", error, StringComparison.Ordinal)
        );
    }

    [Fact]
    public void AMarketWithNoSurvivor_IsRefused() =>
        Says("no clearing member of 'D' survives", () => Read(Text().Replace("[\"A\"]", "[\"A\", \"B\"]")));

    [Fact]
    public void AMissingTable_IsReportedWhereItIsNamed() =>
        Says("model.json:4: exchanges[0].positions: '", () => Read(Text(exchange: """ "positions": "gone.csv" """)));

    [Fact]
    public void AFaultThatOnlySolvingShows_IsTracedToItsLine() =>
        Says("model.json:4: exchanges[0].price: at this price", () =>
            Read(Text(exchange: Members + """, "price": [1, 1] """)).Resolve()
        );

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    public void AMarkCommentsAndTrailingCommas_AreAccepted(string name)
    {
        using var scratch = new Scratch();
        var encoding = Encoding.GetEncoding(name);
        string text =
            "// Ünïcode\r\n"
            + Text(more: Credit.Replace("}", """, /* all digits count */ "seed": 9007199254740993,},"""))
                .Replace("\"B\"", "\"Bänk\"");

        Model model = ModelFile.Read(scratch.Write("m.json", [.. encoding.GetPreamble(), .. encoding.GetBytes(text)])).Model;

        Assert.Equal(("Bänk", 9007199254740993), (model.Exchanges[0].Participants[1].Name, model.Credit!.Seed));
    }

    [Fact]
    public void PastTheLimits_AFileIsRefusedAtOnce()
    {
        using var scratch = new Scratch();
        using (FileStream sparse = File.Create(scratch.Path("huge.json")))
        {
            sparse.SetLength(ReadLog.MaxFileBytes + 1);
        }

        Says("larger than the limit of 512 MB", () => ModelFile.Read(scratch.Path("huge.json")));
        Says("limit of 32 levels of nesting", () => Read(new string('[', 100_000)));
        Says("expected from 1 to 2,000 assets, but found 2,001", () =>
            Read(Text(Moments.Replace("\"Oil\"", string.Join(',', Enumerable.Range(0, 2000).Select(j => $"\"{j}\"")))))
        );
        Says("the limit is 10,000", () =>
            Read(
                Text(exchange: """ "positions": "t" """),
                "Member,Oil\n" + string.Concat(Enumerable.Range(0, 10_001).Select(i => $"M{i},0\n"))
            )
        );
        Says("The same fault is on 990 more lines", () =>
            Read(
                Text(exchange: """ "positions": "t" """),
                "Member,Asset,Qty\nA,Oil,1\n" + string.Concat(Enumerable.Range(0, 1001).Select(i => $"A,X{i},1\n"))
            )
        );
    }

    [Fact]
    public void ThePublishedSchema_IsTheCodes() =>
        Assert.Equal(ModelSchema.ToJsonSchema(), File.ReadAllText(Repository.Path("docs/model.schema.json")));
}
