using System.Text.RegularExpressions;

namespace NNNMesh.Hosting.Settings;

internal static partial class Secrets
{
    /// <summary>An error may quote a URL that was given in the wrong place, and must not show the password in it.</summary>
    public static string Hidden(string message) => Password().Replace(message, "***");

    [GeneratedRegex(@"(?<=://[^/\s:@]*:)\S+(?=@)|(?<=[?&]password=)[^&\s']+")]
    private static partial Regex Password();
}
