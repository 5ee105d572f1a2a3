namespace NNNMesh.Core.Mesh;

/// <summary>
/// One life of a dispatcher. Each start stores the next number, so lives are ordered without a clock.
/// Terms of different histories are not ordered: a dispatcher with a new data folder must be able to take the fleet over.
/// </summary>
/// <param name="HistoryId">Drawn when the history is made. It is 0 for a dispatcher that has no terms.</param>
internal readonly record struct Term(ulong HistoryId, long Number)
{
    public bool IsBefore(Term other) => HistoryId == other.HistoryId && Number < other.Number;
}
