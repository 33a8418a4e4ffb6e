using Closeout.Markets;
using Closeout.Models;
using Closeout.Numerics;
using Closeout.Revaluation;
using Closeout.Strategies;

namespace Closeout.Validation;

/// <summary>Holds a default's marks and fills against its book and the market's law, date by date.</summary>
internal sealed class MarkChecks
{
    /// <summary>Defaults come in stormy weeks, so a mark is far only past this many standard deviations of the horizon.</summary>
    private const double FarMark = 6;

    /// <summary>A fill is far once it is this many outside the day's range of marks, beyond the spread.</summary>
    private const double FarFill = 2;

    /// <summary>Prices are rounded to ticks, which may be this share of the underlying.</summary>
    private const double Tick = 0.001;

    private const int Named = 3;

    private readonly Model model;
    private readonly double[] factorVolatilities;

    /// <summary>Of the contracts that are held or filled. The others' marks change no loss.</summary>
    private readonly Dictionary<int, double> volatilities;
    private readonly ProblemList problems = new();

    /// <summary>For each contract that was marked on a date when its underlying was not, the first such date.</summary>
    private readonly Dictionary<int, DateOnly> markedAlone = [];
    private readonly List<(double Size, string Text)> farMarks = [];
    private readonly List<(double Size, string Text)> farFills = [];
    private readonly List<string> delivered = [];

    /// <summary>For each factor and contract, how many dates had marks up to its last.</summary>
    private readonly Dictionary<string, int> lastMarked = [];

    private MarkChecks(Model model, MarketLaw law, int[] contracts)
    {
        this.model = model;
        factorVolatilities = law.FactorVolatilities();
        volatilities = contracts.Zip(law.Volatilities(contracts)).ToDictionary();
    }

    private ImmutableArray<string> Assets => model.Market.Assets;

    /// <summary>The warnings.</summary>
    /// <param name="model">A valid model.</param>
    /// <param name="days">Its marks and fills.</param>
    /// <param name="law">That of the day of the default.</param>
    /// <param name="book">The defaulters' on that day.</param>
    /// <exception cref="InvalidModelException">A contract that is held lacks a mark that it needs.</exception>
    public static IEnumerable<Warning> Run(Model model, MarkedDays days, MarketLaw law, SparseVector book)
    {
        IEnumerable<int> filled = days.Days.SelectMany(day => day.Fills).Select(fill => fill.Contract);
        var checks = new MarkChecks(model, law, [.. book.NonZeros.Select(held => held.Index).Union(filled).Order()]);
        MarkedDay? last = days.Days.LastOrDefault(day => day.Marks is not null);
        MarkedContracts morning = days.Opening;
        int marked = 0;
        foreach (MarkedDay day in days.Days)
        {
            book = SparseVector.Sum(book.Length, [(book, 1), (day.Traded, 1)]);
            if (day.Marks is { } marks)
            {
                checks.CheckMarks(marks, ++marked, morning, day.Evening);
                checks.CheckHeld(marks, morning, day.Evening, book, isLast: day == last);
            }

            checks.CheckFills(day, morning);
            morning = day.Evening;
        }

        checks.problems.ThrowIfAny();
        return checks.Warnings();
    }

    private static string Worst(List<(double Size, string Text)> found) =>
        string.Join("; ", found.OrderByDescending(each => each.Size).Take(Named).Select(each => each.Text))
        + (found.Count > Named ? $"; and {Words.Count(found.Count - Named)} more" : "");

    private void CheckMarks(DateMarks marks, int marked, MarkedContracts morning, MarkedContracts evening)
    {
        void Judge(string name, double from, double to, double expected, double volatility, double allowance)
        {
            // Moves over more dates than the horizon's grow as the root of their number.
            double dates = marked - lastMarked.GetValueOrDefault(name);
            lastMarked[name] = marked;
            double usual = volatility * Math.Sqrt(Math.Max(1, dates / (model.Market.HorizonDays ?? 1)));
            double excess = Math.Abs(to - expected) / ((FarMark * usual) + allowance);
            if (excess > 1)
            {
                string move = $"from {Words.Number(from)} to {Words.Number(to)} on {Words.Date(marks.Date)}";
                farMarks.Add((excess, $"{Words.Quote(name)} {move}"));
            }
        }

        foreach ((int f, double? mark) in marks.Factors.Index().Where(each => each.Item is not null))
        {
            double level = morning.Levels[f];
            Judge(model.Market.Factors[f], level, mark!.Value, level, factorVolatilities[f], Tick * Math.Abs(level));
        }

        foreach ((int j, double mark) in marks.Contracts.Where(each => volatilities.ContainsKey(each.Key)))
        {
            if (evening.IsOutOfReach(j, mark))
            {
                int place = model.Default.Marks.IndexOf(new Mark(marks.Date, Assets[j], mark));
                string fault = $"no volatility gives {Words.Quote(Assets[j])} so high a price. Correct it.";
                problems.Add($"default.marks[{place}].price", fault);
            }

            Judge(Assets[j], morning.Prices[j], mark, evening.Modelled[j], volatilities[j], Allowance(j, evening));
        }
    }

