using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Core.Mesh.Dispatching;

/// <summary>What a <see cref="Coordinator"/> asks of its host. No method may call back into it.</summary>
internal interface ICoordinatorOutput
{
    /// <summary>Sends on the agent's present stream, if it has one.</summary>
    void Send(string agent, Order order);

    /// <summary>End the agent's stream once what is queued has been sent, and pass on nothing more from it.</summary>
    void Disconnect(string agent);

    /// <summary>An agent was taken in. Store it in the roster, and reconcile the dispatch that it last applied.</summary>
    void Registered(Hello hello);

    /// <summary>An agent was refused, lost or isolated. The reason is a phrase for operators, such as "stopped answering".</summary>
    void Excluded(string agent, string reason);

    void Progressed(DispatchRequest request, StageProgress progress);

    /// <summary>Store the decision durably; the commit goes out only after this. Returns null, or why it could not be stored.</summary>
    string? Record(DispatchResult decision);

    /// <summary>Every submitted dispatch ends with exactly one call of this or of <see cref="Failed"/>.</summary>
    void Finished(DispatchResult result);

    void Failed(DispatchFailure failure);
}
