using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using MQTTnet;
using NNNMesh.Services.Tests.Agents;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Relays;

/// <summary>The machine's Mosquitto, started on a free loopback port. It keeps retained messages across its restarts, as a real one does.</summary>
internal sealed class Mosquitto : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly string program = Find("mosquitto");
    private Process? process;

    public int Port { get; } = ServiceProcess.FreePort();

    public Uri Url => new($"mqtt://127.0.0.1:{Port}");

    /// <summary>Skips the test when the program is not installed.</summary>
    public static string Find(string name)
    {
        var folders = $"{Environment.GetEnvironmentVariable("PATH")}{Path.PathSeparator}/usr/sbin".Split(Path.PathSeparator);
        var path = folders.Select(place => Path.Combine(place, name)).FirstOrDefault(File.Exists);
        Assert.SkipWhen(path is null, $"{name} is not installed (Debian: apt-get install mosquitto).");
        return path;
    }

    /// <param name="moreSettings">Lines for the end of the configuration, such as a second listener.</param>
    public async Task StartAsync(string moreSettings = "")
    {
        var settings = $"""
            per_listener_settings true
            user {Environment.UserName}
            log_dest none
            set_tcp_nodelay true
            persistence true
            persistence_location {folder.Root}/
            autosave_on_changes true
            autosave_interval 1
            listener {Port} 127.0.0.1
            allow_anonymous true
            {moreSettings}

            """;
        process = Process.Start(new ProcessStartInfo(program, ["-c", folder.Write("mosquitto.conf", settings)]) { RedirectStandardError = true });
        await AgentRig.UntilAsync(IsListeningAsync, "Mosquitto listens");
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
        Assert.False(process!.HasExited, process.HasExited ? await process.StandardError.ReadToEndAsync() : null);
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
