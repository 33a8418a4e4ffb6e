using System.Text.Json;
using Closeout.Files.Json;
using Closeout.Models;
using Closeout.Resolutions;

namespace Closeout.Files.Output;

/// <summary>A result in the forms that files take: one JSON object, or tables of which the first is the main one.</summary>
/// <param name="RankBy">The ranking that it follows, if it ranks strategies.</param>
/// <param name="Warnings">All that it must not leave unsaid.</param>
/// <param name="Json">Writes the members that follow the version, the ranking and the warnings.</param>
/// <param name="Tables">Its tables, but for the last, which is about it.</param>
internal sealed record Document(
    RankBy? RankBy,
    ImmutableArray<Warning> Warnings,
    Action<Utf8JsonWriter> Json,
    Func<Sheet[]> Tables
)
{
    /// <summary>Items and values that lead the table "about".</summary>
    public IEnumerable<object?[]> Facts { get; init; } = [];

    public void WriteJson(Stream stream) =>
        JsonOutput.Write(
            stream,
            json =>
            {
                json.WriteNumber("version", JsonOutput.Version);
                if (RankBy is { } ranking)
                {
                    json.WriteString("rankBy", ranking.Key());
                }

                json.Texts("warnings", Warnings.Select(warning => warning.Text));
                json.Texts("warningCodes", Warnings.Select(warning => warning.Code.Key()));
                Json(json);
            }
        );

    /// <summary>Every table. The last holds the facts, any sentences that a caller has for people, and the warnings.</summary>
    public Sheet[] Sheets(params IEnumerable<(string Item, string Text)> sentences) =>
        [
            .. Tables(),
            new Sheet(
                "about",
                ["item", "value", "code"],
                [
                    .. Facts.Select(fact => (object?[])[.. fact, null]),
                    .. sentences.Select(sentence => new object?[] { sentence.Item, sentence.Text, null }),
                    .. Warnings.Select(warning => new object?[] { "warning", warning.Text, warning.Code.Key() }),
                ]
            ),
        ];
}
