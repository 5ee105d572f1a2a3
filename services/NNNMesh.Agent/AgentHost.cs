using System.Net;
using Grpc.AspNetCore.Server;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using NNNMesh.Agent.Circuits;
using NNNMesh.Agent.Fleet;
using NNNMesh.Agent.Needs;
using NNNMesh.Agent.Relays;
using NNNMesh.Agent.Running;
using NNNMesh.Agent.State;
using NNNMesh.Agent.Streams;
using NNNMesh.Agent.Streams.Carrying;
using NNNMesh.Client.Transport;
using NNNMesh.Hosting.Serving;
using NNNMesh.Hosting.Settings;
using NNNMesh.Protos.Mapping;

namespace NNNMesh.Agent;

/// <summary>Puts an agent together.</summary>
internal static class AgentHost
{
    /// <summary>
    /// Throws an InputException for a relay that cannot be driven, a meter or a sensor that cannot be heard,
    /// and a data folder that is damaged or in use.
    /// </summary>
    public static WebApplication Build(HostSettings host, AgentOptions options)
    {
        RelayDrivers.Check(options.Devices, options);
        CircuitMeters.Check(options.Circuits, options);
        StoreSensors.Check(options.Needs, options);
        var builder = ServiceHost.CreateBuilder(host);

        // An agent has few connections, so each may keep a buffer, which saves a system call for every message.
        builder.Services.Configure<SocketTransportOptions>(sockets => sockets.WaitForDataBeforeAllocatingBuffer = false);
        builder.Services.Configure<GrpcServiceOptions<LinkRpc>>(
            link => link.MaxReceiveMessageSize = MeshLinkMapping.MaxMessageBytes);
        builder.Services
            .AddSingleton(new ChannelFactory(host.Credentials) { MaxMessageBytes = MeshLinkMapping.MaxMessageBytes })
            .AddSingleton(options)
            .AddSingleton(services => services.GetRequiredService<ILoggerFactory>().CreateLogger("NNNMesh.Agent"))
            .AddSingleton(_ => new StateFile(options.DataFolder))
            .AddSingleton<AgentClock>()
            .AddSingleton<Mailbox>()
            .AddSingleton<AmendedFleet>()
            .AddSingleton<RelayDrivers>()
            .AddSingleton<CircuitMeters>()
            .AddSingleton<MeterWatch>()
            .AddSingleton<OverloadAlarm>()
            .AddSingleton<StoreSensors>()
            .AddSingleton<NeedWatch>()
            .AddSingleton<Carrier>()
            .AddSingleton<PeerCaller>()
            .AddSingleton<PeerAnswerer>()
            .AddSingleton<PeerLinks>()
            .AddSingleton<DispatchSpan>()
            .AddSingleton<DispatcherConnection>()
            .AddSingleton<FleetWatcher>()
            .AddSingleton<AgentOutput>()
            .AddHostedService<AgentLoop>();

        var app = builder.BuildService();
        app.MapGrpcService<LinkRpc>().Allow([Role.Agent]);
        app.MapGrpcService<DeviceRpc>().Allow([Role.Operator]);
        try
        {
            app.Services.GetRequiredService<StateFile>();
            return app;
        }
        catch
        {
            ((IDisposable)app).Dispose();
            throw;
        }
    }

    public static bool IsEveryInterface(Uri address) =>
        ServiceAddress.Interface(address) is { } network
        && (network.Equals(IPAddress.Any) || network.Equals(IPAddress.IPv6Any));
}
