using System.Net;
using NNNMesh.Files.Formats;
using NNNMesh.Files.Text;

namespace NNNMesh.OpenAdr.Vtn;

/// <summary>Signs in with OAuth's client credentials, and keeps the token while it lasts.</summary>
internal sealed class TokenSource(VtnHttp http, VenSettings settings, TimeProvider time) : IDisposable
{
    private const double UsedShareOfLife = 0.9;
    private const int MaxTokenLength = 16_384;

    private readonly SemaphoreSlim turn = new(1);
    private (string Text, long GotAt, double LifeSeconds)? token;

    /// <summary>Null without credentials.</summary>
    /// <param name="refused">One that the server has just refused.</param>
    public async Task<string?> GetAsync(string? refused, CancellationToken stopping)
    {
        if (settings.ClientId is null)
        {
            return null;
        }

        await turn.WaitAsync(stopping);
        try
        {
            if (token is not var (text, gotAt, lifeSeconds)
                || text == refused
                || time.GetElapsedTime(gotAt).TotalSeconds >= lifeSeconds)
            {
                token = await SignInAsync(settings.TokenUrl ?? await FindUrlAsync(stopping), stopping);
            }

            return token!.Value.Text;
        }
        finally
        {
            turn.Release();
        }
    }

    public void Dispose() => turn.Dispose();

    /// <summary>The credentials go in the body alone, since some servers refuse them in two places.</summary>
    private async Task<(string, long, double)> SignInAsync(Uri url, CancellationToken stopping)
    {
        KeyValuePair<string, string?>[] fields =
        [
            new("grant_type", "client_credentials"),
            new("client_id", settings.ClientId),
            new("client_secret", settings.Secret),
            new("scope", settings.Scope),
        ];
        using var request = new HttpRequestMessage(HttpMethod.Post, url);
        request.Content = new FormUrlEncodedContent(fields.Where(field => field.Value is not null)!);
        var gotAt = time.GetTimestamp();
        var reply = await http.SendAsync(request, settings.Secret, stopping);
        var isBearer = reply.Field("token_type").Text()?.Equals("Bearer", StringComparison.OrdinalIgnoreCase) ?? true;
        return reply.Field("access_token").Text() is { Length: > 0 and <= MaxTokenLength } text && isBearer && IsPrintable(text)
            ? (text, gotAt, UsedShareOfLife * reply.Field("expires_in").Number() ?? double.PositiveInfinity)
            : throw new VtnException($"{url.GetLeftPart(UriPartial.Path)} gave no bearer token.");

        static bool IsPrintable(string text) => !text.AsSpan().ContainsAnyExceptInRange('!', '~');
    }

    private async Task<Uri> FindUrlAsync(CancellationToken stopping)
    {
        var usual = new Uri(settings.Vtn, "auth/token");
        try
        {
            using var request = new HttpRequestMessage(HttpMethod.Get, new Uri(settings.Vtn, "auth/server"));
            var named = settings.Protocol == Protocol.V30
                ? null
                : (await http.SendAsync(request, null, stopping)).Field("tokenURL").Text();
            return named is null ? usual
                : Uri.TryCreate(settings.Vtn, named, out var url)
                    && VenSettings.IsSafe(url)
                    && (settings.Vtn.IsLoopback || !url.IsLoopback) ? url
                : throw new VtnException(
                    $"The server names {SafeText.Quote(named)} for signing in, where no secret is sent. Set --token-url.");
        }
        catch (VtnException error) when (error.Status is HttpStatusCode.NotFound or HttpStatusCode.NotImplemented)
        {
            return usual;
        }
    }
}
