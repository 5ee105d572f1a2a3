using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.Graphs;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Mesh.Needs;
using NNNMesh.Core.Needs;
using NNNMesh.Simulation.Network;
using NNNMesh.Simulation.Relays;

namespace NNNMesh.Simulation;

/// <summary>A simulated mesh that is started and whole, for tests and benchmarks that script what happens to it.</summary>
internal sealed class InMemoryMesh
{
    private const long StartLimitMs = 60_000;
    private const long StepGapMs = 10;

    private readonly IReadOnlyList<FleetPart> parts;

    /// <param name="agentCount">Null splits the fleet as the embedded mesh does.</param>
    /// <param name="linkDelayMs">The one-way delay of every link, in simulated time.</param>
    /// <param name="clockStepMs">With this the devices' clock stands at 0, and the caller moves it by so much at a time.</param>
    /// <param name="isHidden">Names the agents that cannot be dialled.</param>
    public InMemoryMesh(
        IReadOnlyList<Device> fleet,
        int? agentCount = null,
        Topology? topology = null,
        long linkDelayMs = 0,
        IMeshObserver? observer = null,
        Func<IReadOnlyList<Device>, ModelDriver>? newDriver = null,
        CircuitTree? circuits = null,
        NeedTable? needs = null,
        long? clockStepMs = null,
        Func<string, bool>? isHidden = null)
    {
        parts = FleetSplit.Split(fleet, agentCount, circuits, needs);
        var options = new CoordinatorOptions { Topology = topology ?? Topology.Auto, ExpectedAgents = parts.Count };
        Network = new SimulatedMesh(parts, options) { DelayMs = (_, _) => linkDelayMs, Observer = observer, NewDriver = newDriver };
        Network.NeedSettings = new NeedSettings { ClockStepMs = clockStepMs ?? 0 };
        Network.Hidden = isHidden is null ? null : [.. Network.Agents.Where(agent => isHidden(agent.Name))];
        Network.DeviceClockMs = clockStepMs is null ? null : 0;
        foreach (var process in Network.Processes)
        {
            process.Start();
        }

        while (!View().IsReady && NowMs < StartLimitMs)
        {
            Wait(500);
        }
    }

    public SimulatedMesh Network { get; }

    public long NowMs => Network.Scheduler.NowMs;

    public FleetView View() => Network.Dispatcher.Coordinator!.View(NowMs);

    public DispatcherStatus Status() => Network.Dispatcher.Coordinator!.Status(NowMs);

    public void Tell(CoordinatorEvent happened) => Network.Dispatcher.Handle(happened);

    /// <summary>Lets simulated time pass.</summary>
    public void Wait(long durationMs) => Network.Scheduler.RunUntil(() => false, NowMs + durationMs);

    /// <summary>Dispatches one step of a replayed signal, at which the devices' clock then stands.</summary>
    public DispatchResult Step(long deviceMs, double targetKw)
    {
        Network.DeviceClockMs = deviceMs;
        var result = Dispatch(new DispatchRequest(targetKw) { Warm = true });

        // With no time between them, the reports of all steps would count as one flood.
        Wait(StepGapMs);
        return result;
    }

    /// <summary>Runs one dispatch until its caller is answered, however it ends.</summary>
    /// <param name="stopEarly">Ends the search after the stage in progress, with the best answer so far and the reason TimeLimit.</param>
    public DispatchEntry Ask(
        DispatchRequest request, Action<StageProgress>? progress = null, CancellationToken stopEarly = default)
    {
        request.Check();
        DispatchEntry? answer = null;
        var origin = new object();
        var limitMs = NowMs + request.EffectiveTimeoutMs;
        Network.Dispatcher.CarriedOut += Follow;
        try
        {
            Tell(new DispatchAsked(request.InAgentOrder(parts), origin));
            Network.Scheduler.RunUntil(() => answer is not null || stopEarly.IsCancellationRequested, limitMs);
            Tell(new HurryAsked());
            Network.Scheduler.RunUntil(() => answer is not null, limitMs);
            return answer ?? throw new InvalidOperationException("The dispatch was not answered by its deadline.");
        }
        finally
        {
            Network.Dispatcher.CarriedOut -= Follow;
        }

        void Follow(Effect effect)
        {
            if (effect is StageEnded stage && stage.Dispatch.Origin == origin)
            {
                progress?.Invoke(stage.Progress);
            }
            else if (effect is DispatchAnswered answered && answered.Dispatch.Origin == origin)
            {
                answer = answered.Dispatch;
            }
        }
    }

    /// <summary>Runs one dispatch that must complete. Its bytes are not counted, and its seconds are simulated.</summary>
    /// <exception cref="InputException">The request does not fit the fleet.</exception>
    public DispatchResult Dispatch(
        DispatchRequest request, Action<StageProgress>? progress = null, CancellationToken stopEarly = default)
    {
        var answer = Ask(request, progress, stopEarly);
        return answer.Result
            ?? throw (answer.Failure == FailureKind.Invalid ? new InputException(answer.Reason) : new InvalidOperationException(answer.Reason));
    }

    /// <summary>Each device's state in a result from which no agent is missing, in the fleet's own order.</summary>
    public bool[] StatesOf(DispatchResult result) => FleetSplit.InRowOrder(parts, (part, device) => result.Shares[part].IsOn(device));
}
