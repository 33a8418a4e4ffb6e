using Closeout.Files.ModelFiles;
using Closeout.Reports.Figures;
using Closeout.Reports.WhatIf;

namespace Closeout.Reports.Tests;

internal static class Pages
{
    /// <summary>A name that would be markup or script if it were not escaped.</summary>
    public const string Markup = "</text><img src=x onerror=\"document.title='run'\">&amp;";

    public static ModelFile Read(string path) => ModelFile.Read(path, new ReadOptions { HashInputs = true });

    public static Provenance Provenance(ModelFile file) => Figures.Provenance.Of("1.2.3", file);

    /// <summary>The first example, with markup for the names of a member, an asset and a strategy.</summary>
    public static ModelFile WithMarkup(Scratch scratch)
    {
        string quoted = System.Text.Json.JsonSerializer.Serialize(Markup);
        return Read(
            scratch.Write(
                "model.json",
                File.ReadAllText(Repository.Path("examples/first.json"))
                    .Replace("\"Alpha\"", quoted)
                    .Replace("\"Index\"", quoted)
                    .Replace("\"sell half\"", quoted)
            )
        );
    }

    public static Task<WhatIfServer> ServeAsync(ModelFile file, double seconds = 120) =>
        WhatIfServer.StartAsync(
            new WhatIfSession(file, new(), Provenance(file), CancellationToken.None),
            0,
            TimeSpan.FromSeconds(seconds)
        );
}
