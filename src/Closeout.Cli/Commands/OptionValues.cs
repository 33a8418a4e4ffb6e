using System.CommandLine;
using System.Globalization;
using Closeout.Files.Input;
using Closeout.Files.Json;
using Closeout.Files.ModelFiles;
using Closeout.Models;

namespace Closeout.Cli.Commands;

/// <summary>Options are taken as text and read here, because the parser's own numbers follow the locale and accept NaN.</summary>
internal static class OptionValues
{
    public static Option<string> AddText(
        this Command command,
        string name,
        string value,
        string description,
        bool required = false
    )
    {
        var option = new Option<string>(name)
        {
            HelpName = value,
            Description = description,
            Required = required,
        };
        command.Add(option);
        return option;
    }

    public static Option<string[]> AddList(this Command command, string name, string value, string description)
    {
        var option = new Option<string[]>(name)
        {
            HelpName = value,
            Description = description,
            AllowMultipleArgumentsPerToken = true,
            Arity = ArgumentArity.OneOrMore,
        };
        command.Add(option);
        return option;
    }

    public static Option<bool> AddFlag(this Command command, string name, string description)
    {
        var option = new Option<bool>(name) { Description = description, Arity = ArgumentArity.Zero };
        command.Add(option);
        return option;
    }

    public static Argument<string> AddPath(this Command command, string name, string description)
    {
        var argument = new Argument<string>(name) { Description = description };
        command.Add(argument);
        return argument;
    }

    public static string? Text(this Invocation call, Option<string>? option) =>
        option is null ? null : call.Parsed.GetValue(option);

    public static string[] List(this Invocation call, Option<string[]>? option) =>
        (option is null ? null : call.Parsed.GetValue(option)) ?? [];

    public static bool Flag(this Invocation call, Option<bool> option) => call.Parsed.GetValue(option);

    public static long? Whole(this Invocation call, Option<string> option, long least, long most) =>
        call.Text(option) is not string text ? null
        : long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out long value) && value >= least && value <= most
            ? value
        : throw option.Fail(
            $"expected a whole number from {Words.Count(least)} "
                + $"{(most == long.MaxValue ? "up" : $"to {Words.Count(most)}")}, but found {Words.Quote(text)}."
        );

    public static double? Number(this Invocation call, Option<string> option) =>
        call.Text(option) is not string text ? null
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
        : throw option.Fail($"expected a number with a decimal point, such as 0.05, but found {Words.Quote(text)}.");

    /// <summary>An option that replaces the model file's key at a path, and so has its bounds.</summary>
    public static long? Whole(this Invocation call, Option<string> option, string path)
    {
        Bounded key = ModelSchema.NumberAt(path);
        return call.Whole(option, (long)(key.Least ?? 0), (long)(key.Most ?? long.MaxValue));
    }

    /// <summary>An option that replaces the model file's key at a path, and so has its bounds.</summary>
    public static double? Number(this Invocation call, Option<string> option, string path)
    {
        double? value = call.Number(option);
        string? fault = value is double given ? ModelSchema.NumberAt(path).Fault(given) : null;
        return fault is null ? value : throw option.Fail(fault);
    }

    /// <summary>One of the words that the option's help lists, parted by |.</summary>
    public static string? Choice(this Invocation call, Option<string> option) =>
        call.Text(option) is not string text ? null
        : option.HelpName!.Split('|').Contains(text) ? text
        : throw option.Fail($"{Words.Quote(text)} is not a choice here. {Words.Suggest(text, option.HelpName.Split('|'))}");

    public static InputException Fail(this Option option, string message) => new Place(option.Name).Fail(message);
}
