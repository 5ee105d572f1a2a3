using NNNMesh.Core.Fleets;
using NNNMesh.Core.Methods;
using NNNMesh.Core.Problems;
using NNNMesh.Solvers.Study;

namespace NNNMesh.Cli.Reproducing;

/// <summary>A row of a table. nnn-d-fast without its polish is shown for its gaps, and takes no rank.</summary>
internal sealed record Entrant(Method Method, bool SkipsPolish = false)
{
    public string Name => SkipsPolish ? $"{Method.Name()} unpolished" : Method.Name();
}

/// <summary>How one entrant did on one fleet.</summary>
internal sealed record Attempt(Entrant Entrant, ulong Seed, Outcome Outcome, double Optimum, double? Score)
{
    public bool IsOptimal => RankScore.AreTied(Outcome.Cost, Optimum);

    public double Gap => IsOptimal ? 0 : (Outcome.Cost - Optimum) / Math.Abs(Optimum);
}

/// <summary>One table of scores: some methods, on seeded fleets of one family.</summary>
/// <param name="IsAsPrinted">Use the paper's rule for a_i and its printed penalty weight.</param>
internal sealed record Contest(string Name, FleetFamily Family, bool IsAsPrinted = false)
{
    public const int DeviceCount = 50;

    public static IReadOnlyList<Contest> All { get; } =
    [
        new("paper", FleetFamily.Paper),
        new("paper as printed", FleetFamily.Paper, IsAsPrinted: true),
        .. FleetFamily.All.Where(family => family != FleetFamily.Paper).Select(family => new Contest(family.Name, family)),
    ];

    public bool IsPublished => Family == FleetFamily.Paper;

    private IEnumerable<Entrant> Entrants => RankScore.Published.OrderByDescending(score => score.Value).Select(score => new Entrant(score.Key))
        .Concat(IsPublished ? [] : [new Entrant(Method.NnnDFast), new Entrant(Method.NnnDFast, SkipsPolish: true)]);

    /// <summary>The seed makes the fleet and seeds each method, so `nnnmesh generate` and `solve` can repeat any trial.</summary>
    public Attempt[] Trial(Study study, ulong seed)
    {
        var fleet = Family.Generate(DeviceCount, seed);
        var annealing = IsAsPrinted ? study.Annealing with { PrintedPenalty = true, CurvatureRule = CurvatureRule.Paper, Curvatures = [] } : study.Annealing;
        var optimum = study.Solve(fleet, Method.Exact, annealing, seed).Cost;
        var runs = Entrants.Select(entrant => (Entrant: entrant, Outcome: study.Solve(fleet, entrant.Method, annealing, seed, entrant.SkipsPolish))).ToArray();
        var scores = RankScore.Of([.. runs.TakeWhile(run => !run.Entrant.SkipsPolish).Select(run => run.Outcome.Cost)]);
        return [.. runs.Select((run, place) => new Attempt(run.Entrant, seed, run.Outcome, optimum, place < scores.Length ? scores[place] : null))];
    }
}
