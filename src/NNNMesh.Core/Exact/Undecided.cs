using System.Runtime.CompilerServices;

namespace NNNMesh.Core.Exact;

/// <summary>What the flips not yet decided can still do for a state.</summary>
/// <param name="Raising">Those that raise the power.</param>
/// <param name="Lowering">Those that lower it.</param>
/// <param name="StepKw">Their <see cref="PowerLattice"/> step.</param>
/// <param name="Floor">The penalty that no answer avoids.</param>
/// <param name="Step">How many flips have been decided.</param>
internal readonly record struct Undecided(CompletionTree Raising, CompletionTree Lowering, double StepKw, double Floor, int Step)
{
    /// <summary>The nearest power that the flips can add up to.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Snap(double powerKw) => StepKw is PowerLattice.None or PowerLattice.Empty ? powerKw : StepKw * Math.Round(powerKw / StepKw);
}
