using Closeout.Files.Input;
using Closeout.Files.Json;
using Closeout.Models;
using Closeout.Resolutions;
using Closeout.Validation;

namespace Closeout.Files.ModelFiles;

/// <summary>A model file that has been read whole, with every table that it names, and found valid.</summary>
public sealed class ModelFile
{
    private readonly Origins origins;
    private readonly bool needsDefaulters;

    private ModelFile(string path, string text, Model model, Origins origins, ReadLog log, bool needsDefaulters)
    {
        this.needsDefaulters = needsDefaulters;
        (Path, Text, Model, this.origins) = (path, text, model, origins);
        CodedWarnings = [.. log.Warnings.DistinctBy(warning => warning.Text)];
        Notes = [.. log.Notes.Distinct()];
        Understood = [.. log.Summary];
        Inputs = [.. log.Inputs];
    }

    private ModelFile(ModelFile file, ReadLog more)
    {
        needsDefaulters = file.needsDefaulters;
        origins = file.origins;
        Path = file.Path;
        Text = file.Text;
        Model = file.Model;
        Units = file.Units;
        CodedWarnings = [.. file.CodedWarnings, .. more.Warnings];
        Notes = [.. file.Notes, .. more.Notes];
        Understood = [.. file.Understood, .. more.Summary];
        Inputs = [.. file.Inputs, .. more.Inputs];
    }

    /// <summary>The model.</summary>
    public Model Model { get; }

    /// <summary>Changes that reading made to the figures on request, such as a repaired correlation.</summary>
    public ImmutableArray<string> Warnings => [.. CodedWarnings.Select(warning => warning.Text)];

    /// <summary>How the files were read: the dates that were used and dropped, and the rows that were passed over.</summary>
    public ImmutableArray<string> Notes { get; }

    internal ImmutableArray<Warning> CodedWarnings { get; }

    /// <summary>Control totals, the dates used and each column's role, for a user to hold against the source.</summary>
    internal ImmutableArray<(string Label, string Text)> Understood { get; }

    /// <summary>True if its market has what a plan needs.</summary>
    internal bool CanPlan => Model.Market.HasScreen;

    /// <summary>How its files count and quote each asset, so that a figure can be given back in their terms.</summary>
    internal Units Units { get; private init; } = new([], []);

    internal string Path { get; }

    internal string Text { get; }

    /// <summary>The model file, and then each table.</summary>
    internal ImmutableArray<InputRecord> Inputs { get; }

    /// <summary>Reads a model file and its tables.</summary>
    /// <exception cref="InputException">Any of them has faults. It lists all that were found.</exception>
    public static ModelFile Read(string path) => Read(path, new ReadOptions());

    /// <summary>The same, for <see cref="Desk.Replay"/>: with every date of its history, and no marks or fills.</summary>
    /// <exception cref="InputException">Any of them has faults. It lists all that were found.</exception>
    public static ModelFile ReadForReplay(string path) => Read(path, new ReadOptions { Replays = true });

    /// <summary>
    /// As <see cref="Resolver.Resolve"/>, with this file's warnings in the result, and faults traced to their lines.
    /// </summary>
    /// <exception cref="InputException">Solving the model shows a fault in it.</exception>
    public Resolution Resolve(ResolutionOptions? options = null, CancellationToken cancellation = default) =>
        Run(options, desk => desk.Resolve(cancellation), cancellation);

    /// <summary>As <see cref="Desk.Prepare"/>, with this file's warnings in every result.</summary>
    /// <exception cref="InputException">Fitting the market shows a fault in the model.</exception>
    public Desk Prepare(ResolutionOptions? options = null, CancellationToken cancellation = default) =>
        Run(options, desk => desk, cancellation);

    /// <summary>Prepares a changed model, with this file's warnings in every result.</summary>
    /// <exception cref="InvalidModelException">The change has left it with faults.</exception>
    internal Desk Prepare(Model changed, ResolutionOptions? options, CancellationToken cancellation) =>
        new(Valid(changed), options, CodedWarnings, cancellation);

    /// <summary>This file with another that was read beside it, and the places in that one of some paths.</summary>
    internal ModelFile With(ReadLog more, Dictionary<string, Place> places)
    {
        foreach ((string path, Place place) in places)
        {
            origins.Set(path, place);
        }

        return new ModelFile(this, more);
    }

    /// <summary>A changed model, once it has been checked as the file's own was.</summary>
    internal Model Valid(Model changed) =>
        ReferenceEquals(changed, Model) ? changed : ModelValidator.Require(changed, needsDefaulters);

    /// <summary>Prepares the model and runs an analysis, tracing any fault that either finds to the file.</summary>
    internal T Run<T>(ResolutionOptions? options, Func<Desk, T> analysis, CancellationToken cancellation) =>
        Run(model => analysis(Prepare(model, options, cancellation)));

    internal static ModelFile Read(string path, ReadOptions options)
    {
        var log = new ReadLog(options.HashInputs) { Summarises = options.Summarises, ReadsAhead = options.Threads != 1 };
        return Parse(TextDecoder.Decode(log.ReadBytes(path), path, null, log), path, options, log);
    }

    /// <summary>Reads text as if it were the file at a path.</summary>
    internal static ModelFile Parse(string text, string path, ReadOptions options, ReadLog log)
    {
        Node root = JsonText.Parse(text, path, log);
        if (root["version"] is { } version && double.IsFinite(version.Number) && version.Number != ModelSchema.Version)
        {
            throw version.Place.Fail(
                $"this release reads version {ModelSchema.Version} of the model file, "
                    + $"but this is version {Words.Number(version.Number)}. Correct it, or use a newer Closeout."
            );
        }

        ModelSchema.Root.Check(root, log);
        var origins = new Origins(root);
        Model? model = null;
        var binding = new Binding(root, System.IO.Path.GetDirectoryName(path) ?? "", origins, log) { Replays = options.Replays };
        log.Try(() => model = ModelBinder.Bind(binding, options));
        ImmutableArray<ModelProblem> problems = model is null ? [] : ModelValidator.Problems(model, options.NeedsDefaulters);
        foreach (ModelProblem problem in problems)
        {
            if (origins.Locate(problem) is { } error)
            {
                log.Add(error);
            }
        }

        log.ThrowIfFailed();
        return model is not null && problems.IsEmpty
            ? new ModelFile(path, text, model, origins, log, options.NeedsDefaulters) { Units = binding.Units }
            : throw root.Place.Fail(
                problems.IsEmpty
                    ? "the market cannot be read. Give it assets, and one of its four forms."
                    : problems[0].ToString()
            );
    }

    /// <summary>Runs a calculation on the model, and traces any fault that it finds to the file.</summary>
    internal T Run<T>(Func<Model, T> calculation)
    {
        try
        {
            return calculation(Model);
        }
        catch (InvalidModelException failure)
        {
            throw new InputException([
                .. failure.Problems.Select(problem =>
                    origins.Locate(problem) ?? new InputError(Path, 0, problem.Path, problem.Message)
                ),
            ]);
        }
    }
}
