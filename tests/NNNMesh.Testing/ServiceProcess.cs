using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;

namespace NNNMesh.Testing;

/// <summary>A service, or a command that runs until stopped, as a process of its own. Disposing of it kills it.</summary>
internal sealed partial class ServiceProcess : IAsyncDisposable
{
    private const int MaxKeptLines = 5000;
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly List<string> lines = [];

    private ServiceProcess(Process process)
    {
        Process = process;
        process.OutputDataReceived += Keep;
        process.ErrorDataReceived += Keep;
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    /// <summary>The folder of the programs under test: those built with this project, unless MESH_PROGRAMS names another.</summary>
    public static string Programs { get; } =
        Environment.GetEnvironmentVariable("MESH_PROGRAMS") is { Length: > 0 } folder ? folder : AppContext.BaseDirectory;

    public Process Process { get; }

    /// <summary>Its newest lines, of both outputs.</summary>
    public string Output
    {
        get
        {
            lock (lines)
            {
                return string.Join('\n', lines);
            }
        }
    }

    /// <param name="program">NNNMesh.Dispatcher, NNNMesh.Agent, NNNMesh.Solver or nnnmesh.</param>
    public static ProcessStartInfo StartInfo(string program, params IEnumerable<string> args) =>
        StartInfoIn(Programs, program, args);

    /// <param name="programs">The folder of a build, such as an earlier release's.</param>
    public static ProcessStartInfo StartInfoIn(string programs, string program, IEnumerable<string> args) =>
        new("dotnet", [Path.Combine(programs, $"{program}.dll"), .. args]);

    public static ServiceProcess Start(string program, params IEnumerable<string> args) => Start(StartInfo(program, args));

    public static ServiceProcess Start(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        return new ServiceProcess(Process.Start(start)!);
    }

    /// <summary>A free port below those that the system hands out, so that it is still free after a restart.</summary>
    public static int FreePort()
    {
        for (var tries = 1; ; tries++)
        {
            try
            {
                using var listener = new TcpListener(IPAddress.Loopback, Random.Shared.Next(20_000, 30_000));
                listener.Start();
                return ((IPEndPoint)listener.LocalEndpoint).Port;
            }
            catch (SocketException) when (tries < 100)
            {
            }
        }
    }

    /// <summary>Waits until a service listens, and returns where.</summary>
    public async Task<Uri> AddressAsync() => new((await WaitForAsync(Listening())).Groups[1].Value);

    /// <summary>Waits until its output holds the text.</summary>
    public Task WaitForAsync(string text) => WaitForAsync(new Regex(Regex.Escape(text)));

    public async Task<Match> WaitForAsync(Regex pattern)
    {
        for (var waited = Stopwatch.StartNew(); ; await Task.Delay(10))
        {
            var isOver = Process.HasExited || waited.Elapsed > Patience;
            await (Process.HasExited ? Process.WaitForExitAsync() : Task.CompletedTask);
            if (pattern.Match(Output) is var match && (match.Success || isOver))
            {
                return match.Success ? match : throw new TimeoutException($"The process never wrote '{pattern}'. It wrote:\n{Output}");
            }
        }
    }

    /// <summary>Sends a signal such as TERM, INT, STOP or CONT. Windows has none.</summary>
    public async Task SignalAsync(string signal)
    {
        using var kill = Process.Start("sh", ["-c", $"kill -s {signal} {Process.Id}"]);
        await kill.WaitForExitAsync();
    }

    public async Task<int> ExitCodeAsync()
    {
        await Process.WaitForExitAsync().WaitAsync(Patience);
        return Process.ExitCode;
    }

    /// <summary>SIGKILL: the process gets no chance to tidy up.</summary>
    public Task KillAsync()
    {
        Process.Kill();
        return ExitCodeAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await KillAsync();
        Process.Dispose();
    }

    [GeneratedRegex(@"Listening on (https?://[^\s""]+)")]
    private static partial Regex Listening();

    private void Keep(object sender, DataReceivedEventArgs line)
    {
        lock (lines)
        {
            lines.RemoveRange(0, lines.Count < MaxKeptLines ? 0 : MaxKeptLines / 2);
            lines.Add(line.Data ?? "");
        }
    }
}
