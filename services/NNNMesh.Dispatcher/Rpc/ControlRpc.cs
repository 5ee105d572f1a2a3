using Grpc.Core;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Dispatcher.Agents;
using NNNMesh.Dispatcher.Dispatching;
using NNNMesh.Hosting.Serving;
using NNNMesh.Protos.Mapping;
using NNNMesh.Protos.Mesh.V1;
using Hello = NNNMesh.Core.Mesh.Messages.Hello;

namespace NNNMesh.Dispatcher.Rpc;

/// <summary>An agent's control stream. Its first hello names the agent, and it can never speak as another.</summary>
internal sealed class ControlRpc(LoopInbox loop) : ControlService.ControlServiceBase
{
    /// <summary>How long the last orders, such as a refusal, may take to leave.</summary>
    private static readonly TimeSpan Farewell = TimeSpan.FromSeconds(2);

    public override async Task Join(IAsyncStreamReader<JoinRequest> requestStream, IServerStreamWriter<JoinResponse> responseStream, ServerCallContext context)
    {
        try
        {
            await ServeAsync(requestStream, responseStream, context);
        }
        catch (Exception error) when (error is IOException || (error is InvalidOperationException && context.CancellationToken.IsCancellationRequested))
        {
            // Agents vanish all the time, and the loop has logged that.
        }
    }

    private async Task ServeAsync(IAsyncStreamReader<JoinRequest> requests, IServerStreamWriter<JoinResponse> responses, ServerCallContext context)
    {
        using var stopReading = CancellationTokenSource.CreateLinkedTokenSource(context.CancellationToken);
        using var stopWriting = CancellationTokenSource.CreateLinkedTokenSource(context.CancellationToken);
        await using var reports = requests.ReadReportsAsync(stopReading.Token).GetAsyncEnumerator(CancellationToken.None);
        if (!await reports.MoveNextAsync() || reports.Current is not Hello hello)
        {
            throw new InputException("A control stream must begin with a hello.", "hello");
        }

        context.RequireCaller(Role.Agent, hello.Name);
        var stream = new AgentStream(hello.Name);
        await loop.PostAsync(host => host.Connect(stream, hello));
        var reading = ReadAllAsync(reports, stream);
        var writing = stream.WriteAllAsync(responses, stopWriting.Token);
        await Task.WhenAny(reading, writing, stream.Closed);

        stream.Close();
        stopWriting.CancelAfter(Farewell);
        await loop.PostIfOpenAsync(host => host.Disconnect(stream));
        await writing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await stopReading.CancelAsync();
        try
        {
            await reading;
        }
        catch (OperationCanceledException) when (!context.CancellationToken.IsCancellationRequested)
        {
            // The dispatcher itself ended the stream.
        }
    }

    private async Task ReadAllAsync(IAsyncEnumerator<Report> reports, AgentStream stream)
    {
        while (await reports.MoveNextAsync())
        {
            var report = reports.Current;
            if (report is Hello again && again.Name != stream.Agent)
            {
                throw new RpcException(new Status(StatusCode.PermissionDenied, "An agent cannot change its name on an open stream."));
            }

            await loop.PostAsync(host => host.Receive(stream, report));
        }
    }
}
