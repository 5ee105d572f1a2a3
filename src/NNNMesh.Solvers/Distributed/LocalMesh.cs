using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.History;

namespace NNNMesh.Solvers.Distributed;

/// <summary>
/// The mesh's state machines on one thread, joined by a queue. Nothing fails and no time passes, and the answers are
/// those of the gRPC services.
/// </summary>
internal sealed class LocalMesh
{
    private readonly IReadOnlyList<FleetPart> parts;
    private readonly Dictionary<string, LocalAgent> agents;
    private readonly Coordinator coordinator;
    private readonly Queue<Action> deliveries = new();
    private Action<StageProgress>? progress;
    private DispatchEntry? answer;

    public LocalMesh(IReadOnlyList<Device> fleet, CircuitTree? circuits = null)
    {
        parts = FleetSplit.Split(fleet, circuits: circuits);
        coordinator = new Coordinator(new CoordinatorOptions { ExpectedAgents = parts.Count }, new RecoveredState(), nowMs: 0);
        agents = parts.ToDictionary(part => part.Name, part => new LocalAgent(part, this));
    }

    /// <summary>Runs one dispatch to its end. Its bytes are not counted.</summary>
    /// <param name="stopEarly">Ends the search after the stage in progress, with the best answer so far and the reason TimeLimit.</param>
    /// <exception cref="InputException">The request does not fit the fleet.</exception>
    public DispatchResult Dispatch(DispatchRequest request, Action<StageProgress>? onStage, CancellationToken stopEarly)
    {
        request.Check();
        progress = onStage;
        answer = null;
        Tell(new DispatchAsked(request.InAgentOrder(parts), Origin: null));
        while (answer is null && deliveries.TryDequeue(out var deliver))
        {
            deliver();
            if (stopEarly.IsCancellationRequested)
            {
                Handle(new HurryAsked());
            }
        }

        return answer?.Result ?? throw (answer?.Failure == FailureKind.Invalid
            ? new InputException(answer.Reason)
            : new InvalidOperationException($"The agents came to no decision. {answer?.Reason}"));
    }

    /// <summary>Each device's state in a result, in the fleet's own order.</summary>
    public bool[] StatesOf(DispatchResult result) => FleetSplit.InRowOrder(parts, (part, device) => result.Shares[part].IsOn(device));

    public LocalAgent Agent(string name) => agents[name];

    public void Post(Action delivery) => deliveries.Enqueue(delivery);

    public void Tell(CoordinatorEvent happened) => Post(() => Handle(happened));

    private void Handle(CoordinatorEvent happened)
    {
        foreach (var effect in coordinator.Handle(happened, nowMs: 0))
        {
            switch (effect)
            {
                case SendOrder send:
                    Post(() => agents[send.Agent].Node.Receive(send.Order, default));
                    break;
                case WriteHistory:
                    Tell(new WriteStored());
                    break;
                case StageEnded stage:
                    progress?.Invoke(stage.Progress);
                    break;
                case DispatchAnswered answered:
                    answer = answered.Dispatch;
                    break;
            }
        }
    }
}
