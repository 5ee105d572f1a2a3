using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;

namespace NNNMesh.Client.Transport;

/// <summary>One handshake, whose other end must hold one of the roles, and the name when one is given.</summary>
/// <remarks>A failure is an <see cref="IOException"/>, which reaches a gRPC caller as UNAVAILABLE.</remarks>
internal sealed class MutualTls(CertificateSet certificates, Role[] roles, string? name)
{
    private string? fault;

    public Task<Stream> CallAsync(Stream plain, string host, CancellationToken cancellation)
    {
        var options = new SslClientAuthenticationOptions
        {
            TargetHost = host,
            ApplicationProtocols = [SslApplicationProtocol.Http2],
            ClientCertificateContext = certificates.Context,
            CertificateChainPolicy = certificates.TrustPolicy(),
            AllowTlsResume = false,
            RemoteCertificateValidationCallback = (_, _, chain, _) => Admits(chain),
        };
        return SecureAsync(plain, "server", secured => secured.AuthenticateAsClientAsync(options, cancellation));
    }

    public Task<Stream> AnswerAsync(Stream plain, CancellationToken cancellation)
    {
        var options = new SslServerAuthenticationOptions
        {
            ApplicationProtocols = [SslApplicationProtocol.Http2],
            ServerCertificateContext = certificates.Context,
            ClientCertificateRequired = true,
            CertificateChainPolicy = certificates.TrustPolicy(),
            AllowTlsResume = false,
            RemoteCertificateValidationCallback = (_, _, chain, _) => Admits(chain),
        };
        return SecureAsync(plain, "caller", secured => secured.AuthenticateAsServerAsync(options, cancellation));
    }

    private bool Admits(X509Chain? chain)
    {
        fault = PeerVerdict.Of(chain).FaultUnless(roles, name);
        return fault is null;
    }

    private async Task<Stream> SecureAsync(Stream plain, string otherEnd, Func<SslStream, Task> shakeHands)
    {
        var secured = new SslStream(plain);
        try
        {
            await shakeHands(secured);
            return secured;
        }
        catch (AuthenticationException error)
        {
            await secured.DisposeAsync();
            throw new IOException(fault is null
                ? $"The TLS handshake failed. Does the {otherEnd} use certificates? {error.Message}"
                : $"The {otherEnd}'s certificate {fault}.");
        }
    }
}
