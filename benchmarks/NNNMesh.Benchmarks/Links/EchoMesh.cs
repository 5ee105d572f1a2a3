using System.Net;
using Grpc.Core;
using Grpc.Net.Client;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using NNNMesh.Protos.Mesh.V1;

namespace NNNMesh.Benchmarks.Links;

/// <summary>Bare gRPC servers that send each message straight back, and a connection with one stream for each link of a mesh.</summary>
internal sealed class EchoMesh : IAsyncDisposable
{
    private readonly List<WebApplication> servers = [];
    private readonly List<(GrpcChannel Channel, AsyncDuplexStreamingCall<LinkMessage, LinkMessage> Call)> links = [];

    public static async Task<EchoMesh> StartAsync(int hostCount, int linkCount)
    {
        var mesh = new EchoMesh();
        while (mesh.servers.Count < hostCount)
        {
            var builder = WebApplication.CreateEmptyBuilder(new());
            builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0, listener => listener.Protocols = HttpProtocols.Http2));
            builder.Services.AddRoutingCore().AddGrpc();
            var server = builder.Build();
            server.MapGrpcService<Echo>();
            await server.StartAsync();
            mesh.servers.Add(server);
        }

        while (mesh.links.Count < linkCount)
        {
            var channel = GrpcChannel.ForAddress(mesh.servers[mesh.links.Count % hostCount].Urls.Single(), new() { HttpHandler = new SocketsHttpHandler { UseProxy = false } });
            mesh.links.Add((channel, new LinkService.LinkServiceClient(channel).Link()));
        }

        return mesh;
    }

    /// <summary>Bounces a round's message on all streams at once. Returns the number of messages, counting both directions.</summary>
    public async Task<long> BounceAsync(int times)
    {
        var message = new LinkMessage { Run = 1, Number = 1, Value = Math.PI };
        await Task.WhenAll(links.Select(async link =>
        {
            for (var i = 0; i < times; i++)
            {
                await link.Call.RequestStream.WriteAsync(message);
                await link.Call.ResponseStream.MoveNext();
            }
        }));
        return 2L * times * links.Count;
    }

    public async ValueTask DisposeAsync()
    {
        links.ForEach(link => link.Channel.Dispose());
        foreach (var server in servers)
        {
            await server.DisposeAsync();
        }
    }

    private sealed class Echo : LinkService.LinkServiceBase
    {
        public override async Task Link(IAsyncStreamReader<LinkMessage> requestStream, IServerStreamWriter<LinkMessage> responseStream, ServerCallContext context)
        {
            while (await requestStream.MoveNext())
            {
                await responseStream.WriteAsync(requestStream.Current);
            }
        }
    }
}
