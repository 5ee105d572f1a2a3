namespace NNNMesh.Core.Mesh.Dispatching;

internal enum StageKind
{
    Survey,
    Anneal,
    Polish,
}

/// <summary>Where a dispatch stands after a sweep.</summary>
/// <param name="Stage">From 0, the survey. It starts again with each attempt.</param>
/// <param name="Temperature">In cost units; 0 outside annealing.</param>
/// <param name="MismatchKw">That of the best choice so far, whose cost is <paramref name="Cost"/>.</param>
internal sealed record StageProgress(
    int Attempt,
    int Stage,
    StageKind Kind,
    int Rounds,
    double Temperature,
    double Price,
    double MismatchKw,
    double Cost,
    double LowerBound);