    private void CheckHeld(DateMarks marks, MarkedContracts morning, MarkedContracts evening, SparseVector book, bool isLast)
    {
        var unmarked = new List<int>();
        var withoutUnderlying = new List<int>();
        var lapsed = new List<int>();
        foreach ((int j, _) in book.NonZeros.Where(held => !morning.IsSettled(held.Index)))
        {
            bool own = marks.Contracts.ContainsKey(j);
            bool underlying = marks.Factors[evening.Underlying(j)] is not null;
            bool settles = evening.IsSettled(j);
            if (settles && evening.Prices[j] > 0)
            {
                delivered.Add(Assets[j]);
            }

            if ((isLast || settles) && !underlying && (!own || evening.Terms(j) is not null))
            {
                (evening.Terms(j) is null ? unmarked : withoutUnderlying).Add(j);
            }
            else if (!own && !settles && markedAlone.ContainsKey(j))
            {
                lapsed.Add(j);
            }
        }

        foreach (int j in marks.Contracts.Keys.Where(j => marks.Factors[evening.Underlying(j)] is null))
        {
            markedAlone.TryAdd(j, marks.Date);
        }

        string date = Words.Date(marks.Date);
        string List(List<int> contracts) => Words.List(contracts.Select(j => Assets[j]), most: Named);
        string Underlyings(List<int> contracts) =>
            Words.List(contracts.Select(j => model.Market.Factors[evening.Underlying(j)]).Distinct(), most: Named);
        if (unmarked.Count > 0)
        {
            string cure = model.Market.OwnUnderlyings.IsEmpty ? "Add it." : $"Add it, or that of {Underlyings(unmarked)}.";
            problems.Add("default.marks", $"the book holds {List(unmarked)}, with no mark on the last date, {date}. {cure}");
        }

        if (withoutUnderlying.Count > 0)
        {
            problems.Add(
                "default.marks",
                $"the book holds {List(withoutUnderlying)}, and an option needs its underlying's mark on the last date, and on "
                    + $"the date that it settles. Add that of {Underlyings(withoutUnderlying)} on {date}."
            );
        }

        if (lapsed.Count > 0)
        {
            problems.Add(
                "default.marks",
                $"there is no mark on {date} for {List(lapsed)}, marked on {Words.Date(markedAlone[lapsed[0]])} without "
                    + $"{Underlyings(lapsed)}, so one move would count twice. Add either mark."
            );
        }
    }

    private void CheckFills(MarkedDay day, MarkedContracts morning)
    {
        foreach ((int j, Fill fill) in day.Fills)
        {
            (double before, double after) = (morning.Prices[j], day.Evening.Prices[j]);
            double outside = Math.Abs(fill.Price - Math.Clamp(fill.Price, Math.Min(before, after), Math.Max(before, after)));
            double excess = outside / ((FarFill * volatilities[j]) + Allowance(j, day.Evening));
            if (excess > 1)
            {
                string marks = before == after ? Words.Number(after) : $"{Words.Number(before)} and {Words.Number(after)}";
                string price = $"at {Words.Number(fill.Price)} on {Words.Date(day.Date)}";
                farFills.Add((excess, $"{Words.Quote(fill.Asset)} {price}, against {marks}"));
            }
        }
    }

    /// <summary>What a contract's price may miss by for its spread and its tick.</summary>
    private double Allowance(int contract, MarkedContracts at) =>
        (model.Market.Contracts.ElementAtOrDefault(contract)?.Spread ?? 0)
        + (Tick * Math.Abs(at.Gearing(contract) * at.Levels[at.Underlying(contract)]));

    private IEnumerable<Warning> Warnings()
    {
        if (farMarks.Count > 0)
        {
            yield return new(
                WarningCode.SuspectData,
                $"Marks are far outside the market's law: {Worst(farMarks)}. They were used as they are. Check their units."
            );
        }

        if (farFills.Count > 0)
        {
            yield return new(
                WarningCode.SuspectData,
                $"Fills are far from their marks: {Worst(farFills)}. They were used as they are. Check their prices and dates."
            );
        }

        if (delivered.Count > 0)
        {
            yield return new(
                WarningCode.OptionsExpired,
                $"{Words.List(delivered)} expired in the money, and settled at the intrinsic value. If any is delivered, add "
                    + "the underlying that it brings as a fill, at that day's mark."
            );
        }
    }
}
