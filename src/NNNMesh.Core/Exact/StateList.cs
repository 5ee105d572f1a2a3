namespace NNNMesh.Core.Exact;

/// <summary>A choice for the flips decided so far: the mismatch it leaves, what its flips cost, and its <see cref="Trail"/> entry.</summary>
internal record struct State(double MismatchKw, double Cost, int Entry);

/// <summary>States in rising order of mismatch.</summary>
internal sealed class StateList
{
    public State[] Items { get; private set; } = new State[32];

    public int Count { get; set; }

    public Span<State> States => Items.AsSpan(0, Count);

    /// <summary>Empties the list, and makes room for <paramref name="needed"/> states.</summary>
    public void Clear(int needed, int width)
    {
        Count = 0;
        if (Items.Length < needed)
        {
            Items = GC.AllocateUninitializedArray<State>(Math.Min(2 * needed, width));
        }
    }
}
