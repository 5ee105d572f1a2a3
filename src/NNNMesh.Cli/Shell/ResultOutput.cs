using System.CommandLine;
using NNNMesh.Files.Output;

namespace NNNMesh.Cli.Shell;

/// <summary>The options --json and --out of a command that ends in a <see cref="ResultReport"/>.</summary>
internal sealed class ResultOutput
{
    private readonly Option<bool> json = CommonOptions.Json();
    private readonly OutputFile file;

    public ResultOutput(Command command)
    {
        command.Options.Add(json);
        file = new OutputFile(command, "Also write the result: each device's state for a .csv name, else the JSON object.");
    }

    /// <summary>Call it before anything is switched: it refuses an --out that cannot be written.</summary>
    public ResultPrinter Prepare(ParseResult parse) => new(parse.GetValue(json), file.CheckTable(parse));
}

/// <summary>Prints a result as the user asked.</summary>
internal sealed class ResultPrinter(bool asJson, string? outPath)
{
    public void Print(ResultReport report)
    {
        ResultSummary.WarnAboutTarget(report);
        if (report.Circuits.Count > 0)
        {
            CircuitReport.WarnOfExceeded(report.Circuits);
        }

        if (asJson)
        {
            Terminal.PrintJson(report.WriteJsonFields);
        }
        else
        {
            Terminal.PrintTable(ResultSummary.Rows(report));
        }

        if (outPath is not null)
        {
            Save(outPath, report);
        }
    }

    private static void Save(string path, ResultReport report)
    {
        if (!path.EndsWith(".csv", StringComparison.OrdinalIgnoreCase))
        {
            AtomicFile.Write(path, stream => Terminal.WriteJson(stream, report.WriteJsonFields));
            return;
        }

        var on = report.On.ToHashSet();
        CsvWriter.Write(path, report.Fleet is null ? ["id", "state"] : ["id", "state", "power_kw", "cost"], csv =>
        {
            foreach (var device in report.Fleet ?? [])
            {
                csv.Text(device.Id).State(on.Contains(device.Id)).Number(device.PowerKw).Number(device.Cost).EndRow();
            }

            foreach (var id in report.Fleet is null ? report.On.Concat(report.Off ?? []) : [])
            {
                csv.Text(id).State(on.Contains(id)).EndRow();
            }
        });
    }
}
