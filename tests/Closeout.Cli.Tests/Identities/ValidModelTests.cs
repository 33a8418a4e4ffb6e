using System.Text.RegularExpressions;

namespace Closeout.Cli.Tests.Identities;

public partial class ValidModelTests
{
    private static readonly string[] ForPeople = ["check", "run", "waterfall", "auction", "report --out -"];

    [Fact]
    public void EveryCommand_ConvergesToAResult() =>
        Trial.ForEach(trial =>
        {
            foreach (string command in Commands.For(trial.Model))
            {
                string[] warnings = trial.Json(command)["warningCodes"]!.Texts();
                Assert.False(warnings.Contains("not-converged"), $"'{command}' did not converge.");
            }

            foreach (string command in ForPeople)
            {
                Assert.DoesNotMatch(@"\bNaN\b|Infinity", trial.Text(command));
            }
        });

    /// <summary>The what-if page has tests of its own, which start a server.</summary>
    [Fact]
    public void EveryCommandThatTakesAModel_IsTried()
    {
        IEnumerable<string> offered = TakesAModel().Matches(Calls.Succeed("--help").Output).Select(line => line.Groups[1].Value);
        IEnumerable<string> tried = Trial.Usual.SelectMany(Commands.For).Concat(ForPeople).Select(each => each.Split(' ')[0]);

        Assert.Equal(["serve"], offered.Except(tried));
    }

    [GeneratedRegex(@"^ +(\w+) <MODEL>", RegexOptions.Multiline)]
    private static partial Regex TakesAModel();
}
