namespace NNNMesh.Core.Circuits;

/// <summary>What a search may spend. Once it is spent, each node settles for the first answer that keeps its limits.</summary>
internal sealed class SearchBudget(long maxWork, long maxTrailLength, CancellationToken cancellation = default)
{
    /// <summary>The number of states that were visited.</summary>
    public long Work { get; set; }

    /// <summary>An earlier pass has found one, so a spent pass may simply be given up.</summary>
    public bool HasAnswer { get; set; }

    public bool IsOutOfMemory { get; private set; }

    public bool IsCancelled => cancellation.IsCancellationRequested;

    public bool IsSpent => Work >= maxWork || IsOutOfMemory || IsCancelled;

    public void NoteTrail(int length) => IsOutOfMemory |= length >= maxTrailLength;
}
