using Google.Protobuf;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh;
using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Protos.Mapping;
using Wire = NNNMesh.Protos.Mesh.V1;

namespace NNNMesh.Agent.Running;

/// <summary>
/// One dispatch of a toy mesh in memory, which has the runtime compile an agent's code before the first real target comes.
/// It shares nothing with the real agent, and reaches no relay, disk or socket.
/// </summary>
internal sealed class Rehearsal
{
    /// <summary>A smaller agent is often one of many on a gateway, where the memory that this takes matters more.</summary>
    private const int LeastDevices = 1000;

    /// <summary>Enough turns of each loop for the runtime to optimise it.</summary>
    private const int DevicesEach = 2000;
    private const long MostMs = 10_000;

    private readonly Queue<Action> deliveries = new();
    private readonly Dictionary<string, AgentNode> agents = [];
    private readonly Coordinator coordinator = new(new CoordinatorOptions { ExpectedAgents = 2 }, new RecoveredState(), nowMs: 0);
    private DispatchEntry? answer;
    private long nowMs;

    private AgentTime Now => new(nowMs, nowMs);

    public static void StartFor(AgentOptions options)
    {
        if (options.Devices.Count >= LeastDevices)
        {
            new Thread(() => Run()) { IsBackground = true, Name = "Rehearsal" }.Start();
        }
    }

    /// <summary>Null if the dispatch was not answered.</summary>
    public static DispatchEntry? Run() => new Rehearsal().Dispatch(FleetFamily.Homes.Generate(2 * DevicesEach, seed: 1));

    private DispatchEntry? Dispatch(GeneratedFleet fleet)
    {
        foreach (var part in FleetSplit.Split(fleet.Devices, 2))
        {
            var output = new Output(this, part.Name);
            agents[part.Name] = new AgentNode(part.Name, "http://toy", part.Devices, memory: null, bootSeed: 1, output, Now);
            agents[part.Name].Connected(Now);
        }

        Handle(new DispatchAsked(new DispatchRequest(fleet.TargetKw), Origin: null));
        for (; answer is null && nowMs < MostMs; nowMs += MeshTiming.TickMs)
        {
            Handle(new Ticked());
            foreach (var agent in agents.Values)
            {
                agent.Tick(Now);
            }

            while (deliveries.TryDequeue(out var deliver))
            {
                deliver();
            }
        }

        return answer;
    }

    private void Handle(CoordinatorEvent happened)
    {
        foreach (var effect in coordinator.Handle(happened, nowMs))
        {
            switch (effect)
            {
                case SendOrder send:
                    var order = Wire.JoinResponse.Parser.ParseFrom(send.Order.ToWire().ToByteArray()).ToCore()!;
                    deliveries.Enqueue(() => agents[send.Agent].Receive(order, Now));
                    break;
                case WriteHistory:
                    deliveries.Enqueue(() => Handle(new WriteStored()));
                    break;
                case DispatchAnswered answered:
                    answer = answered.Dispatch;
                    break;
            }
        }
    }

    private sealed class Output(Rehearsal toy, string name) : IAgentOutput
    {
        public void Send(Report report)
        {
            _ = report.ToWire().ToByteArray();
            toy.deliveries.Enqueue(() => toy.Handle(new ReportArrived(name, report)));
        }

        public int Send(string peer, NeighbourMessage message)
        {
            var bytes = message.ToWire().ToByteArray();
            toy.deliveries.Enqueue(() => toy.agents[peer].Receive(name, Wire.LinkMessage.Parser.ParseFrom(bytes).ToCore()!, toy.Now));
            return bytes.Length;
        }

        public void SetPeers(IReadOnlyList<Peer> peers)
        {
            foreach (var peer in peers)
            {
                toy.deliveries.Enqueue(() => toy.agents[name].LinkChanged(peer.Name, isUp: true, toy.Now));
            }
        }

        public void Reconnect()
        {
        }

        public void Save()
        {
        }

        public void Switch(IReadOnlyList<SwitchAction> actions)
        {
        }
    }
}
