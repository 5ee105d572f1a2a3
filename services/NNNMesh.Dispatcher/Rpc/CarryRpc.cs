using Grpc.Core;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Input;
using NNNMesh.Dispatcher.Agents;
using NNNMesh.Dispatcher.Dispatching;
using NNNMesh.Hosting.Serving;
using NNNMesh.Protos.Mesh.V1;

namespace NNNMesh.Dispatcher.Rpc;

/// <summary>An agent's stream of parcels. Its first message names the agent, and it can never send as another.</summary>
internal sealed class CarryRpc(LoopInbox loop) : CarryService.CarryServiceBase
{
    public override async Task Carry(
        IAsyncStreamReader<CarryRequest> requestStream, IServerStreamWriter<CarryResponse> responseStream, ServerCallContext context)
    {
        try
        {
            await ServeAsync(requestStream, responseStream, context);
        }
        catch (Exception error) when (error is IOException or InvalidOperationException or OperationCanceledException)
        {
            // Agents vanish all the time, and the loop has logged that.
        }
    }

    private static async Task ReadAllAsync(
        IAsyncStreamReader<CarryRequest> requests, Switchboard switchboard, string agent, ParcelQueue queue)
    {
        do
        {
            foreach (var parcel in requests.Current.Parcels)
            {
                DispatchMetrics.Carried(parcel.Data.Length);
                await switchboard.PassAsync(agent, queue, parcel);
            }
        }
        while (await requests.MoveNext(CancellationToken.None));
    }

    private async Task ServeAsync(
        IAsyncStreamReader<CarryRequest> requests, IServerStreamWriter<CarryResponse> responses, ServerCallContext context)
    {
        if (!await requests.MoveNext(context.CancellationToken) || requests.Current.Agent is not { Length: > 0 } agent)
        {
            throw new InputException("A stream of parcels must begin with the agent's name.", "agent");
        }

        context.RequireCaller(Role.Agent, agent);
        var switchboard = await loop.RunAsync(host => host.Switchboard, context.CancellationToken);
        var queue = switchboard.Attach(agent);
        using var stopping = context.CancellationToken.Register(queue.Close);
        var reading = ReadAllAsync(requests, switchboard, agent, queue);
        var writing = queue.WriteAllAsync(parcels => responses.WriteAsync(new CarryResponse { Parcels = { parcels } }));
        await Task.WhenAny(reading, writing, queue.Closed);

        // Neither may outlive the call, and the agent may have stopped reading.
        switchboard.Detach(agent, queue);
        context.GetHttpContext().Abort();
        await Task.WhenAll(reading, writing);
    }
}
