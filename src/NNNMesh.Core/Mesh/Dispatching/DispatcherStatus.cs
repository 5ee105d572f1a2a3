using NNNMesh.Core.Mesh.History;

namespace NNNMesh.Core.Mesh.Dispatching;

/// <summary>The dispatcher at one moment, apart from its fleet. Reading it never touches the disk.</summary>
/// <param name="OpenCount">The number of dispatches that wait or run.</param>
/// <param name="LastCommanded">The newest dispatch that told devices to switch, which may still be committing.</param>
/// <param name="IsReleased">The fleet was released, and no dispatch has taken it back.</param>
/// <param name="UnderCommand">A dispatch still has a say in some connected agent's devices.</param>
/// <param name="Hold">The target that is being kept, if any.</param>
/// <param name="HistoryFault">Why the history cannot be written, if it cannot.</param>
internal sealed record DispatcherStatus(
    int OpenCount,
    DispatchEntry? LastCommanded,
    bool IsReleased,
    bool UnderCommand,
    HeldTarget? Hold,
    string? HistoryFault);
