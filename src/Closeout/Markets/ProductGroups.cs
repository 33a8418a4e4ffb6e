using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Markets;

/// <summary>The packages that a market's contracts belong to, in the order in which they first appear.</summary>
internal sealed class ProductGroups
{
    /// <summary>For each contract, the index of its group.</summary>
    private readonly int[] groups;

    /// <summary>Every contract must name its package.</summary>
    public ProductGroups(ImmutableArray<Contract> contracts)
    {
        Names = [.. contracts.Select(contract => contract.Package!).Distinct()];
        Dictionary<string, int> indices = Names.Index().ToDictionary(each => each.Item, each => each.Index);
        groups = [.. contracts.Select(contract => indices[contract.Package!])];
    }

    public string[] Names { get; }

    /// <summary>For each contract, a figure of its group's.</summary>
    public double[] ByContract(Converter<string, double> figure)
    {
        double[] figures = Array.ConvertAll(Names, figure);
        return Array.ConvertAll(groups, group => figures[group]);
    }

    /// <summary>The positions in each group.</summary>
    public Book[] Cut(SparseVector units)
    {
        ILookup<int, (int Index, double Value)> held = units.NonZeros.ToLookup(each => groups[each.Index]);
        Book Part(IEnumerable<(int Index, double Value)> entries) =>
            new(SparseVector.Of(units.Length, [.. entries.Select(each => each.Index)], [.. entries.Select(each => each.Value)]));
        return [.. Names.Select((_, group) => held.Contains(group) ? Part(held[group]) : Book.Nothing(units.Length))];
    }
}
