using System.Net;
using Grpc.Core;
using Grpc.Net.Client;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using NNNMesh.Protos.Mesh.V1;

namespace NNNMesh.Services.Tests.Promises;

/// <summary>
/// Stands between an agent and its dispatcher, on loopback. It passes every order on at once.
/// It holds the agent's first acknowledgement, and the reports behind it, until it is told to let go.
/// </summary>
internal sealed class AcknowledgementDelay : ControlService.ControlServiceBase, IAsyncDisposable
{
    private readonly TaskCompletionSource letGo = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly GrpcChannel dispatcher;
    private readonly WebApplication server;

    private AcknowledgementDelay(string dispatcherAddress)
    {
        dispatcher = GrpcChannel.ForAddress(dispatcherAddress);
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(
            kestrel => kestrel.Listen(IPAddress.Loopback, 0, port => port.Protocols = HttpProtocols.Http2));
        builder.Services.AddSingleton(this).AddGrpc();
        server = builder.Build();
        server.MapGrpcService<AcknowledgementDelay>();
    }

    public string Address => server.Urls.Single();

    public static async Task<AcknowledgementDelay> StartAsync(string dispatcherAddress)
    {
        var delay = new AcknowledgementDelay(dispatcherAddress);
        await delay.server.StartAsync();
        return delay;
    }

    public void LetGo() => letGo.TrySetResult();

    public override async Task Join(
        IAsyncStreamReader<JoinRequest> requestStream, IServerStreamWriter<JoinResponse> responseStream, ServerCallContext context)
    {
        var cancellation = context.CancellationToken;
        using var call = new ControlService.ControlServiceClient(dispatcher).Join(cancellationToken: cancellation);
        await await Task.WhenAny(PassReportsAsync(), PassOrdersAsync());

        async Task PassReportsAsync()
        {
            await foreach (var report in requestStream.ReadAllAsync(cancellation))
            {
                if (report.Acknowledgement is not null)
                {
                    await letGo.Task.WaitAsync(cancellation);
                }

                await call.RequestStream.WriteAsync(report, cancellation);
            }
        }

        async Task PassOrdersAsync()
        {
            await foreach (var order in call.ResponseStream.ReadAllAsync(cancellation))
            {
                await responseStream.WriteAsync(order, cancellation);
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        dispatcher.Dispose();
        await server.DisposeAsync();
    }
}
