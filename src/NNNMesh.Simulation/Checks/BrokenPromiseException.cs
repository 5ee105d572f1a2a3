using System.Diagnostics.CodeAnalysis;

namespace NNNMesh.Simulation.Checks;

/// <summary>The promises of docs/faults.md, by their numbers there.</summary>
internal enum Promise
{
    EndsByDeadline = 1,
    SwitchesOnlyOnCommit,
    KeepsHistory,
    FallsBack,
    Heals,
    KeepsMinimumTimes,
    TellsTruePower,
    KeepsHeldTarget,
    Converges,
    KeepsCircuits,
    MeetsNeeds,
    HoldsAlone,
    HasOneLeader,
}

internal sealed class BrokenPromiseException(Promise promise, string message) : Exception(message)
{
    public Promise Promise => promise;

    [DoesNotReturn]
    public static void Throw(Promise promise, string message) => throw new BrokenPromiseException(promise, message);
}
