using System.CommandLine;
using Closeout.Files.Input;
using Closeout.Files.ModelFiles;
using Closeout.Files.Output;
using Closeout.Files.Starters;
using Closeout.Models;

namespace Closeout.Cli.Commands;

internal sealed class InitCommand : Verb
{
    private readonly Option<string> positions;
    private readonly Option<string[]> history;
    private readonly Option<string> scenarios;
    private readonly Option<string> assets;
    private readonly Option<string> correlation;
    private readonly Option<string> contracts;
    private readonly Option<string> posted;
    private readonly Option<string[]> indices;
    private readonly Option<string> ladder;
    private readonly Option<string> horizon;
    private readonly Option<string> restOfMarket;
    private readonly Option<string[]> defaulters;
    private readonly Option<string> exchange;
    private readonly Option<string[]> settings;
    private readonly Option<string> output;
    private readonly Option<bool> force;

    public InitCommand()
        : base(
            "init",
            "Write a commented model file from your tables, or with none, a small example.",
            "closeout init --positions positions.csv --history prices.csv --out model.json"
        )
    {
        positions = this.AddText("--positions", "FILE", "Positions, with the assets across the header or down a column.");
        history = this.AddList("--history", "FILE...", "Prices or yields by date: one table, or a file for each asset.");
        scenarios = this.AddText("--scenarios", "FILE", "In place of a history: each contract's value in each scenario.");
        assets = this.AddText("--assets", "FILE", "In place of a history: the columns asset, price and volatility.");
        correlation = this.AddText("--correlation", "FILE", "With --assets: a square table of correlations.");
        contracts = this.AddText("--contracts", "FILE", "Multipliers, underlyings, options' terms, volumes and spreads.");
        posted = this.AddText("--settings", "FILE", "Posted margin and fund contributions, and participants' other settings.");
        indices = this.AddList(
            "--volatility-index",
            "UNDERLYING=INDEX",
            "The series that moves the implied volatility of an underlying's options, such as SPX=VIX."
        );
        ladder = this.AddText(
            "--ladder",
            "receive|pay|no",
            "The positions are DV01s by tenor, and a positive one receives fixed, or pays it. Default: as the tables suggest."
        );
        horizon = this.AddText(
            "--horizon-days",
            "N",
            "The days that the volatilities are over. Default with --history: 5, or 2 for options."
        );
        restOfMarket = this.AddText(
            "--rest-of-market",
            "NAME",
            "Add a participant to take the other side of positions that do not net to zero."
        );
        defaulters = this.AddList("--default", "NAME...", "The members that default. Default: the one with the riskiest book.");
        exchange = this.AddText(
            "--exchange",
            "NAME",
            "The exchange to study, where the positions have several. Default: the first that has a defaulter."
        );
        settings = this.AddList(
            "--set",
            "TABLE.KEY=VALUE",
            "A setting of a table or the market, such as positions.sheet=Book, positions.where.date=2026-04-24, "
                + "positions.columns.asset=product,expiry, history.dateFormat=dmy or market.fxRates.USD=0.92."
        );
        output = this.AddText("--out", "FILE", "The model file to write, or - for standard output. Default: model.json.");
        force = this.AddFlag("--force", "Replace that file if it exists.");
    }

    public override void Execute(Invocation call)
    {
        var destination = new Destination(call.Text(output) ?? "model.json");
        string[] Given(Option<string> option) => call.Text(option) is string file ? [file] : [];
        (string Table, string[] Paths)[] tables =
        [
            ("positions", Given(positions)),
            ("history", call.List(history)),
            ("scenarios", Given(scenarios)),
            ("assets", Given(assets)),
            ("correlation", Given(correlation)),
            ("contracts", Given(contracts)),
            ("settings", Given(posted)),
        ];
        Dictionary<string, string[]> files = tables.Where(table => table.Paths.Length > 0).ToDictionary();
        destination.Check(files.Values.SelectMany(paths => paths).Where(each => each.Length > 0));
        if (destination.File is string old && !call.Flag(force) && AtomicFile.HasContents(old))
        {
            throw new Place(old).Fail("this file exists. Choose another with --out, or add --force to replace it.");
        }

        bool plain =
            files.Count == 0
            && (call.Text(horizon) ?? call.Text(ladder) ?? call.Text(restOfMarket) ?? call.Text(exchange)) is null
            && call.List(defaulters).Length + call.List(settings).Length + call.List(indices).Length == 0;
        ModelFile? draft = plain ? null : Draft(call, destination.File ?? "model.json", files);
        destination.Write(call, draft?.Text ?? Starter.Example());
        if (destination.File is string path)
        {
            call.Streams.Say("done", $"wrote {path}. Read its assumptions, and then: closeout run {path}");
        }

        foreach ((string label, string understood) in draft?.Understood ?? [])
        {
            call.Streams.Say(label.ToLowerInvariant(), understood);
        }
    }

    private ModelFile Draft(Invocation call, string path, Dictionary<string, string[]> files)
    {
        if (
            string.Join(' ', files.Keys.Except(["contracts", "settings"]))
                is not ("positions history" or "positions scenarios" or "positions assets correlation")
            || files.Values.Any(paths => paths.Any(string.IsNullOrWhiteSpace))
        )
        {
            throw new Place("init").Fail(
                "give --positions with --history, with --scenarios, or with --assets and --correlation. With no options, "
                    + "it writes an example."
            );
        }

        var values = new Dictionary<string, string>();
        foreach (string setting in call.List(settings))
        {
            string[] parts = setting.Split('=', 2);
            values[parts[0]] =
                parts.Length == 2
                    ? parts[1]
                    : throw settings.Fail(
                        $"expected TABLE.KEY=VALUE, such as positions.sheet=Book, but found {Words.Quote(setting)}."
                    );
        }

        foreach (string pair in call.List(indices))
        {
            string[] names = pair.Split('=', 2);
            values[$"market.volatilityIndices.{names[0]}"] = names is [not "", not ""]
                ? names[1]
                : throw indices.Fail($"expected UNDERLYING=INDEX, such as SPX=VIX, but found {Words.Quote(pair)}.");
        }

        if (call.Number(horizon) is not null)
        {
            values[files.ContainsKey("history") ? "history.horizonDays" : "market.horizonDays"] = call.Text(horizon)!;
        }

        if (call.Choice(ladder) is string side and not "no")
        {
            values["market.ladder.positive"] = side;
        }

        try
        {
            ModelFile draft = Starter.Draft(
                new StarterRequest(path, files, values)
                {
                    Defaulters = call.List(defaulters),
                    Studied = call.Text(exchange),
                    RestOfMarket = call.Text(restOfMarket),
                    NoLadder = call.Choice(ladder) == "no",
                }
            );
            call.Streams.Remark(draft.Notes, draft.CodedWarnings);
            return draft;
        }
        catch (InputException failure)
        {
            bool advisesRest = failure.Errors.Any(error => error.Message.Contains("restOfMarket", StringComparison.Ordinal));

            // The draft was never written, so its line numbers would point at nothing.
            throw new InputException([
                .. failure.Errors.Select(error => error.File == path ? error with { File = "init", Line = 0 } : error),
                new InputError(
                    path,
                    0,
                    "",
                    "not written. Give init any setting named above as --set TABLE.KEY=VALUE, "
                        + "such as --set history.dateFormat=dmy "
                        + "or --set positions.where.date=2026-04-24"
                        + (advisesRest ? ", and \"restOfMarket\" as --rest-of-market NAME." : ".")
                ),
            ]);
        }
    }
}
