using System.Reflection;
using System.Text.RegularExpressions;

namespace Closeout.Tests.Paper;

/// <summary>The page that leads from the paper to the code cites only what exists.</summary>
public partial class PaperToCodeTests
{
    private static readonly string Page = File.ReadAllText(Repository.Path("docs/paper-to-code.md"));

    [Fact]
    public void EveryFileCited_Exists()
    {
        string[] files = [.. Link().Matches(Page).Select(link => link.Groups["file"].Value).Distinct()];

        Assert.Contains(files, file => file.EndsWith(".cs", StringComparison.Ordinal));
        Assert.All(files, file => Assert.True(File.Exists(Repository.Path($"docs/{file}")), $"{file} does not exist."));
    }

    [Fact]
    public void EveryTestCited_Exists()
    {
        HashSet<string> tests =
        [
            .. from type in typeof(PaperToCodeTests).Assembly.GetTypes()
            from method in type.GetMethods()
            where method.GetCustomAttribute<FactAttribute>() is { Skip: null }
            select $"{type.Name}.{method.Name}",
        ];
        string[] cited = [.. TestName().Matches(Page).Select(name => name.Groups[1].Value).Distinct()];

        Assert.NotEmpty(cited);
        Assert.All(cited, name => Assert.True(tests.Contains(name), $"{name} is not a test."));
    }

    [Fact]
    public void EveryRow_CitesATest()
    {
        IEnumerable<string> rows = Page.Split('\n').Where(line => line.StartsWith("| ", StringComparison.Ordinal));
        IEnumerable<string> results = rows.Where(row => !row.EndsWith("| Test |", StringComparison.Ordinal));

        Assert.All(results, row => Assert.Matches(TestName(), row));
    }

    [GeneratedRegex(@"\]\((?<file>[^)#]+)[^)]*\)")]
    private static partial Regex Link();

    [GeneratedRegex(@"`(\w+Tests\.\w+)`")]
    private static partial Regex TestName();
}
