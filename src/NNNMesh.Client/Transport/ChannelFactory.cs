using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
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
    public GrpcChannel Create(Uri address, Role[] roles, string? name = null)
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
            ConnectCallback = (_, cancellation) => ConnectAsync(address, roles, name, cancellation),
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
            HttpHandler = new TraceParentHandler(sockets),
            DisposeHttpClient = true,
            MaxReceiveMessageSize = MaxMessageBytes,
        });
    }

    private static async Task<Stream> SecureAsync(Stream plain, string host, CertificateSet certificates, Role[] roles, string? name, CancellationToken cancellation)
    {
        string? fault = null;
        var secured = new SslStream(plain);
        var options = new SslClientAuthenticationOptions
        {
            TargetHost = host,
            ApplicationProtocols = [SslApplicationProtocol.Http2],
            ClientCertificateContext = certificates.Context,
            CertificateChainPolicy = certificates.TrustPolicy(),
            AllowTlsResume = false,
            RemoteCertificateValidationCallback = (_, _, chain, _) => (fault = PeerVerdict.Of(chain).FaultUnless(roles, name)) is null,
        };

        try
        {
            await secured.AuthenticateAsClientAsync(options, cancellation);
            return secured;
        }
        catch (AuthenticationException error)
        {
            await secured.DisposeAsync();

            // An IOException reaches the caller as UNAVAILABLE.
            throw new IOException(fault is null ? $"The TLS handshake failed. Does the server use certificates? {error.Message}" : $"The server's certificate {fault}.");
        }
    }

    private async ValueTask<Stream> ConnectAsync(Uri address, Role[] roles, string? name, CancellationToken cancellation)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(address.IdnHost, address.Port, cancellation);
            var plain = new NetworkStream(socket, ownsSocket: true);
            return credentials is null ? plain : await SecureAsync(plain, address.IdnHost, credentials.Current, roles, name, cancellation);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    /// <summary>Passes on our own span. The libraries would pass on theirs, which are never exported and so break the trace.</summary>
    private sealed class TraceParentHandler(HttpMessageHandler inner) : DelegatingHandler(inner)
    {
        protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
        {
            if (Telemetry.TraceParent is { Length: > 0 } traceParent)
            {
                request.Headers.TryAddWithoutValidation("traceparent", traceParent);
            }

            return base.SendAsync(request, cancellationToken);
        }
    }
}
