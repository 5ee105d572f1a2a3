using System.Net;
using System.Text.RegularExpressions;

namespace NNNMesh.Hosting.Settings;

internal static partial class ServiceAddress
{
    public const int MaxCount = 8;

    /// <summary>The addresses in a list with commas. Null when there are too many.</summary>
    public static string[]? Split(string text) => text.Split(',', StringSplitOptions.TrimEntries) is { Length: <= MaxCount } parts ? parts : null;

    /// <summary>Reads <c>scheme://host:port</c> or <c>host:port</c>. Null when the text is neither.</summary>
    /// <remarks>An IPv4 address may stand in brackets too, so that one manifest can name a pod's address of either family.</remarks>
    public static Uri? Parse(string text, string defaultScheme)
    {
        var whole = text.Contains("://", StringComparison.Ordinal) ? text : $"{defaultScheme}://{text}";
        return Uri.TryCreate(BracketedIPv4().Replace(whole, "$1"), UriKind.Absolute, out var address)
            && address is { Scheme: "http" or "https", PathAndQuery: "/", UserInfo: "", Fragment: "" }
                ? address
                : null;
    }

    /// <summary>The interface that an address to listen on names. Null for a host name other than localhost.</summary>
    public static IPAddress? Interface(Uri address) =>
        address.Host == "localhost" ? IPAddress.Loopback : IPAddress.TryParse(address.DnsSafeHost, out var parsed) ? parsed : null;

    [GeneratedRegex(@"(?<=://)\[([0-9.]+)\]")]
    private static partial Regex BracketedIPv4();
}
