using System.Collections;
using System.Reflection;
using Closeout.Resolutions;

namespace Closeout.Files.Tests.ModelFiles;

/// <summary>Members are found by reflection, so that a new one is tried without being listed.</summary>
public class UnsetMemberTests
{
    private static readonly string[] Files =
    [
        SchemaTests.EveryKey,
        "examples/paper.json",
        "examples/drill/model.json",
        "examples/scenarios/model.json",
        "examples/plan/model.json",
    ];

    [Fact]
    public void AnyMemberLeftUnset_GivesProblemsOrAResult()
    {
        var tried = new HashSet<string>();
        var crashes = new List<string>();
        foreach (string file in Files)
        {
            foreach ((string name, object? changed) in Variants(ModelFile.Read(Repository.Path(file)).Model, "", tried))
            {
                var model = (Model)changed!;
                Exception? failure = Record.Exception(() =>
                {
                    void Resolve() => Resolver.Resolve(model, new ResolutionOptions { MarketOnly = true });
                    if (Resolver.Validate(model).IsEmpty)
                    {
                        Resolve();
                    }
                    else
                    {
                        Assert.Throws<InvalidModelException>(Resolve);
                    }
                });
                crashes.AddRange(failure is null ? [] : [$"{name}: {failure.Message} {failure.StackTrace?.Split('\n')[0]}"]);
            }
        }

        Assert.True(crashes.Count == 0, string.Join('\n', crashes));
        Assert.Superset(
            new HashSet<string>
            {
                "Model.Plan",
                "PlanSettings.Bidders",
                "EllipticalMarket.Contracts[]",
                "EllipticalMarket.Underlyings[]",
                "ScenarioMarket.Weights",
                "Slice.Invite[]",
                "OtcCounterparty.Receivable",
                "ClearingShare.Member",
                "StressScenario.PriceMoves",
                "PriceImpact.Asset",
            },
            tried
        );
    }

    /// <summary>Copies of a value, each with one part unset. A kind of part is tried once.</summary>
    private static IEnumerable<(string Name, object? Value)> Variants(object? value, string name, HashSet<string> tried)
    {
        if (value is IList list)
        {
            for (int i = 0; i < list.Count; i++)
            {
                foreach ((string part, object? item) in UnsetOrInside(list[i], $"{name}[]", tried))
                {
                    MethodInfo set = value.GetType().GetMethod(nameof(ImmutableArray<int>.SetItem))!;
                    yield return (part, set.Invoke(value, [i, item]));
                }
            }
        }
        else if (value?.GetType() is { } type && type.GetMethod("<Clone>$") is { } clone)
        {
            foreach (PropertyInfo property in type.GetProperties().Where(each => each.CanWrite))
            {
                string kind = $"{type.Name}.{property.Name}";
                foreach ((string part, object? member) in UnsetOrInside(property.GetValue(value), kind, tried))
                {
                    object copy = clone.Invoke(value, null)!;
                    property.SetValue(copy, member);
                    yield return (part, copy);
                }
            }
        }
    }

    /// <summary>Reflection turns null into a struct's default.</summary>
    private static IEnumerable<(string Name, object? Value)> UnsetOrInside(object? value, string name, HashSet<string> tried)
    {
        if (value is double)
        {
            return [];
        }

        bool isNew = value is IList { Count: > 0 } ? tried.Add(name) | tried.Add($"{name} with items") : tried.Add(name);
        return isNew ? Variants(value, name, tried).Prepend((name, null)) : Variants(value, name, tried);
    }
}
