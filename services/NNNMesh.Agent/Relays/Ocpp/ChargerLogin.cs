using System.Buffers;
using System.Security.Cryptography;
using System.Text;

namespace NNNMesh.Agent.Relays.Ocpp;

/// <summary>HTTP Basic authentication as OCPP uses it: the user is the charger's identity.</summary>
internal static class ChargerLogin
{
    private const string Scheme = "Basic ";

    /// <summary>A password of hexadecimal digits is also taken as the bytes that they spell, which is how 1.6 sends its key.</summary>
    public static bool IsRight(string? authorization, string identity, string password)
    {
        if (authorization?.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase) != true)
        {
            return false;
        }

        var given = new byte[authorization.Length];
        if (!Convert.TryFromBase64Chars(authorization.AsSpan(Scheme.Length), given, out var length))
        {
            return false;
        }

        var key = new byte[password.Length / 2];
        var isHex = Convert.FromHexString(password, key, out _, out _) == OperationStatus.Done;
        return Matches(Encoding.UTF8.GetBytes(password)) || (isHex && Matches(key));

        // Hashes, so that not even the length shows in the time.
        bool Matches(byte[] secret) => CryptographicOperations.FixedTimeEquals(
            SHA256.HashData(given.AsSpan(0, length)),
            SHA256.HashData([.. Encoding.UTF8.GetBytes($"{identity}:"), .. secret]));
    }
}
