using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace NNNMesh.Hosting.Settings;

/// <summary>Settings that name a file. Each gives null when it is not set, or when it is refused.</summary>
internal static class SettingFiles
{
    /// <summary>A secret, without the end of its line.</summary>
    public static string? FileText(this SettingValues values, Setting setting) =>
        Read(values, setting, path => File.ReadAllText(path).TrimEnd('\r', '\n'));

    public static X509Certificate2Collection? Authorities(this SettingValues values, Setting setting) => Read(values, setting, path =>
    {
        var authorities = new X509Certificate2Collection();
        authorities.ImportFromPemFile(path);
        return authorities.Count > 0 ? authorities : throw new IOException("It holds no PEM certificate.");
    });

    private static T? Read<T>(SettingValues values, Setting setting, Func<string, T> read)
        where T : class
    {
        try
        {
            return values.Text(setting) is { } path ? read(path) : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or CryptographicException)
        {
            values.Reject(setting, $"cannot be read. {error.Message}");
            return null;
        }
    }
}
