using System.Security.Cryptography;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Net.Http.Headers;

namespace NNNMesh.Dispatcher.WebConsole;

/// <summary>Serves the page from the assembly. The files in Assets are built from console/, and hold no figure of the fleet.</summary>
internal static class PageFiles
{
    private static readonly (string Route, string Name, string ContentType)[] Files =
    [
        ("/", "index.html", "text/html; charset=utf-8"),
        ("/console.js", "console.js", "text/javascript; charset=utf-8"),
        ("/console.css", "console.css", "text/css; charset=utf-8"),
        ("/icon.svg", "icon.svg", "image/svg+xml"),
        ("/inter.woff2", "inter.woff2", "font/woff2"),
        ("/licences.txt", "licences.txt", "text/plain; charset=utf-8"),
    ];

    public static void Map(IEndpointRouteBuilder routes)
    {
        foreach (var (route, name, contentType) in Files)
        {
            var file = new Lazy<IResult>(() => Load(name, contentType));
            routes.MapMethods(route, [HttpMethods.Get, HttpMethods.Head], context =>
            {
                // Kept, but checked on every load, so that an upgrade shows at once.
                context.Response.Headers.CacheControl = "no-cache";
                return file.Value.ExecuteAsync(context);
            });
        }
    }

    private static IResult Load(string name, string contentType)
    {
        using var stream = typeof(PageFiles).Assembly.GetManifestResourceStream($"console/{name}")!;
        var contents = new byte[stream.Length];
        stream.ReadExactly(contents);
        return Results.Bytes(contents, contentType, entityTag: new EntityTagHeaderValue($"\"{Convert.ToHexString(SHA256.HashData(contents), 0, 12)}\""));
    }
}
