using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.History;

namespace NNNMesh.Simulation.Checks;

/// <summary>What really became of one dispatch, as the checkers saw it from outside.</summary>
/// <param name="Number">Counts the operator's dispatches and releases together, which orders them.</param>
internal sealed record AskedDispatch(int Number, DispatchRequest Request, long DeadlineMs)
{
    /// <summary>The dispatcher made it by itself, to keep a target.</summary>
    public bool KeepsHold { get; init; }

    /// <summary>The deadline, put off for as long as the dispatcher itself was paused. Null once its caller has no more to expect.</summary>
    public long? AnswerByMs { get; set; } = DeadlineMs;

    public long EndedAtMs { get; set; }

    public DispatchEntry? Answer { get; set; }

    /// <summary>The agents that saved its commit.</summary>
    public HashSet<string> AppliedBy { get; } = [];
}
