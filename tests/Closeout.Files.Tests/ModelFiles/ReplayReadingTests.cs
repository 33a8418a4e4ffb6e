using Closeout.Replays;

namespace Closeout.Files.Tests.ModelFiles;

/// <summary>With absolute changes, a window predicts what a plan does on a model whose history ends at its start.</summary>
public class ReplayReadingTests
{
    private const string Volumes = """ "volumes": [40, 30] """;
    private const string Euros = "'currency': 'EUR', 'fxRates': {'USD': 0.5}";

    private static readonly DateOnly First = new(2026, 1, 1);

    [Theory]
    [InlineData("", Volumes)]
    [InlineData("'decay': 0.8, 'shrinkage': 'auto',", Volumes + ", 'distribution': {'type': 'student', 'dof': 4}")]
    [InlineData("'shrinkage': 0.4,", Volumes + ", 'ladder': {'yields': 'percent', 'positive': 'receive'}")]
    [InlineData("'method': 'scenarios',", "'contracts': 'own.csv'," + Euros)]
    [InlineData("", "'contracts': 'c.csv'," + Euros)]
    [InlineData("'method': 'scenarios', 'decay': 0.8,", "'contracts': 'c.csv'," + Euros)]
    public void AWindowsLaw_IsTheModelsEstimator_InTheModelsUnits(string history, string market)
    {
        using var scratch = new Scratch();
        string today = Write(scratch, $"{history} 'from': '2026-02-15',", market);
        var settings = new ReplaySettings
        {
            Window = 30,
            From = First.AddDays(35),
            To = First.AddDays(35),
        };

        ReplayResult result = ModelFile.ReadForReplay(today).Prepare().Replay(settings);

        string then = Write(scratch, $"{history} 'from': '2026-01-06', 'to': '2026-02-05',", market);
        double expected = ModelFile.Read(then).Prepare().Plan().Waterfall.Loss;
        Assert.Equal(expected, Assert.Single(result.Windows).Predicted, 1e-6 * expected);
    }

    [Fact]
    public void MarksAreNotRead_AndAFaultInTheOlderDatesMattersOnlyToAReplay()
    {
        using var scratch = new Scratch();
        string path = Write(scratch, "'from': '2026-02-15',", Volumes);
        string marked = scratch.Write(
            "marked.json",
            File.ReadAllText(path).Replace("[\"A\"]", "[\"A\"], \"marks\": \"none.csv\"")
        );
        Assert.Equal(60, ModelFile.ReadForReplay(marked).Model.Market.History!.Dates.Length);

        File.AppendAllText(Path.Combine(Path.GetDirectoryName(path)!, "t"), "\n2026-01-03,1,1");

        Assert.Null(ModelFile.Read(path).Model.Market.History);
        Says("2026-01-03 is also on line 4", () => ModelFile.ReadForReplay(path));
    }

    private static string Write(Scratch scratch, string history, string market)
    {
        var random = new Random(1);
        (int oil, int gas) = (70, 60);
        string Row(int t) =>
            FormattableString.Invariant($"{First.AddDays(t):O},{oil += random.Next(-2, 3)},{gas += random.Next(-1, 2)}");
        scratch.Write("t", string.Join('\n', Enumerable.Range(0, 60).Select(Row).Prepend("Date,Oil,Gas")));
        scratch.Write("own.csv", "asset,volume,currency\nOil,40,USD\nGas,30,EUR");
        scratch.Write("c.csv", "asset,underlying,multiplier,volume,delta,currency\nF1,Oil,10,40,-2,USD\nF2,Gas,5,30,1,EUR");
        string keys =
            $"'assets': ['Oil', 'Gas'], 'history': {{{history} 'file': 't', 'horizonDays': 2, 'changes': 'absolute'}}, {market}";
        const string Three =
            "'participants': [{'name': 'A', 'position': [50, -25]}, {'name': 'B', 'position': [-20, 5]}, "
            + "{'name': 'C', 'position': [-30, 20]}]";
        return scratch.Write("model.json", Text(keys, Three).Replace('\'', '"'));
    }
}
