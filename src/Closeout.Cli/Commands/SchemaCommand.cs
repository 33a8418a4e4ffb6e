using Closeout.Files.ModelFiles;

namespace Closeout.Cli.Commands;

internal sealed class SchemaCommand()
    : Verb(
        "schema",
        "Print the model file's JSON Schema, for editors to complete it with.",
        "closeout schema > model.schema.json"
    )
{
    public override void Execute(Invocation call) => call.Streams.Write(ModelSchema.ToJsonSchema());
}
