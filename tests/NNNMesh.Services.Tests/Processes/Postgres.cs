using System.Diagnostics;
using Npgsql;

namespace NNNMesh.Testing;

/// <summary>The machine's PostgreSQL, as a cluster of its own on a free loopback port. It starts on first use.</summary>
public sealed class Postgres : IAsyncDisposable
{
    public const string Password = "s3cret/of:the@database";
    public const string Missing = "This needs PostgreSQL's server programs, such as Debian's package postgresql.";

    private const string User = "nnnmesh";

    /// <summary>The server refuses to run as root.</summary>
    private const string UnprivilegedUser = "nobody";

    private readonly ScratchFolder folder = new();
    private readonly int port = ServiceProcess.FreePort();
    private readonly Lazy<Task> created;
    private int databaseCount;
    private bool isRunning;

    public Postgres() => created = new(CreateAsync);

    /// <summary>The folder of the server's programs, or null when they are not installed.</summary>
    public static string? Programs { get; } = Locate();

    /// <summary>A second address, for callers in containers.</summary>
    public string? AlsoListensOn { get; init; }

    /// <summary>Makes an empty database for a user with no special rights, and returns its URL, which has no password.</summary>
    public async Task<string> NewDatabaseAsync()
    {
        await created.Value;
        var name = $"fleet{Interlocked.Increment(ref databaseCount)}";
        await AsSuperuserAsync($"CREATE DATABASE {name} OWNER {User}");
        return $"postgresql://{User}@127.0.0.1:{port}/{name}";
    }

    public async Task StartAsync()
    {
        var addresses = $"127.0.0.1,{AlsoListensOn}".TrimEnd(',');
        var settings = $"-p {port} -c listen_addresses={addresses} -c unix_socket_directories= -c shared_buffers=16MB";
        await RunAsync("pg_ctl", "start", "--wait", "-D", folder.PathOf("data"), "-l", folder.PathOf("log"), "-o", settings);
        isRunning = true;
    }

    /// <summary>As in a crash: nothing is flushed, and the next start recovers.</summary>
    public async Task KillAsync()
    {
        isRunning = false;
        await RunAsync("pg_ctl", "stop", "--wait", "--mode=immediate", "-D", folder.PathOf("data"));
    }

    public async ValueTask DisposeAsync()
    {
        await (isRunning ? KillAsync() : Task.CompletedTask);
        folder.Dispose();
    }

    private static string? Locate()
    {
        const string Debian = "/usr/lib/postgresql";
        var versions = Directory.Exists(Debian) ? Directory.GetDirectories(Debian).Select(version => Path.Combine(version, "bin")) : [];
        var folders = versions.OrderDescending().Concat($"{Environment.GetEnvironmentVariable("PATH")}".Split(Path.PathSeparator));
        return folders.FirstOrDefault(place => File.Exists(Path.Combine(place, "initdb")));
    }

    private static async Task RunToEndAsync(ProcessStartInfo start)
    {
        await using var process = ServiceProcess.Start(start);
        if (await process.ExitCodeAsync() != 0)
        {
            throw new IOException($"{start.FileName} failed. {process.Output}");
        }
    }

    private async Task CreateAsync()
    {
        var passwordFile = folder.Write("password", Password);
        if (Environment.IsPrivilegedProcess)
        {
            await RunToEndAsync(new("chown", ["-R", UnprivilegedUser, folder.Root]));
        }

        string[] access = ["--username=postgres", "--auth=scram-sha-256", $"--pwfile={passwordFile}"];
        await RunAsync("initdb", ["-D", folder.PathOf("data"), "--no-sync", "--no-locale", "--encoding=UTF8", .. access]);
        await File.AppendAllTextAsync(folder.PathOf("data/pg_hba.conf"), "host all all samenet scram-sha-256\n");
        await StartAsync();
        await AsSuperuserAsync($"CREATE USER {User} PASSWORD '{Password}'");
    }

    private async Task AsSuperuserAsync(string sql)
    {
        await using var connection = new NpgsqlConnection(
            $"Host=127.0.0.1;Port={port};Username=postgres;Password={Password};Pooling=false;GSS Encryption Mode=Disable");
        await connection.OpenAsync();
        await using var command = new NpgsqlCommand(sql, connection);
        await command.ExecuteNonQueryAsync();
    }

    private Task RunAsync(string program, params string[] args)
    {
        var path = Path.Combine(Programs!, program);
        var start = Environment.IsPrivilegedProcess ? new ProcessStartInfo("setpriv", [$"--reuid={UnprivilegedUser}", path, .. args]) : new(path, args);
        start.WorkingDirectory = folder.Root;
        return RunToEndAsync(start);
    }
}
