using System.Diagnostics.CodeAnalysis;

namespace NNNMesh.Simulation.Faults;

/// <summary>The promises of docs/faults.md, by their numbers there.</summary>
internal enum Promise
{
    EndsByDeadline = 1,
    SwitchesOnlyOnCommit,
    KeepsHistory,
    FallsBack,
    Heals,
    KeepsMinimumTimes,
}

internal sealed class BrokenPromiseException(Promise promise, string message) : Exception(message)
{
    public Promise Promise => promise;

    [DoesNotReturn]
    public static void Throw(Promise promise, string message) => throw new BrokenPromiseException(promise, message);
}
