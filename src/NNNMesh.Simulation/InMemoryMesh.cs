using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.Graphs;
using NNNMesh.Simulation.Network;

namespace NNNMesh.Simulation;

/// <summary>A faultless mesh in memory. It runs the same state machines as the gRPC services, and gives the same answers.</summary>
internal sealed class InMemoryMesh
{
    private const long StartLimitMs = 60_000;

    private readonly IReadOnlyList<FleetPart> shares;
    private DispatchResult? result;
    private DispatchFailure? failure;

    /// <param name="hostCount">Null splits the fleet as the embedded mesh does.</param>
    /// <param name="linkDelayMs">The one-way delay of every link, in simulated time.</param>
    public InMemoryMesh(IReadOnlyList<Device> fleet, int? hostCount = null, Topology? topology = null, long linkDelayMs = 0, IMeshObserver? observer = null)
    {
        shares = FleetSplit.Split(fleet, hostCount);
        Network = new SimulatedMesh(shares, new CoordinatorOptions(FirstEpoch: 1) { Topology = topology ?? Topology.Auto, ExpectedAgents = shares.Count })
        {
            DelayMs = (_, _) => linkDelayMs,
            Observer = observer,
        };
        Network.Dispatcher.Answered += answer => result = answer;
        Network.Dispatcher.Refused += refusal => failure = refusal;
        foreach (var process in Network.Processes)
        {
            process.Start();
        }

        while (!Coordinator.View(NowMs).IsReady && NowMs < StartLimitMs)
        {
            Wait(500);
        }
    }

    public SimulatedMesh Network { get; }

    public Coordinator Coordinator => Network.Dispatcher.Coordinator!;

    public long NowMs => Network.Scheduler.NowMs;

    /// <summary>Lets simulated time pass.</summary>
    public void Wait(long durationMs) => Network.Scheduler.RunUntil(() => false, NowMs + durationMs);

    /// <summary>Runs one dispatch to its end. Its bytes are not counted, and its seconds are simulated.</summary>
    /// <param name="stopEarly">Ends the search after the stage in progress, with the best answer so far and the reason TimeLimit.</param>
    /// <exception cref="InputException">The request does not fit the fleet.</exception>
    public DispatchResult Dispatch(DispatchRequest request, Action<StageProgress>? progress = null, CancellationToken stopEarly = default)
    {
        (result, failure) = (null, null);
        request = Reordered(request);
        Network.Dispatcher.Progress += progress;
        try
        {
            Coordinator.Submit(request, NowMs);
            var limitMs = NowMs + request.EffectiveTimeoutMs;
            Network.Scheduler.RunUntil(() => Coordinator.IsIdle || stopEarly.IsCancellationRequested, limitMs);
            Coordinator.Hurry();
            Network.Scheduler.RunUntil(() => Coordinator.IsIdle, limitMs);
        }
        finally
        {
            Network.Dispatcher.Progress -= progress;
            Network.Dispatcher.History.Clear();
        }

        return result ?? throw (failure?.Kind == FailureKind.Invalid ? new InputException(failure.Message) : new InvalidOperationException(failure?.Message));
    }

    /// <summary>Each device's state in a result, in the fleet's own order.</summary>
    public bool[] StatesOf(DispatchResult dispatch)
    {
        var on = new bool[shares.Sum(share => share.Rows.Count)];
        foreach (var (share, host) in shares.Zip(dispatch.Hosts))
        {
            foreach (var (index, row) in share.Rows.Index())
            {
                on[row] = host.On[index];
            }
        }

        return on;
    }

    private DispatchRequest Reordered(DispatchRequest request) =>
        request with { Annealing = request.Annealing with { Curvatures = FleetSplit.InAgentOrder(request.Annealing.Curvatures, shares) } };
}
