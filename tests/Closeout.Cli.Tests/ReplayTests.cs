using System.Net;
using System.Text.Json.Nodes;
using Closeout.Cli.Tests.Figures;

namespace Closeout.Cli.Tests;

/// <summary>The options of a replay, and what it says. Its history has 130 weekdays from 6 January 2025.</summary>
public sealed class ReplayTests : IDisposable
{
    private const string Stormy = "replay/model.json";
    private const string Crisis = "so a real crisis would cost more";

    private static readonly string Model = ModelText.Path(Stormy);

    private readonly Scratch scratch = new();

    public ReplayTests()
    {
        foreach (string table in new[] { "history.csv", "contracts.csv" })
        {
            scratch.Write(table, File.ReadAllText(ModelText.Path($"replay/{table}")));
        }
    }

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("--window 30", "2025-02-17", "2025-07-01", 97)]
    [InlineData("--window all", "2025-01-06", "2025-07-01", 127)]
    [InlineData("--window all --from 2025-06-21", "2025-06-23", "2025-07-01", 7)]
    [InlineData("--window 30 --to 2025-02-19", "2025-02-17", "2025-02-19", 3)]
    public void TheOptions_ChooseTheStartDates(string options, string first, string last, int count)
    {
        JsonObject[] windows = Calls.Succeed(["replay", Model, .. options.Split(' '), "--format", "json"]).Json.Rows("windows");

        Assert.Equal((first, last, count), (windows[0].Text("name"), windows[^1].Text("name"), windows.Length));
        Assert.Contains($"Windows start from {first} to {last}", Report(Model, options.Split(' ')), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--days 3", """{ "plan": { "days": 3 } }""")]
    [InlineData("--participation 0.1", """{ "plan": { "participation": 0.1 } }""")]
    [InlineData("--stress-level 0.8", """{ "waterfall": { "stressLevel": 0.8 } }""")]
    [InlineData("--default Beta Gamma", """{ "default": { "members": ["Beta", "Gamma"] } }""")]
    [InlineData("--porting none", """{ "default": { "porting": "none" } }""")]
    public void AnOption_DoesWhatTheSameChangeToTheModelDoes(string option, string change)
    {
        static string Result(string model, params string[] options) =>
            Calls.Succeed(["replay", model, "--window", "110", "--format", "json", .. options]).Output;

        string withOption = Result(Model, option.Split(' '));

        Assert.Equal(Result(scratch.Variant(Stormy, change)), withOption);
        Assert.NotEqual(Result(Model), withOption);
    }

    [Theory]
    [InlineData("replay --from 21/06/2025", "--from: expected a date as year-month-day, such as 2020-03-09, but found '21/")]
    [InlineData("replay --to 2025-02-30", "--to: expected a date as year-month-day")]
    [InlineData("replay --window year", "--window: expected a number of daily changes, such as 250, or 'all', but found 'year'.")]
    [InlineData("replay --window 1", "--window: ")]
    [InlineData("replay --window all --from 2025-03-02 --to 2025-03-01", "--to: the last start date is before the first.")]
    [InlineData("replay --window all --from 2030-01-01", "--from: no start date is in this range.")]
    [InlineData("replay", "the history has only 130 dates. A start needs 254 dates")]
    [InlineData("report --out - --window 30", "--window: this chooses the windows of a replay. Add --replay, or remove it.")]
    [InlineData("report --out - --replay --size 2", "--replay: a replay follows the plan of one default.")]
    public void ABadOption_IsRefusedWithItsCure(string line, string message) =>
        Call.Of([.. line.Split(' '), Model]).Refused(message);

    [Fact]
    public void AHistoryThatEndsWithTheCalendar_IsRefused()
    {
        File.AppendAllText(scratch.Path("history.csv"), "9999-12-31,5000,100\n");

        Call.Of("replay", scratch.Write("model.json", File.ReadAllText(Model)), "--window", "30")
            .Refused("a close-out from 9999-12-31 would pass the end of the calendar");
    }

    [Fact]
    public void EveryForm_IsTheSameBytesOnAnyThreads() =>
        Assert.All(
            ["replay --format json", "replay --details", "report --replay --out -"],
            line =>
            {
                string On(string threads) =>
                    Calls.Succeed([.. line.Split(' '), Model, "--window=30", "--threads", threads]).Output;
                Assert.Equal(On("1"), On("3"));
            }
        );

    [Fact]
    public void ACancelledReplay_WritesNothing()
    {
        Call call = Call.Of(["replay", Model, "--window", "30", "--out", scratch.Path("out.json")], new CancellationToken(true));

        Assert.Equal((1, false), (call.Exit, File.Exists(scratch.Path("out.json"))));
    }

    [Theory]
    [InlineData("--window 30", "the prediction is too low.")]
    [InlineData("--window 30", "that does not show that breaches cluster.")]
    [InlineData("--window 30 --stress-level 0.7 --default Beta", "the prediction is too cautious.")]
    [InlineData("--window 30 --to 2025-04-15 --stress-level 0.7", "so the history does not reject the prediction.")]
    [InlineData("--window 30 --to 2025-02-21", "too few windows to tell: without overlap they count as 2, and a test needs 30.")]
    [InlineData("--window 30 --from 2025-05-05 --to 2025-05-16", "no test if their dates were chosen for their losses.")]
    [InlineData("--window all", "That is no back-test: every window has today's law")]
    public void ThePage_SaysWhatTheBreachesShow(string options, string sentence) =>
        Assert.Contains(sentence, Calls.Succeed(["replay", Model, .. options.Split(' ')]).Prose, StringComparison.Ordinal);

    [Fact]
    public void AfterManyStorms_ThePageSaysThatBreachesCluster()
    {
        var random = new Random(1);
        (int index, int metal) = (5000, 1000);
        string Row(int t)
        {
            int size = t % 400 >= 360 ? 60 : 6;
            (index, metal) = (index + random.Next(-size, size + 1), metal + random.Next(-1, 2));
            return FormattableString.Invariant($"{new DateOnly(2020, 1, 1).AddDays(t):O},{index},{metal}");
        }

        scratch.Write("history.csv", string.Join('\n', Enumerable.Range(0, 2000).Select(Row).Prepend("date,Index,Metal")));
        string model = scratch.Write("model.json", File.ReadAllText(Model));

        string prose = Calls.Succeed("replay", model, "--stress-level", "0.99").Prose;

        Assert.Contains("breaches cluster, and it is after large losses that members default.", prose, StringComparison.Ordinal);
        Assert.True((bool)Calls.Succeed("replay", model, "--stress-level", "0.99", "--format", "json").Json["clusters"]!);
    }

    [Fact]
    public void AGivenStress_HasNoExpectedRate()
    {
        Sample sample = Sample.All["replay in named stresses"];

        Assert.False(sample.Json.ContainsKey("expectedBreaches"));
        Assert.Contains("so no rate of breaches is expected", sample.Output().Replace('\n', ' '), StringComparison.Ordinal);
    }

    /// <summary>In the storm the index falls day after day, so a book that is short of it gains by being held.</summary>
    [Fact]
    public void WhereThePlanLosesToAnAlternative_ThePageSaysByHowMuch()
    {
        string[] line = ["replay", Model, "--window", "all", "--from", "2025-05-19", "--to", "2025-05-19"];
        JsonNode window = Calls.Succeed([.. line, "--default", "Beta", "--format", "json"]).Json.Rows("windows")[0];
        string margin = FormattableString.Invariant($"{(window.Number("loss") - window.Number("auctionUnhedged")) / 1000:G3}");

        string prose = Calls.Succeed([.. line, "--default", "Beta"]).Prose;

        Assert.Contains($"in 1 of 1 window (100%), and by {margin} thousand EUR on average", prose, StringComparison.Ordinal);
        Assert.Contains("It beats the plan in none of 1 window.", Calls.Succeed(line).Prose, StringComparison.Ordinal);
    }

    [Fact]
    public void ThePage_CountsTheWorstWindowsInWhichAnAlternativeDidBetter()
    {
        Sample sample = Sample.All["replay of today's law"];
        int beaten = sample
            .Json.Rows("worst")
            .Count(row => Math.Min(row.Number("sellInProportion"), row.Number("auctionUnhedged")) < row.Number("loss"));

        string prose = sample.Output().Replace('\n', ' ');

        Assert.Contains($"An alternative lost less in {beaten} of its 10 worst windows.", prose, StringComparison.Ordinal);
    }

    [Fact]
    public void ThatLiquidityIsTodays_IsSaidOnce()
    {
        Call call = Calls.Succeed("replay", Model, "--window", "110");

        Assert.Equal(2, (call.Prose + call.Error).Split(Crisis).Length);
        Assert.Equal(2, Report(Model, "--window", "110").Split(Crisis).Length);
    }

    [Fact]
    public void HostileNames_StayText()
    {
        string name = "=<img src=x>\\u001b[2J" + new string('x', 120);
        string model = scratch.Write("m.json", File.ReadAllText(Model).Replace("Alpha", name).Replace("Gamma", $"{name}y"));
        string[] line = ["replay", model, "--window", "all", "--from", "2025-05-05"];

        string page = Calls.Succeed([.. line, "--details"]).Output;
        string csv = Calls.Succeed([.. line, "--format", "csv", "--table", "worstSurvivors"]).Output;
        string html = Calls.Succeed(["report", .. line[1..], "--replay", "--out", "-"]).Output;

        Assert.All(page.Split('\n'), each => Assert.InRange(each.Length, 0, 100));
        Assert.DoesNotContain('\u001b', page);
        Assert.Contains(",'=<img", csv, StringComparison.Ordinal);
        Assert.Contains("&lt;img", html, StringComparison.Ordinal);
        Assert.DoesNotContain("<img", html, StringComparison.Ordinal);
    }

    private static string Report(string model, params string[] options) =>
        WebUtility.HtmlDecode(Calls.Succeed(["report", model, "--replay", .. options, "--out", "-"]).Output);
}
