using System.Collections.Concurrent;
using System.Net.Security;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.Logging;
using NNNMesh.Agent.Needs;
using NNNMesh.Agent.Streams;
using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Files.Chargers;
using NNNMesh.Files.Text;
using NNNMesh.Hosting.Serving;

namespace NNNMesh.Agent.Relays.Ocpp;

/// <summary>Takes over a charger's connection once it has logged in.</summary>
internal interface IChargerOwner
{
    Task ServeAsync(string identity, ChargerEntry entry, ChargerSocket socket, CancellationToken stopping);

    /// <param name="fault">Why nothing listens, or null when it does again.</param>
    ValueTask SetListeningAsync(string? fault);
}

/// <summary>
/// The port that chargers connect to. It is open while any agent of the process has a charger, and passes each to its agent.
/// </summary>
internal sealed class OcppListener(OcppSettings settings)
{
    private const string Protocol = "ocpp1.6";

    /// <summary>Each wrong login waits this long for its answer, which slows guessing.</summary>
    private static readonly TimeSpan RefusalDelay = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan PingEvery = TimeSpan.FromSeconds(30);

    private readonly Lock gate = new();
    private readonly ConcurrentDictionary<string, IChargerOwner> owners = [];
    private readonly LogQuota refusals = new();
    private Redialler? opener;
    private Task closed = Task.CompletedTask;

    /// <summary>Which agent each identity was last checked for.</summary>
    public ConcurrentDictionary<string, string> Claims { get; } = [];

    public void Add(string identity, IChargerOwner owner, ILogger logger)
    {
        lock (gate)
        {
            owners[identity] = owner;
            opener ??= new Redialler("ocpp", reason => logger.CannotListenForChargers(settings.Url, reason))
                .Start((dialler, stopping) => ListenAsync(dialler, logger, stopping));
        }
    }

    /// <summary>After the last charger, the task ends when the port is closed.</summary>
    public Task RemoveAsync(string identity, IChargerOwner owner)
    {
        lock (gate)
        {
            owners.TryRemove(KeyValuePair.Create(identity, owner));
            if (owners.IsEmpty && opener is { } last)
            {
                opener = null;
                closed = Task.Run(() => last.DisposeAsync().AsTask());
            }

            return closed;
        }
    }

    private async Task<string> ListenAsync(Redialler dialler, ILogger logger, CancellationToken stopping)
    {
        var builder = ServiceHost.CreateGuestBuilder();
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => Configure(kestrel, logger));
        await using var server = builder.Build();
        server.UseWebSockets(new WebSocketOptions { KeepAliveInterval = PingEvery });
        server.Run(context => AdmitAsync(context, logger, stopping));
        try
        {
            await server.StartAsync(CancellationToken.None);
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            var reason = error.GetBaseException().Message;
            await TellOwnersAsync($"the agent cannot listen on {settings.Url}: {reason}");
            return reason;
        }

        dialler.Succeed();
        logger.ListeningForChargers(settings.Url);
        await TellOwnersAsync(fault: null);
        await Task.Delay(Timeout.Infinite, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await server.StopAsync(stopping);
        return "";
    }

    private async Task TellOwnersAsync(string? fault)
    {
        foreach (var owner in owners.Values.Distinct())
        {
            await owner.SetListeningAsync(fault);
        }
    }

    private void Configure(KestrelServerOptions kestrel, ILogger logger)
    {
        kestrel.AddServerHeader = false;
        kestrel.Limits.MaxConcurrentConnections = ChargersReader.MaxChargers;
        kestrel.Limits.MaxConcurrentUpgradedConnections = 2 * ChargersReader.MaxChargers;
        kestrel.Limits.KeepAliveTimeout = TimeSpan.FromSeconds(10);
        kestrel.ListenOn(settings.Listen.Address, settings.Listen.Port, listener =>
        {
            listener.Protocols = HttpProtocols.Http1;
            if (settings.Certificate is { } certificate)
            {
                listener.UseHttps(new TlsHandshakeCallbackOptions
                {
                    OnConnection = _ => ValueTask.FromResult(
                        new SslServerAuthenticationOptions
                        {
                            ServerCertificateContext = certificate.Current(logger.ChargerFileRefused),
                        }),
                });
            }
        });
    }

    private async Task AdmitAsync(HttpContext context, ILogger logger, CancellationToken stopping)
    {
        var identity = context.Request.Path.Value!.Split('/')[^1];
        var entry = settings.EntryOf(identity, logger.ChargerFileRefused);
        var owner = owners.GetValueOrDefault(identity);
        if (Refusal(context, owner is not null, identity, entry) is not var (code, reason))
        {
            using var socket = await context.WebSockets.AcceptWebSocketAsync(Protocol);
            await owner!.ServeAsync(identity, entry, new ChargerSocket(socket), stopping);
            return;
        }

        AgentMetrics.RefusedChargers.Add(1);
        lock (gate)
        {
            if (refusals.Take(new AgentTime(Environment.TickCount64, DeviceMs: 0)))
            {
                logger.ChargerRefused(SafeText.Quote(identity), context.Connection.RemoteIpAddress, reason);
            }
        }

        // Some chargers send their password only once they are challenged.
        var hasTried = context.Request.Headers.Authorization.Count > 0;
        await Task.Delay(hasTried ? RefusalDelay : TimeSpan.Zero, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        context.Response.StatusCode = code;
        context.Response.Headers.WWWAuthenticate = code == StatusCodes.Status401Unauthorized ? "Basic realm=\"OCPP\"" : null;
    }

    private (int Code, string Reason)? Refusal(HttpContext context, bool isKnown, string identity, ChargerEntry entry)
    {
        if (!isKnown)
        {
            return (StatusCodes.Status404NotFound, "no device has that topic");
        }

        if (entry.Password is { } password && !ChargerLogin.IsRight(context.Request.Headers.Authorization, identity, password))
        {
            return (StatusCodes.Status401Unauthorized, "its password is wrong or missing");
        }

        // Any web page may open a WebSocket to loopback.
        if (entry.Password is null && (settings.NeedsPasswords || IsFromWebPage(context.Request)))
        {
            return (StatusCodes.Status401Unauthorized, "the chargers file gives it no password");
        }

        return context.WebSockets.IsWebSocketRequest && context.WebSockets.WebSocketRequestedProtocols.Contains(Protocol)
            ? null
            : (StatusCodes.Status400BadRequest, $"it did not ask for a WebSocket with the subprotocol {Protocol}");
    }

    private static bool IsFromWebPage(HttpRequest request) => request.Headers.Origin.Count > 0
        && request.Headers.UserAgent.ToString().StartsWith("Mozilla/", StringComparison.Ordinal);
}
