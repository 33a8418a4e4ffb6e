using System.CommandLine;
using System.Text;
using Closeout.Files.Output;
using Closeout.Models;

namespace Closeout.Cli.Commands;

/// <summary>The form that a result takes, and where it goes.</summary>
internal sealed class OutputOptions(Command command, string outDescription = "The file to write, or - for standard output.")
{
    private readonly Option<string> format = command.AddText(
        "--format",
        "table|json|csv|xlsx",
        "Default: the ending of --out, or else table."
    );
    private readonly Option<string> output = command.AddText("--out", "FILE", outDescription);
    private readonly Option<bool> details = command.AddFlag(
        "--details",
        "In the table format, show every row: each participant, taker or case."
    );
    private readonly Option<string> table = command.AddText(
        "--table",
        "NAME",
        "In the CSV format, the table to write, such as participants. Default: the main one."
    );

    public string? Target(Invocation call) => call.Text(output);

    /// <summary>Refuses a bad choice now, and not after the work.</summary>
    public void Check(Invocation call, IEnumerable<string> inputs)
    {
        string chosen = Format(call);
        var destination = new Destination(Target(call));
        destination.Check(inputs);
        if (destination.File is null && chosen == "xlsx" && call.Streams.OutputIsTerminal)
        {
            throw format.Fail("a workbook cannot be shown in a terminal. Add --out FILE.xlsx.");
        }

        if (chosen != "csv" && call.Text(table) is not null)
        {
            throw table.Fail("this chooses a table for CSV. Add --format csv, or remove it.");
        }
    }

    /// <summary>Writes a result, and then its warnings, so that they are the last thing seen.</summary>
    public void Write(Invocation call, Answer answer)
    {
        Action<Stream> write = Format(call) switch
        {
            "json" => answer.Document.WriteJson,
            "csv" when Chosen(call, answer.Sheets()) is var sheet => stream => CsvOutput.Write(sheet, stream),
            "xlsx" => stream => WorkbookOutput.Write(answer.Sheets(), stream),
            _ => stream => stream.Write(Encoding.UTF8.GetBytes(answer.Page(call.Flag(details)).ToString())),
        };
        answer.WriteMore?.Invoke();
        new Destination(Target(call)).Write(call, write);
        call.Streams.Remark([], answer.Document.Warnings);
    }

    private string Format(Invocation call) =>
        call.Choice(format)
        ?? (
            Path.GetExtension(Target(call))?.ToLowerInvariant() is (".json" or ".csv" or ".xlsx") and string ending
                ? ending[1..]
                : "table"
        );

    private Sheet Chosen(Invocation call, Sheet[] sheets) =>
        call.Text(table) is not string name
            ? sheets[0]
            : Array.Find(sheets, sheet => sheet.Name == name)
                ?? throw table.Fail(
                    $"this result has no table {Words.Quote(name)}. {Words.Suggest(name, sheets.Select(sheet => sheet.Name))}"
                );
}
