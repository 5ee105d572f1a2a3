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
        var outcome = report.Outcome;
        var count = report.Fleet?.Count ?? (report.On.Count + report.Off?.Count);
        List<string[]> rows =
        [
            ["Target", PowerText.Format(outcome.TargetKw)],
            ["Power", PowerText.Format(outcome.PowerKw) + (report.RealPower is { } real ? $" as decided; really {real}" : $", {Mismatch(outcome)}")],
            ["Cost", $"{PowerText.Figure(outcome.Cost)}, of which {Problem.Penalty(outcome.Gamma, outcome.MismatchKw):g4} is for missing the target"],
            .. CostParts(report),
            ["Proof", Proof(outcome)],
            ["Gamma", $"{PowerText.Figure(outcome.Gamma)} per kW²{(report.GammaWasChosen ? ", chosen to make the target firm" : "")}"],
            ["Method", $"{outcome.Method.Name()}, {(outcome.SolveSeconds < 1 ? $"{outcome.SolveSeconds * 1000:0.#} ms" : $"{outcome.SolveSeconds:0.##} s")}"],
            .. report.ExtraRows,
            .. report.Circuits.Count == 0 ? [] : CircuitReport.Rows(report.Circuits),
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

        // The room under circuits is what fits without a swap, and an answer can do better.
        var outcome = report.Outcome;
        reach = report.Circuits.Count == 0 ? reach : reach.Including(outcome.PowerKw);
        var sizeKw = Math.Max(Math.Abs(reach.LeastKw), Math.Abs(reach.MostKw));
        var beyondKw = Math.Max(outcome.TargetKw - reach.MostKw, reach.LeastKw - outcome.TargetKw);
        if (beyondKw > 1e-9 * sizeKw)
        {
            var side = outcome.TargetKw > reach.MostKw ? "short of" : "above";
            Terminal.Warn($"The target is out of reach. The fleet spans {PowerText.Format(reach.LeastKw)} to {PowerText.Format(reach.MostKw)}, "
                + $"so at best it is {PowerText.Format(beyondKw)} {side} the target.");
        }

        var tooLarge = sizeKw > 0 && Math.Abs(outcome.TargetKw) > ImplausibleFactor * sizeKw;
        var tooSmall = outcome.TargetKw != 0 && Math.Abs(outcome.TargetKw) * 100 * ImplausibleFactor < sizeKw;
        if (tooLarge || tooSmall)
        {
            Terminal.Warn($"A target of {PowerText.Format(outcome.TargetKw)} is implausibly {(tooLarge ? "large" : "small")} for a fleet of {PowerText.Format(sizeKw)}. "
                + "Check the units: a bare number is in kW, and 800W or 1.5MW work too.");
        }
    }

    private static string[][] CostParts(ResultReport report) => report.Urgency is not { } urgency ? [] :
    [
        ["Money", PowerText.Figure(report.Outcome.Cost - urgency)],
        ["Urgency", $"{PowerText.Figure(urgency)}, the rest of the cost: what needs and stores bid"],
    ];

    private static string Mismatch(Outcome outcome) => Math.Abs(outcome.MismatchKw) <= 1e-12 * Math.Abs(outcome.TargetKw)
        ? "on target"
        : $"{PowerText.Format(double.Parse($"{Math.Abs(outcome.MismatchKw):g7}", provider: null))} {(outcome.MismatchKw < 0 ? "short" : "over")}";

    private static string Proof(Outcome outcome)
    {
        if (outcome.Optimal)
        {
            return "optimal: no choice costs less";
        }

        var bound = PowerText.Figure(outcome.LowerBound);
        if (outcome.IsContradicted)
        {
            return $"NONE: the bound of {bound} is above the cost, so one of the two is wrong";
        }

        var stopReason = ResultReport.NameOf(outcome.StopReason);
        return $"within {100 * outcome.Gap:g3}% of optimal: no choice costs less than {bound} (stopped: {stopReason})";
    }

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
