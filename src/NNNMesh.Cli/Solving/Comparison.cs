using System.Text.Json;
using NNNMesh.Cli.Shell;
using NNNMesh.Core.Methods;
using NNNMesh.Core.Problems;
using NNNMesh.Files.Output;
using NNNMesh.Files.Text;

namespace NNNMesh.Cli.Solving;

/// <summary>A method that did not run, and the rest of the sentence that says why.</summary>
internal sealed record SkippedMethod(Method Method, string Reason);

/// <summary>Several methods' answers to one problem, each measured against the best bound that any of them proved.</summary>
internal sealed class Comparison(
    IReadOnlyList<ResultReport> results, IReadOnlyList<SkippedMethod> skipped, bool gammaWasChosen)
{
    private readonly Outcome best = results.MinBy(result => result.Outcome.Cost)!.Outcome with
    {
        LowerBound = Certificate.Reconcile(
            results.Min(result => result.Outcome.Cost), results.Max(result => result.Outcome.LowerBound), Rounding.Negligible),
    };

    public void Print(bool asJson)
    {
        if (asJson)
        {
            Terminal.PrintJson(WriteJsonFields);
            return;
        }

        Terminal.Print($"Target {PowerText.Format(best.TargetKw)}, gamma {PowerText.Figure(best.Gamma)} per kW²{(gammaWasChosen ? " (chosen to make the target firm)" : "")}.");
        Terminal.Print(best.Optimal ? $"The optimum is {PowerText.Figure(best.Cost)}."
            : Certificate.IsContradicted(best.Cost, best.LowerBound) ? "There is no proof: one method's bound is above another's cost."
            : $"No choice costs less than {PowerText.Figure(best.LowerBound)}.");
        Terminal.Print();
        Terminal.PrintTable([["Method", "Cost", best.Optimal ? "Above optimum" : "Above bound", "Mismatch", "On", "Time", "Stopped"], .. results.Select(Row)]);
        foreach (var (method, reason) in skipped)
        {
            Terminal.Print($"{method.Name()} was skipped: {reason}.");
        }
    }

    public void Save(string path)
    {
        if (!path.EndsWith(".csv", StringComparison.OrdinalIgnoreCase))
        {
            AtomicFile.Write(path, stream => Terminal.WriteJson(stream, WriteJsonFields));
            return;
        }

        CsvWriter.Write(path, ["method", "cost", "lower_bound", "above_best_bound", "power_kw", "mismatch_kw", "devices_on", "solve_s", "stop_reason"], csv =>
        {
            foreach (var (outcome, on) in results)
            {
                csv.Text(outcome.Method.Name()).Number(outcome.Cost).Number(outcome.LowerBound).Number(AboveBound(outcome)).Number(outcome.PowerKw)
                    .Number(outcome.MismatchKw).Number(on.Count).Number(outcome.SolveSeconds).Text(ResultReport.NameOf(outcome.StopReason)).EndRow();
            }
        });
    }

    /// <summary>Relative to the bound, so that twice the optimum reads as 100% above it.</summary>
    private double AboveBound(Outcome outcome) => Certificate.ProvesOptimal(outcome.Cost, best.LowerBound)
        ? 0
        : (outcome.Cost - best.LowerBound) / Math.Abs(best.LowerBound == 0 ? outcome.Cost : best.LowerBound);

    private string[] Row(ResultReport result) =>
    [
        result.Outcome.Method.Name(),
        PowerText.Figure(result.Outcome.Cost),
        (100 * AboveBound(result.Outcome)) is var percent and >= 100 and < 1e9 ? $"{percent:0}%" : $"{100 * AboveBound(result.Outcome):g3}%",
        PowerText.Format(double.Parse($"{result.Outcome.MismatchKw:g4}", provider: null)),
        $"{result.On.Count}",
        $"{result.Outcome.SolveSeconds * 1000:0.0} ms",
        ResultReport.NameOf(result.Outcome.StopReason),
    ];

    private void WriteJsonFields(Utf8JsonWriter json)
    {
        json.WriteNumber("targetKw", best.TargetKw);
        json.WriteNumber("gamma", best.Gamma);
        json.WriteNumber("cost", best.Cost);
        json.WriteNumber("lowerBound", best.LowerBound);
        json.WriteBoolean("optimal", best.Optimal);
        json.WriteStartArray("results");
        foreach (var result in results)
        {
            json.WriteStartObject();
            (result with { ExtraJson = extra => extra.WriteNumber("aboveBestBound", Math.Min(AboveBound(result.Outcome), double.MaxValue)) }).WriteJsonFields(json);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteStartArray("skipped");
        foreach (var (method, reason) in skipped)
        {
            json.WriteStartObject();
            json.WriteString("method", method.Name());
            json.WriteString("reason", reason);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
