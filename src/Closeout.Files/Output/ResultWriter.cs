using Closeout.Plans;
using Closeout.Resolutions;

namespace Closeout.Files.Output;

/// <summary>Writes a result's data as the command line does. Each method leaves its stream open.</summary>
public static class ResultWriter
{
    /// <summary>The whole result, as UTF-8 JSON.</summary>
    public static void WriteJson(Resolution resolution, Stream stream) => ResolutionDocument.Of(resolution).WriteJson(stream);

    /// <summary>The ranked strategies, as UTF-8 CSV.</summary>
    public static void WriteCsv(Resolution resolution, Stream stream) =>
        CsvOutput.Write(ResolutionDocument.Of(resolution).Tables()[0], stream);

    /// <summary>The whole result, as an xlsx workbook with a sheet for each table.</summary>
    public static void WriteWorkbook(Resolution resolution, Stream stream) =>
        WorkbookOutput.Write(ResolutionDocument.Of(resolution).Sheets(), stream);

    /// <summary>The whole plan, as UTF-8 JSON.</summary>
    public static void WritePlanJson(PlanResult plan, Stream stream) => PlanDocuments.Of(plan).WriteJson(stream);

    /// <summary>The plan's orders, as UTF-8 CSV.</summary>
    public static void WritePlanCsv(PlanResult plan, Stream stream) =>
        CsvOutput.Write(PlanDocuments.Of(plan).Tables()[0], stream);

    /// <summary>The whole plan, as an xlsx workbook with a sheet for each table.</summary>
    public static void WritePlanWorkbook(PlanResult plan, Stream stream) =>
        WorkbookOutput.Write(PlanDocuments.Of(plan).Sheets(), stream);
}
