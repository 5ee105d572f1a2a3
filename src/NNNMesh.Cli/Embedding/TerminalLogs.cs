using Microsoft.Extensions.Logging;
using NNNMesh.Cli.Shell;

namespace NNNMesh.Cli.Embedding;

/// <summary>Shows the embedded services' warnings as the tool's own.</summary>
internal sealed class TerminalLogs : ILoggerProvider, ILogger
{
    private volatile bool isStopping;

    /// <summary>From now on the services lose each other by design. Only relays and errors are still worth a line.</summary>
    public void QuietenLinks() => isStopping = true;

    public ILogger CreateLogger(string categoryName) => this;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Warning;

    public void Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        if (!isStopping || logLevel > LogLevel.Warning || eventId.Name?.Contains("Relay", StringComparison.Ordinal) == true)
        {
            Terminal.Warn($"{formatter(state, exception)} {exception?.Message}".TrimEnd());
        }
    }

    public void Dispose()
    {
    }
}
