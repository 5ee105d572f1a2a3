using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using MQTTnet;

namespace NNNMesh.Testing;

/// <summary>The machine's Mosquitto, started on a free loopback port. It keeps retained messages across its restarts, as a real one does.</summary>
internal sealed class Mosquitto(string program) : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly ScratchFolder folder = new();
    private Process? process;

    public int Port { get; } = ServiceProcess.FreePort();

    public Uri Url => new($"mqtt://127.0.0.1:{Port}");

    /// <summary>The path of one of Mosquitto's programs, or null when it is not installed.</summary>
    public static string? Locate(string name)
    {
        var folders = $"{Environment.GetEnvironmentVariable("PATH")}{Path.PathSeparator}/usr/sbin".Split(Path.PathSeparator);
        return folders.Select(place => Path.Combine(place, name)).FirstOrDefault(File.Exists);
    }

    /// <param name="moreSettings">Lines for the end of the configuration, such as a second listener.</param>
    /// <param name="isPersistent">It saves at every change, which is too slow for thousands of clients.</param>
    public async Task StartAsync(string moreSettings = "", bool isPersistent = true)
    {
        var settings = $"""
            per_listener_settings true
            user {Environment.UserName}
            log_dest none
            set_tcp_nodelay true
            persistence {(isPersistent ? "true" : "false")}
            persistence_location {folder.Root}/
            autosave_on_changes true
            autosave_interval 1
            listener {Port} 127.0.0.1
            allow_anonymous true
            {moreSettings}

            """;
        process = Process.Start(new ProcessStartInfo(program, ["-c", folder.Write("mosquitto.conf", settings)]) { RedirectStandardError = true });
        for (var waited = Stopwatch.StartNew(); !await IsListeningAsync(); await Task.Delay(20))
        {
            if (process!.HasExited || waited.Elapsed > Patience)
            {
                throw new IOException($"Mosquitto did not start. {(process.HasExited ? await process.StandardError.ReadToEndAsync() : "")}");
            }
        }
    }

    public void Kill()
    {
        process?.Kill();
        process?.WaitForExit();
        process?.Dispose();
        process = null;
    }

    public MqttClientOptionsBuilder ClientOptions() => new MqttClientOptionsBuilder().WithTcpServer("127.0.0.1", Port);

    public void Dispose()
    {
        Kill();
        folder.Dispose();
    }

    private async Task<bool> IsListeningAsync()
    {
        try
        {
            using var probe = new TcpClient();
            await probe.ConnectAsync(IPAddress.Loopback, Port);
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}
