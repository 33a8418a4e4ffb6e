using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace Closeout.Tests;

/// <summary>
/// Dependencies run one way: each folder uses only those listed before it. The empty name is the library's root, with
/// <see cref="Desk"/>. A released enum that a lower folder needs keeps its namespace, and is named there by an alias.
/// </summary>
public partial class ArchitectureTests
{
    private static readonly string[] Layers =
    [
        "Numerics",
        "Models",
        "Revaluation",
        "Markets",
        "Equilibria",
        "Strategies",
        "Credit",
        "Validation",
        "Steps",
        "Waterfalls",
        "Pricing",
        "Resolutions",
        "Stress",
        "Auctions",
        "Plans",
        "Replays",
        "",
        "Files.Input",
        "Files.Json",
        "Files.Tables",
        "Files.Sources",
        "Files.ModelFiles",
        "Files.Output",
        "Files.Shards",
        "Files.Starters",
        "Reports.Wording",
        "Reports.Tables",
        "Reports.Charts",
        "Reports.Figures",
        "Reports.Components",
        "Reports.WhatIf",
        "Reports",
        "Cli.Terminal",
        "Cli.Notices",
        "Cli.Commands",
        "Cli",
    ];

    private static IEnumerable<(string Path, string Text)> Sources =>
        Directory
            .EnumerateFiles(Repository.Path("src"), "*.cs", SearchOption.AllDirectories)
            .Where(path => !path.Split(Path.DirectorySeparatorChar).Contains("obj"))
            .Select(path => (Path.GetRelativePath(Repository.Root, path).Replace('\\', '/'), File.ReadAllText(path)));

    [Fact]
    public void EveryFolder_UsesOnlyEarlierOnes()
    {
        static int Layer(string name) =>
            Array.IndexOf(
                Layers,
                Layers
                    .Where(layer => name == layer || name.StartsWith(layer + ".", StringComparison.Ordinal))
                    .MaxBy(layer => layer.Length)
            );

        (string Path, int Own, int Used)[] uses =
        [
            .. from source in Sources
            let own = Layer(OwnNamespace().Match(source.Text).Groups[1].Value)
            from used in UsedNamespace().Matches(source.Text)
            select (source.Path, own, Layer(used.Groups[1].Value)),
        ];

        Assert.True(uses.Length > 200);
        Assert.DoesNotContain(uses, use => use.Own < 0 || use.Used < 0 || use.Used > use.Own);
    }

    [Fact]
    public void OnlyTheCommandLine_TouchesTheConsole_AndTheLibraryTouchesNoFile()
    {
        Assert.Equal(
            ["src/Closeout.Cli/Program.cs"],
            Sources.Where(source => source.Text.Contains("Console.", StringComparison.Ordinal)).Select(source => source.Path)
        );
        Assert.DoesNotContain(
            Sources,
            source => source.Path.StartsWith("src/Closeout/", StringComparison.Ordinal) && FileAccess().IsMatch(source.Text)
        );
    }

    [Fact]
    public void TheCommandLineAndTheReports_SeeOnlyThePublicApi() =>
        Assert.Equal(
            ["Closeout.Benchmarks", "Closeout.Files", "Closeout.Files.Tests", "Closeout.Tests"],
            typeof(Desk).Assembly.GetCustomAttributes<InternalsVisibleToAttribute>().Select(friend => friend.AssemblyName).Order()
        );

    [GeneratedRegex(@"^namespace Closeout\.?([\w.]*);", RegexOptions.Multiline)]
    private static partial Regex OwnNamespace();

    [GeneratedRegex(@"^using (?:static )?Closeout\.([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex UsedNamespace();

    [GeneratedRegex(@"\b(File|Directory)\.|FileStream")]
    private static partial Regex FileAccess();
}
