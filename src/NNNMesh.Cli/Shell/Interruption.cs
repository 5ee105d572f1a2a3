using System.Runtime.InteropServices;
using NNNMesh.Files.Output;

namespace NNNMesh.Cli.Shell;

/// <summary>Ctrl-C and SIGTERM. The first asks the command to wind down; a second, or too long a wait, ends the process.</summary>
internal sealed class Interruption : IDisposable
{
    private const int GraceMilliseconds = 10_000;

    private readonly CancellationTokenSource cancellation = new();
    private readonly PosixSignalRegistration interrupt;
    private readonly PosixSignalRegistration terminate;
    private readonly bool canWindDown;
    private volatile int code;

    public Interruption(bool canWindDown)
    {
        this.canWindDown = canWindDown;
        interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal);
        terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal);
    }

    public CancellationToken Token => cancellation.Token;

    /// <summary>The exit code of the signal that came, or 0.</summary>
    public int Code => code;

    public void Dispose()
    {
        interrupt.Dispose();
        terminate.Dispose();
    }

    private void OnSignal(PosixSignalContext context)
    {
        context.Cancel = true;
        var waitMilliseconds = canWindDown && code == 0 ? GraceMilliseconds : 0;
        code = context.Signal == PosixSignal.SIGINT ? ExitCode.Interrupted : ExitCode.Terminated;
        _ = cancellation.CancelAsync();
        new Thread(() => ExitAfter(waitMilliseconds)) { IsBackground = true }.Start();
    }

    private void ExitAfter(int milliseconds)
    {
        Thread.Sleep(milliseconds);
        AtomicFile.DiscardDrafts();
        Environment.Exit(code);
    }
}
