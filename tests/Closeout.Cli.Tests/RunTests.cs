using System.Text;
using System.Text.Json.Nodes;
using Closeout.Cli.Terminal;
using Closeout.Resolutions;

namespace Closeout.Cli.Tests;

public class RunTests
{
    [Fact]
    public void TheTable_NamesTheCheapestItsCashTheFtpsChoiceAndTheDepth() =>
        Assert.All(
            new[]
            {
                "The cheapest strategy by all-in cost is 'hedge'",
                "pays 1.875 million in cash, which together with the stress loss reaches the assessments",
                "The cash is 0.874 million at a hedge correlation of 0.5, and 3.272 million at 0.95",
                "Bids for each lot under 'auction'",
                "The FTP would choose otherwise: 'auction'",
                "an assumed hedge correlation of 0.8",
                "in millions",
                "Who pays",
            },
            text => Assert.Contains(text, Call.Of("run", Call.First).Prose, StringComparison.Ordinal)
        );

    [Fact]
    public void TiedLeaders_AreCalledTied()
    {
        using var scratch = new Scratch();
        string twins = scratch.Write(
            "m.json",
            File.ReadAllText(Call.First).Replace("\"type\": \"auction\"", "\"type\": \"replicate\"")
        );

        Assert.Contains(
            "'hedge' is tied with 'auction' and 'one taker' within the simulation error.",
            Call.Of("run", twins).Prose,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "'liquidate' is tied with 'hedge' and 'sell half': their costs are equal.",
            Call.Of("run", Call.First, "--market-only").Prose,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("run")]
    [InlineData("waterfall")]
    [InlineData("reverse")]
    [InlineData("sweep", "--size", "1")]
    [InlineData("sensitivity", "--vary", "depth", "--from", "1", "--to", "2", "--steps", "2")]
    public void LongNamesAndControlCodes_FitOneHundredColumnsAsText(params string[] command)
    {
        using var scratch = new Scratch();
        string name = "\\u001b[2J[red] " + new string('x', 120);
        string model = scratch.Write("m.json", File.ReadAllText(Call.First).Replace("Alpha", name).Replace("sell half", name));

        Call call = Call.Of([.. command, model, "--details"]);

        Assert.Equal(0, call.Exit);
        Assert.All(call.Output.Split('\n'), line => Assert.InRange(line.Length, 0, 100));
        Assert.DoesNotContain('\u001b', call.Output);
    }

    [Fact]
    public void Json_IsTheSameBytesOnAnyThreads_AndChangesWithTheSeed()
    {
        string Run(params string[] more) =>
            Call.Of(["run", Call.Example("scenarios/model.json"), "--format", "json", .. more]).Output;

        Assert.Equal([Run("--threads", "1"), Run("--threads", "1")], new[] { Run("--threads", "2"), Run("--threads", "7") });
        Assert.NotEqual(Run(), Run("--seed", "2"));
    }

    [Fact]
    public void Options_ReplaceTheDefaultersAndTheRanking()
    {
        JsonNode result = Call.Of(
            "run",
            Call.First,
            "--default",
            "Alpha",
            "Beta",
            "--rank-by",
            "all-in",
            "--format",
            "json"
        ).Json;

        double[] costs = [.. result["strategies"]!.AsArray().Select(strategy => (double)strategy!["allIn"]!)];
        Assert.Equal("[5000,270000]", result["default"]!["book"]!.ToJsonString());
        Assert.Equal(costs.Order(), costs);
    }

    [Theory]
    [InlineData("--threads: expected a whole number from 1", "--threads", "0")]
    [InlineData("--seed: expected a whole number", "--seed", "1,5")]
    [InlineData("Did you mean 'json'?", "--format", "jsno")]
    [InlineData("--default: there is no participant of 'Main' named 'Alfa'", "--default", "Alfa")]
    [InlineData("--default: there is no participant of 'Main' named '@list'", "--default", "@list")]
    [InlineData("its folder does not exist", "--out", "no/such/folder.json")]
    [InlineData("this result has no table 'taker'. Did you mean 'takers'?", "--format", "csv", "--table", "taker")]
    [InlineData("see 'closeout run --help'", "--no-such-option")]
    public void BadUsage_Exits2WithTheCure(string message, params string[] options) =>
        Call.Of(["run", Call.First, .. options]).Refused(message);

    [Fact]
    public void NoCommandOrNoFile_Exits2()
    {
        Call.Of().Refused("usage: closeout run|init|");
        Call.Of("run", "absent.json").Refused("absent.json: the file does not exist");
        Call.Of("sensitivity", Call.First, "--vary", "correlation", "--from", "0,05", "--to", "NaN")
            .Refused("--from: expected a number with a decimal point");
        Call.Of("sensitivity", Call.First, "--vary", "correlation", "--from", "0", "--to", "2")
            .Refused("--to: expected a correlation");
    }

    [Fact]
    public void AnOutputFile_TakesItsFormatFromItsEnding_AndNeverReplacesAnInput()
    {
        using var scratch = new Scratch();
        string model = scratch.Write("m.json", File.ReadAllText(Call.First));

        Assert.Equal("", Call.Of("run", model, "--out", scratch.Path("r.csv")).Output);

        Assert.StartsWith("rank,name,type,", File.ReadAllText(scratch.Path("r.csv")), StringComparison.Ordinal);
        Call.Of("run", model, "--out", model).Refused("one of the input files");
    }

    [Fact]
    public void Stopping_Exits1AndLeavesTheOldOutput()
    {
        using var scratch = new Scratch();

        Call call = Call.Of(["run", Call.First, "--out", scratch.Write("r.json", "old")], new CancellationToken(canceled: true));

        Assert.Equal(
            (1, "stopped: no result was written.\n", "old"),
            (call.Exit, call.Error, File.ReadAllText(scratch.Path("r.json")))
        );
    }

    [Fact]
    public void Progress_IsDrawnOnlyOnATerminal_AndThenErased()
    {
        using var error = new MemoryStream();
        var streams = new Streams(Stream.Null, error, outputIsTerminal: true, errorIsTerminal: true);

        SpinWait.SpinUntil(() =>
        {
            streams.Progress!.Report(new WorkProgress("Work", 0.5));
            return error.Length > 0;
        });
        streams.EndProgress();

        Assert.Equal($"\r[##########..........]  50% Work\r{new string(' ', 34)}\r", Encoding.UTF8.GetString(error.ToArray()));
        Assert.Null(new Streams(Stream.Null, error, outputIsTerminal: true, errorIsTerminal: false).Progress);
    }

    [Theory]
    [InlineData("--version")]
    [InlineData("--version run")]
    public void TheVersion_IsAllThatIsWritten(string line)
    {
        var call = Call.Of(line.Split(' '));

        Assert.Equal((0, ""), (call.Exit, call.Error));
        Assert.Matches(@"^\d+\.\d+\.\d+\s*$", call.Output);
    }

    [Fact]
    public void EveryCommandsHelp_HasAnExampleThatParses() =>
        Assert.All(
            App.Verbs(),
            verb =>
            {
                Assert.EndsWith(
                    $"Example:\n  {verb.Example}\n",
                    Call.Of(verb.Name, "--help").Output.ReplaceLineEndings("\n"),
                    StringComparison.Ordinal
                );
                Assert.Empty(verb.Parse(verb.Example.Split(" >")[0].Split(' ')[2..]).Errors);
            }
        );

    [Fact]
    public void TheBestMix_CanBePastedIntoTheModel()
    {
        using var scratch = new Scratch();
        JsonNode found = Call.Of(
            "optimize",
            Call.Example("network.json"),
            "--market-only",
            "--all-types",
            "--rank-by",
            "all-in",
            "--format",
            "json"
        ).Json;
        string pasted = scratch.Write(
            "m.json",
            File.ReadAllText(Call.Example("network.json")).Replace("\"strategies\": [", $"\"strategies\": [{found["best"]},")
        );

        JsonNode best = Call.Of("run", pasted, "--market-only", "--rank-by", "all-in", "--format", "json").Json["strategies"]![
            0
        ]!;

        Assert.Equal(("best mix", (double)found["strategies"]![0]!["allIn"]!), ((string?)best["name"], (double)best["allIn"]!));
    }
}
