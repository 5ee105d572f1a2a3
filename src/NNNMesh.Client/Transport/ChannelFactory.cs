using System.Net.Sockets;
using Grpc.Net.Client;
using NNNMesh.Core.Input;

namespace NNNMesh.Client.Transport;

/// <summary>
/// Makes the channels between services. A channel remembers no address and no failure: a call that finds no connection
/// resolves the name and connects anew, or fails with UNAVAILABLE. Callers pace their retries with <see cref="Backoff"/>.
/// </summary>
internal sealed class ChannelFactory(Credentials? credentials)
{
    public static readonly TimeSpan PingDelay = TimeSpan.FromSeconds(5);
    public static readonly TimeSpan PingTimeout = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan ConnectTimeout = TimeSpan.FromSeconds(10);

    /// <summary>The largest message that a channel takes. The default is gRPC's own.</summary>
    public int MaxMessageBytes { get; init; } = 4 << 20;

    /// <summary>Under mutual TLS the server must hold <paramref name="role"/>, and <paramref name="name"/> when given, whatever its host name.</summary>
    public GrpcChannel Create(Uri address, Role role, string? name = null) => Create(address, [role], name);

    /// <summary>The same for a server that may hold any of several roles.</summary>
    public GrpcChannel Create(Uri address, Role[] roles, string? name = null) =>
        Create(address, cancellation => ConnectAsync(new Leader(address, CancellationToken.None), roles, name, cancellation));

    /// <summary>The caller must dispose of it.</summary>
    public LeaderWatch Watch(IReadOnlyList<Uri> addresses, Role[] roles) => new(addresses, address => Create(address, roles));

    /// <summary>A channel to whichever dispatcher leads. When another takes over, the calls that are under way fail with UNAVAILABLE.</summary>
    /// <param name="ownsWatch">The watch ends with the channel.</param>
    public GrpcChannel Create(LeaderWatch watch, Role[] roles, bool ownsWatch = false) => Create(
        watch.Addresses[0],
        async cancellation => await ConnectAsync(await watch.FindAsync(cancellation), roles, name: null, cancellation),
        ownsWatch ? watch : null);

    private GrpcChannel Create(Uri address, Func<CancellationToken, ValueTask<Stream>> connect, IDisposable? owned = null)
    {
        if ((address.Scheme == Uri.UriSchemeHttps) != (credentials is not null))
        {
            throw new InputException(credentials is null
                ? $"{address} needs a client certificate, which is missing: set --certs."
                : $"{address} is plaintext, but certificates are in use: the address must start with https://.");
        }

        var sockets = new SocketsHttpHandler
        {
            // Connecting here also turns off the channel's own address cache and its back-off of up to two minutes.
            ConnectCallback = (_, cancellation) => connect(cancellation),
            ConnectTimeout = ConnectTimeout,
            KeepAlivePingDelay = PingDelay,
            KeepAlivePingTimeout = PingTimeout,
            EnableMultipleHttp2Connections = true,
            UseProxy = false,
            UseCookies = false,
            AllowAutoRedirect = false,
            ActivityHeadersPropagator = null,
        };
        return GrpcChannel.ForAddress(address, new GrpcChannelOptions
        {
            HttpHandler = new TraceParentHandler(sockets, owned),
            DisposeHttpClient = true,
            MaxReceiveMessageSize = MaxMessageBytes,
        });
    }

    private async ValueTask<Stream> ConnectAsync(Leader server, Role[] roles, string? name, CancellationToken cancellation)
    {
        var host = server.Address.IdnHost;
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, server.Replaced);
        try
        {
            await socket.ConnectAsync(host, server.Address.Port, either.Token);
            var plain = new ServerStream(socket, server.Replaced);
            return credentials is null ? plain : await new MutualTls(credentials.Current, roles, name).CallAsync(plain, host, either.Token);
        }
        catch (Exception error)
        {
            socket.Dispose();
            if (server.Replaced.IsCancellationRequested)
            {
                throw new IOException("Another dispatcher has taken over.", error);
            }

            throw;
        }
    }

    /// <summary>Ends when its server is replaced, as if that had hung up.</summary>
    private sealed class ServerStream : NetworkStream
    {
        private readonly CancellationTokenRegistration ending;

        public ServerStream(Socket socket, CancellationToken replaced)
            : base(socket, ownsSocket: true) => ending = replaced.Register(HangUp);

        protected override void Dispose(bool disposing)
        {
            ending.Unregister();
            base.Dispose(disposing);
        }

        private void HangUp()
        {
            try
            {
                Socket.Shutdown(SocketShutdown.Both);
            }
            catch (Exception error) when (error is SocketException or ObjectDisposedException)
            {
                // It has ended by itself.
            }
        }
    }

    /// <summary>Passes on our own span. The libraries would pass on theirs, which are never exported and so break the trace.</summary>
    private sealed class TraceParentHandler(HttpMessageHandler inner, IDisposable? owned) : DelegatingHandler(inner)
    {
        protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
        {
            if (Telemetry.TraceParent is { Length: > 0 } traceParent)
            {
                request.Headers.TryAddWithoutValidation("traceparent", traceParent);
            }

            return base.SendAsync(request, cancellationToken);
        }

        protected override void Dispose(bool disposing)
        {
            owned?.Dispose();
            base.Dispose(disposing);
        }
    }
}
