using System.Net;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json;
using NNNMesh.Client.Transport;
using NNNMesh.Files.Formats;
using NNNMesh.Files.Text;

namespace NNNMesh.OpenAdr.Vtn;

/// <summary>The server could not be reached, or gave no usable answer. The message is a sentence, and holds no secret.</summary>
internal sealed class VtnException(string message, HttpStatusCode? status = null) : Exception(message)
{
    public HttpStatusCode? Status => status;
}

/// <summary>One request and its JSON. It follows no redirect, which could take a secret elsewhere, and repeats nothing.</summary>
internal sealed class VtnHttp : IDisposable
{
    private const int MaxReplyBytes = 16 << 20;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private readonly HttpClient client;

    public VtnHttp(VenSettings settings)
    {
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseCookies = false,
            UseProxy = !settings.Vtn.IsLoopback,
            ActivityHeadersPropagator = null,
            PooledConnectionLifetime = TimeSpan.FromMinutes(10),
        };
        if (settings.Authorities is { } authorities)
        {
            var policy =
                new X509ChainPolicy { TrustMode = X509ChainTrustMode.CustomRootTrust, RevocationMode = X509RevocationMode.NoCheck };
            policy.CustomTrustStore.AddRange(authorities);
            handler.SslOptions.CertificateChainPolicy = policy;
        }

        client = new HttpClient(handler) { Timeout = Patience, MaxResponseContentBufferSize = MaxReplyBytes };
        client.DefaultRequestHeaders.Accept.ParseAdd("application/json");
        client.DefaultRequestHeaders.UserAgent.ParseAdd($"{Telemetry.Name}/{Telemetry.Version}");
    }

    /// <summary>Null for a success whose body is no JSON.</summary>
    /// <param name="secret">What the request holds that an error might repeat.</param>
    public async Task<JsonElement?> SendAsync(HttpRequestMessage request, string? secret, CancellationToken stopping)
    {
        var what = $"{request.Method} {request.RequestUri!.GetLeftPart(UriPartial.Path)}";
        try
        {
            using var response = await client.SendAsync(request, stopping);
            var json = PeerJson.Parse(await response.Content.ReadAsByteArrayAsync(stopping));
            if (response.IsSuccessStatusCode)
            {
                return json;
            }

            var detail = (json.Field("detail") ?? json.Field("error") ?? json.Field("title")).Text();
            detail = secret is null ? detail : detail?.Replace(secret, "***").Replace(WebUtility.UrlEncode(secret), "***");
            var words = detail is null ? "" : $": {SafeText.Quote(detail)}";
            throw new VtnException($"{what} gave {(int)response.StatusCode} {response.StatusCode}{words}.", response.StatusCode);
        }
        catch (Exception error) when (error is HttpRequestException or OperationCanceledException && !stopping.IsCancellationRequested)
        {
            var reason = error is HttpRequestException ? error.GetBaseException().Message : $"No answer in {Patience.TotalSeconds} s";
            throw new VtnException($"{what} failed. {SafeText.ForTerminal(reason).TrimEnd('.')}.");
        }
    }

    public void Dispose() => client.Dispose();
}
