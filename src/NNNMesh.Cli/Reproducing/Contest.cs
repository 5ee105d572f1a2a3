using NNNMesh.Core.Fleets;
using NNNMesh.Core.Methods;
using NNNMesh.Core.Problems;
using NNNMesh.Solvers.Study;

namespace NNNMesh.Cli.Reproducing;

/// <summary>A row of a table. nnn-d-fast without its polish is shown for its gaps, and takes no rank.</summary>
internal sealed record Entrant(Method Method, bool SkipsPolish = false)
{
    public bool IsAdaptive { get; init; }

    public bool IsDense { get; init; }

    public string Name => Method.Name() + (SkipsPolish ? " unpolished" : IsAdaptive ? " adaptive" : IsDense ? " dense" : "");

    public AnnealingOptions Settings(AnnealingOptions annealing) => annealing with
    {
        Schedule = IsAdaptive ? AnnealingSchedule.Adaptive : annealing.Schedule,
        PtInverse = IsDense ? PtInverseMethod.Dense : annealing.PtInverse,
    };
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
        var outcomes = Entrants.ToDictionary(entrant => entrant, Run);
        Entrant[] ranked = [.. Entrants.Where(entrant => !entrant.SkipsPolish)];
        var attempts = Entrants.Select(entrant => AttemptOf(entrant, ranked)).ToList();
        if (!IsPublished && annealing.Schedule == AnnealingSchedule.Paper)
        {
            // They are ranked in the published schedule's places, which leaves every other score as it is.
            var adapted = Array.ConvertAll(ranked, entrant => entrant with { IsAdaptive = entrant.Method is Method.NnnCDa or Method.NnnDDa });
            Entrant[] newcomers = [.. adapted.Except(ranked)];
            Array.ForEach(newcomers, entrant => outcomes[entrant] = Run(entrant));
            attempts.AddRange(newcomers.Select(entrant => AttemptOf(entrant, adapted)));
        }

        return [.. attempts];

        Outcome Run(Entrant entrant) => study.Solve(fleet, entrant.Method, entrant.Settings(annealing), seed, entrant.SkipsPolish);

        Attempt AttemptOf(Entrant entrant, Entrant[] field)
        {
            var scores = RankScore.Of(Array.ConvertAll(field, each => outcomes[each].Cost));
            var place = Array.IndexOf(field, entrant);
            return new Attempt(entrant, seed, outcomes[entrant], optimum, place < 0 ? null : scores[place]);
        }
    }
}
