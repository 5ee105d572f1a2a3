using System.Collections.Concurrent;
using Grpc.Core;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Mesh.Graphs;
using NNNMesh.Protos.Mesh.V1;

namespace NNNMesh.Agent.Streams.Carrying;

/// <summary>One stream to the dispatcher, with at most one tunnel to each peer. They all end with it.</summary>
internal sealed class CarrierStream(Func<Tunnel, Task> answer)
{
    /// <summary>The peers of two graphs, since the last one's tunnels may still be closing.</summary>
    private const int MaxTunnels = 2 * Topology.MaxPeers;

    private readonly ConcurrentDictionary<string, Tunnel> tunnels = [];
    private readonly ParcelQueue outgoing = new();

    public bool IsOver => outgoing.Closed.IsCompleted;

    public void Close()
    {
        outgoing.Close();
        foreach (var tunnel in tunnels.Values)
        {
            tunnel.Close();
        }
    }

    public Tunnel Call(string peer)
    {
        var tunnel = Add(peer, Random.Shared.NextInt64(1, int.MaxValue));
        _ = outgoing.SendAsync(new Parcel { Peer = peer, Tunnel = tunnel.Number, Opens = true }).AsTask();
        if (IsOver)
        {
            tunnel.Close();
        }

        return tunnel;
    }

    public async Task RunAsync(CarryService.CarryServiceClient client, string agent)
    {
        try
        {
            using var call = client.Carry(cancellationToken: CancellationToken.None);
            await call.RequestStream.WriteAsync(new CarryRequest { Agent = agent });
            var writing = outgoing.WriteAllAsync(parcels => call.RequestStream.WriteAsync(new CarryRequest { Parcels = { parcels } }));
            await Task.WhenAny(writing, ReadAsync(call.ResponseStream), outgoing.Closed);
        }
        catch (Exception error) when (error is RpcException or IOException or InvalidOperationException)
        {
            // The control stream shares the connection, and tells what is wrong with it.
        }
        finally
        {
            Close();
        }
    }

    private async Task ReadAsync(IAsyncStreamReader<CarryResponse> responses)
    {
        while (await responses.MoveNext(CancellationToken.None))
        {
            foreach (var parcel in responses.Current.Parcels)
            {
                await TakeAsync(parcel);
            }
        }
    }

    private ValueTask TakeAsync(Parcel parcel)
    {
        if (parcel.Opens && tunnels.Count < MaxTunnels)
        {
            var opened = Add(parcel.Peer, parcel.Tunnel);
            _ = Task.Run(() => answer(opened));
        }

        var tunnel = tunnels.GetValueOrDefault(parcel.Peer);
        var isKnown = tunnel is not null && (parcel.Tunnel == tunnel.Number || parcel.Tunnel == 0);
        if (!parcel.Closes)
        {
            return isKnown ? tunnel!.ReceiveAsync(parcel.Data.Memory) : outgoing.SendAsync(ParcelQueue.EndOf(parcel.Peer, parcel.Tunnel));
        }

        (isKnown ? tunnel : null)?.Close();
        return ValueTask.CompletedTask;
    }

    private Tunnel Add(string peer, long number)
    {
        tunnels.GetValueOrDefault(peer)?.Close();
        return tunnels[peer] = new Tunnel(peer, number, outgoing, closed => tunnels.TryRemove(KeyValuePair.Create(peer, closed)));
    }
}
