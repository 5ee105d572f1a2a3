using NNNMesh.Core.Methods;
using NNNMesh.Core.Problems;
using NNNMesh.Files.Text;

namespace NNNMesh.Cli.Shell;

/// <summary>A result in words.</summary>
internal static class ResultSummary
{
    private const int MostIdsShown = 60;
    private const int IdLineLength = 66;

    /// <summary>A target this many times too large, or too small, was probably typed in the wrong unit.</summary>
    private const double ImplausibleFactor = 10;

    public static List<string[]> Rows(ResultReport report)
    {
        var count = report.Fleet?.Count ?? (report.On.Count + report.Off?.Count);
        List<string[]> rows =
        [
            ["Target", PowerText.Format(report.TargetKw)],
            ["Power", $"{PowerText.Format(report.PowerKw)}, {Mismatch(report)}"],
            ["Cost", $"{PowerText.Figure(report.Cost)}, of which {Problem.Penalty(report.Gamma, report.MismatchKw):g4} is for missing the target"],
            ["Proof", Proof(report)],
            ["Gamma", $"{PowerText.Figure(report.Gamma)} per kW²{(report.GammaWasChosen ? ", chosen to make the target firm" : "")}"],
            ["Method", $"{report.Method.Name()}, {(report.SolveSeconds < 1 ? $"{report.SolveSeconds * 1000:0.#} ms" : $"{report.SolveSeconds:0.##} s")}"],
            .. report.ExtraRows,
            ["On", count is null ? $"{report.On.Count} devices" : $"{report.On.Count} of {count} devices"],
        ];
        AddIds(rows, report.On);
        return rows;
    }

    public static void WarnAboutTarget(ResultReport report)
    {
        if ((report.Reach ?? (report.Fleet is null ? null : Reach.Of(report.Fleet))) is not { } reach)
        {
            return;
        }

        var sizeKw = Math.Max(Math.Abs(reach.LeastKw), Math.Abs(reach.MostKw));
        var beyondKw = Math.Max(report.TargetKw - reach.MostKw, reach.LeastKw - report.TargetKw);
        if (beyondKw > 1e-9 * sizeKw)
        {
            var side = report.TargetKw > reach.MostKw ? "short of" : "above";
            Terminal.Warn($"The target is out of reach. The fleet spans {PowerText.Format(reach.LeastKw)} to {PowerText.Format(reach.MostKw)}, "
                + $"so at best it is {PowerText.Format(beyondKw)} {side} the target.");
        }

        var tooLarge = sizeKw > 0 && Math.Abs(report.TargetKw) > ImplausibleFactor * sizeKw;
        var tooSmall = report.TargetKw != 0 && Math.Abs(report.TargetKw) * 100 * ImplausibleFactor < sizeKw;
        if (tooLarge || tooSmall)
        {
            Terminal.Warn($"A target of {PowerText.Format(report.TargetKw)} is implausibly {(tooLarge ? "large" : "small")} for a fleet of {PowerText.Format(sizeKw)}. "
                + "Check the units: a bare number is in kW, and 800W or 1.5MW work too.");
        }
    }

    private static string Mismatch(ResultReport report) => Math.Abs(report.MismatchKw) <= 1e-12 * Math.Abs(report.TargetKw)
        ? "on target"
        : $"{PowerText.Format(double.Parse($"{Math.Abs(report.MismatchKw):g7}", provider: null))} {(report.MismatchKw < 0 ? "short" : "over")}";

    private static string Proof(ResultReport report) => report.Optimal
        ? "optimal: no choice costs less"
        : $"within {100 * report.Gap:g3}% of optimal: no choice costs less than {PowerText.Figure(report.LowerBound)} (stopped: {ResultReport.NameOf(report.StopReason)})";

    private static void AddIds(List<string[]> rows, IReadOnlyList<string> ids)
    {
        for (var i = 0; i < Math.Min(ids.Count, MostIdsShown); i++)
        {
            var id = i + 1 < ids.Count ? $"{ids[i]}," : ids[i];
            if (i > 0 && rows[^1][1].Length + id.Length < IdLineLength)
            {
                rows[^1][1] += $" {id}";
            }
            else
            {
                rows.Add(["", id]);
            }
        }

        if (ids.Count > MostIdsShown)
        {
            rows.Add(["", $"and {ids.Count - MostIdsShown} more; --json and --out list them all"]);
        }
    }
}
