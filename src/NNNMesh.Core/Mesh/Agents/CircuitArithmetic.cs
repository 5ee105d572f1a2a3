using NNNMesh.Core.Fast;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Mesh.Agents;

/// <summary>
/// What circuits add to the arithmetic of a run on one agent: to the survey, and as a <see cref="CircuitStep"/>.
/// </summary>
internal sealed class CircuitArithmetic(BeginRun begin, RunCircuits run, AgentProblem problem)
{
    private readonly CircuitSweep sweep = new(run.NodeCount);

    /// <summary>Only the root has this.</summary>
    private SharedCircuits? shared;

    public IReadOnlyList<CircuitWorth> Worths() => problem.Circuits.Worths();

    public bool IsPlausible(CircuitSums? sums, CircuitStep? step) =>
        sums is not null && CircuitSumsCheck.IsPlausible(sums, run.NodeCount, sweep.MostOffers(step?.ListLength ?? 0));

    /// <summary>Turns the step's own choice into the one that the dispatcher keeps.</summary>
    /// <param name="step">Null for the survey.</param>
    public void Keep(RunStep? step, int number, IReadOnlyList<OfferPick> picks, Span<bool> choice)
    {
        if (step is CircuitStep)
        {
            problem.Circuits.Take(picks, choice);
        }
        else if (step is null && number == SharedCircuits.RestingChoice)
        {
            problem.Circuits.Rest(choice);
        }
    }

    public CircuitSums Survey()
    {
        var resting = new bool[problem.Free.Count];
        problem.Circuits.Rest(resting);
        return problem.Circuits.Survey(problem.Free.Present, problem.TotalsOf(resting), sweep);
    }

    public CircuitSums Solve(CircuitStep step, Span<bool> choice) => problem.Circuits.Solve(step, choice, sweep);

    public CircuitSums Merge(IReadOnlyList<CircuitSums> parts, CircuitStep? step) => sweep.Merge(parts, step?.ListLength ?? 0);

    /// <summary>On the root: adds what the circuits' sums say to the findings of the plain ones.</summary>
    public Findings Digest(Findings plain, SweepSums sums, CircuitStep? step, double gamma)
    {
        shared ??= new SharedCircuits(run.Tree!, begin.TargetKw, gamma);
        if (step is null)
        {
            var (first, surveyed) = shared.Survey(sums.Choice, sums.Circuits!);
            return plain with { Best = first, Circuits = surveyed };
        }

        var (best, bound, found) = shared.Solve(step, sums.Choice, sums.Circuits!);
        return plain with { LowerBound = Math.Max(plain.LowerBound, bound), Best = best, Circuits = found };
    }
}
