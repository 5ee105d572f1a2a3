using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Randomness;

namespace NNNMesh.Simulation.Network;

/// <summary>Runs the production <see cref="PeerRoutes"/> for one life of an agent. An attempt succeeds or fails at once.</summary>
internal sealed class SimulatedRoutes(SimulatedAgent agent, SimulatedMesh mesh, ulong seed)
{
    private readonly SeededRandom random = new(seed);
    private readonly SortedDictionary<string, (Peer Peer, PeerRoutes Routes)> peers = new(StringComparer.Ordinal);

    /// <summary>The peers whose stream this end made, and by which route.</summary>
    private readonly Dictionary<string, LinkRoute> called = [];

    private long NowMs => mesh.Scheduler.NowMs;

    public void Assign(IReadOnlyList<Peer> assigned)
    {
        peers.Keys.Except(assigned.Select(peer => peer.Name)).ToList().ForEach(name => peers.Remove(name));
        foreach (var peer in assigned)
        {
            var routes = RoutesTo(peer.Name) ?? new PeerRoutes(PeerRoutes.SortsFirst(agent.Name, peer.Name), random, NowMs);
            routes.Detours = peer.Detours;
            peers[peer.Name] = (peer, routes);
        }
    }

    public bool Admits(string peer, LinkRoute route) => RoutesTo(peer)?.Admits(route) == true;

    public void Opened(string peer, LinkRoute route) => RoutesTo(peer)?.Opened(route);

    public void Closed(string peer)
    {
        RoutesTo(peer)?.Closed(NowMs);
        if (called.Remove(peer, out var route))
        {
            RoutesTo(peer)?.AttemptEnded(route, NowMs);
        }
    }

    /// <param name="tryLink">Makes the stream at both ends, if it can.</param>
    public void Advance(Func<Peer, LinkRoute, bool> tryLink)
    {
        foreach (var (peer, routes) in peers.Values.ToList())
        {
            while (routes.TakeDue(canCarry: agent.Dispatcher is not null, NowMs) is { } route)
            {
                if (tryLink(peer, route))
                {
                    called[peer.Name] = route;
                }
                else
                {
                    routes.AttemptEnded(route, NowMs);
                }
            }
        }
    }

    private PeerRoutes? RoutesTo(string peer) => peers.TryGetValue(peer, out var found) ? found.Routes : null;
}
