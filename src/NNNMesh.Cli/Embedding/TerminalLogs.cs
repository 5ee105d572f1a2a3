using Microsoft.Extensions.Logging;
using NNNMesh.Agent;
using NNNMesh.Cli.Shell;
using NNNMesh.Dispatcher;

namespace NNNMesh.Cli.Embedding;

/// <summary>Shows the embedded services' warnings as the tool's own.</summary>
internal sealed class TerminalLogs : ILoggerProvider, ILogger
{
    /// <summary>While the mesh forms or stops, connections come and go by design, and are not worth a line.</summary>
    public bool ShowsConnections { get; set; }

    public LogLevel Least { get; init; } = LogLevel.Warning;

    public ILogger CreateLogger(string categoryName) => this;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => logLevel >= Least;

    public void Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        // Kestrel's warning of a busy thread pool says only that the machine is loaded.
        var isOfConnections = eventId.Name is nameof(AgentLog.NoDispatcher) or nameof(AgentLog.NoPeer) or nameof(DispatcherLog.Excluded);
        if (logLevel < LogLevel.Warning)
        {
            Terminal.Note(formatter(state, exception));
        }
        else if (eventId.Name != "HeartbeatSlow" && (ShowsConnections || !isOfConnections))
        {
            Terminal.Warn($"{formatter(state, exception)} {exception?.Message}".TrimEnd());
        }
    }

    public void Dispose()
    {
    }
}
