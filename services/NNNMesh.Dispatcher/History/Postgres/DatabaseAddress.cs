using NNNMesh.Core.Input;
using Npgsql;

namespace NNNMesh.Dispatcher.History.Postgres;

/// <summary>
/// A PostgreSQL database, from a URL such as <c>postgresql://USER@HOST:PORT/NAME</c>. It shows no password when it is
/// printed, and no fault of its parsing quotes the URL.
/// </summary>
internal sealed class DatabaseAddress
{
    public const string Example = "postgresql://USER@HOST:PORT/NAME";

    /// <summary>Its own schema keeps the tables apart from whatever else the database holds.</summary>
    public const string SchemaName = "nnnmesh";

    private const int UsualPort = 5432;
    private const int MaxPasswordBytes = 4096;

    /// <summary>A dispatch waits no longer for a write than this, and then says why.</summary>
    private const int TimeoutSeconds = 4;

    private readonly NpgsqlConnectionStringBuilder settings;
    private readonly string? passwordFile;

    private DatabaseAddress(NpgsqlConnectionStringBuilder settings, string? passwordFile)
    {
        this.settings = settings;
        this.passwordFile = passwordFile;
    }

    public int Port => settings.Port;

    public bool HasPassword => settings.Password is not null;

    /// <param name="password">It goes before one in the URL. With neither, PGPASSWORD and the password file of libpq apply.</param>
    /// <param name="passwordFile">It goes before both, and is read for each connection, so a changed password needs no restart.</param>
    /// <exception cref="InputException">Its message completes a sentence that begins with the setting's name.</exception>
    public static DatabaseAddress Parse(string text, string? password = null, string? passwordFile = null)
    {
        if (!Uri.TryCreate(text, UriKind.Absolute, out var url)
            || url is not { Scheme: "postgresql" or "postgres", Host.Length: > 0, Fragment: "", Segments.Length: 2, Port: not 0 }
            || url.AbsolutePath.Contains('@', StringComparison.Ordinal)
            || url.UserInfo.Split(':', 2) is not [{ Length: > 0 } user, .. var secret])
        {
            throw new InputException($"must look like {Example}, with any special characters percent-encoded");
        }

        var settings = new NpgsqlConnectionStringBuilder
        {
            Host = url.IdnHost,
            Port = url.Port > 0 ? url.Port : UsualPort,
            Username = Uri.UnescapeDataString(user),
            Password = secret is [var given] ? Uri.UnescapeDataString(given) : null,
            Database = Uri.UnescapeDataString(url.Segments[1]),
            ApplicationName = "nnnmesh-dispatcher",
            SearchPath = SchemaName,
            Timeout = TimeoutSeconds,
            CommandTimeout = TimeoutSeconds,
            CancellationTimeout = -1,
            MaxAutoPrepare = 32,

            // A session's locks must end with it, and the images have no Kerberos library.
            Pooling = false,
            GssEncryptionMode = GssEncryptionMode.Disable,
        };
        foreach (var option in url.Query.TrimStart('?').Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            Apply(settings, option.Split('=', 2));
        }

        settings.Password = password ?? settings.Password;
        return new DatabaseAddress(settings, passwordFile);
    }

    /// <summary>As <see cref="Parse"/>, with errors that name the tool's flag.</summary>
    public static DatabaseAddress ParseFlag(string text, string? password = null, string? passwordFile = null)
    {
        try
        {
            return Parse(text, password, passwordFile);
        }
        catch (InputException error)
        {
            throw new InputException($"--database {error.Message}.");
        }
    }

    /// <summary>Opens a connection that is new, or has been closed.</summary>
    public void Open(NpgsqlConnection connection)
    {
        var withPassword = new NpgsqlConnectionStringBuilder(settings.ConnectionString);
        withPassword.Password = passwordFile is null ? settings.Password : ReadPassword(passwordFile);
        connection.ConnectionString = withPassword.ConnectionString;
        connection.Open();
    }

    public override string ToString() =>
        $"postgresql://{settings.Username}@{(settings.Host!.Contains(':', StringComparison.Ordinal) ? $"[{settings.Host}]" : settings.Host)}"
        + $":{settings.Port}/{settings.Database}";

    private static string ReadPassword(string path)
    {
        try
        {
            using var file = new StreamReader(path);
            var text = new char[MaxPasswordBytes];
            return new string(text, 0, file.ReadBlock(text)).TrimEnd('\r', '\n');
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The path is left out, since the password itself may have been given for it.
            throw new IOException(error is UnauthorizedAccessException ? "Its password file may not be read." : "Its password file is missing.");
        }
    }

    private static void Apply(NpgsqlConnectionStringBuilder settings, string[] option)
    {
        var value = option is [_, var text] ? Uri.UnescapeDataString(text) : "";
        switch (option[0])
        {
            case "sslmode":
                settings.SslMode = SslModeOf(value);
                break;
            case "sslrootcert":
                settings.RootCertificate = value;
                break;
            case "sslcert":
                settings.SslCertificate = value;
                break;
            case "sslkey":
                settings.SslKey = value;
                break;
            case "password":
                settings.Password = value;
                break;
            default:
                throw new InputException("takes only the options sslmode, sslrootcert, sslcert, sslkey and password");
        }
    }

    private static SslMode SslModeOf(string name) => name switch
    {
        "disable" => SslMode.Disable,
        "allow" => SslMode.Allow,
        "prefer" => SslMode.Prefer,
        "require" => SslMode.Require,
        "verify-ca" => SslMode.VerifyCA,
        "verify-full" => SslMode.VerifyFull,
        _ => throw new InputException("must have an sslmode of disable, allow, prefer, require, verify-ca or verify-full"),
    };
}
