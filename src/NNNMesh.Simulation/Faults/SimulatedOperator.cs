using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Randomness;
using NNNMesh.Simulation.Checks;
using NNNMesh.Simulation.Network;

namespace NNNMesh.Simulation.Faults;

/// <summary>What an operator does: mostly dispatch, and now and then hold a target, cancel, override or release.</summary>
internal sealed class SimulatedOperator(SimulatedMesh mesh, FaultScenario scenario, PromiseChecker checker, SeededRandom random)
{
    private const string Name = "the operator";

    private int requestCount;

    public void Act()
    {
        if (mesh.Dispatcher is not { Coordinator: { } coordinator, IsPaused: false })
        {
            return;
        }

        switch (random.Next(20))
        {
            case 0:
                mesh.Dispatcher.Handle(new CancelAsked(coordinator.Recent.FirstOrDefault()?.Id ?? "", Name));
                break;
            case 1 or 2:
                checker.ReleaseAsked(++requestCount);
                mesh.Dispatcher.Handle(new ReleaseAsked(Name, Origin: requestCount));
                break;
            case 3 or 4:
                var device = scenario.Devices[random.Next(scenario.Devices.Count)];
                var mode = (DeviceMode)random.Next(3);
                mesh.Dispatcher.Handle(new OverrideAsked(device.Id, mode, DurationMs: 1 + random.Next(5000)));
                break;
            case 5 or 6:
                Dispatch(NewRequest() with { HoldMs = 1 + random.Next(40_000), TimeoutMs = 500 + random.Next(8000) });
                break;
            default:
                Dispatch(NewRequest() with
                {
                    Warm = random.Next(8) > 0,
                    DryRun = random.Next(10) == 0,
                    TimeoutMs = 500 + random.Next(8000),
                });
                break;
        }
    }

    public DispatchRequest NewRequest() =>
        new(scenario.DrawTargetKw(random)) { Gamma = scenario.Gamma, Seed = random.NextBits() };

    public AskedDispatch Dispatch(DispatchRequest request)
    {
        var asked = Note(request);
        mesh.Dispatcher.Handle(new DispatchAsked(request, asked));
        return asked;
    }

    /// <summary>Gives a dispatch its place among the operator's requests.</summary>
    public AskedDispatch Note(DispatchRequest request) =>
        new(++requestCount, request, mesh.Scheduler.NowMs + request.EffectiveTimeoutMs);
}
