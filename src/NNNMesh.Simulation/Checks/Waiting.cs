using NNNMesh.Simulation.Network;

namespace NNNMesh.Simulation.Checks;

internal static class Waiting
{
    private const long PollMs = 500;

    /// <summary>Lets time pass until something is put right, which a promise says must be by a limit.</summary>
    /// <param name="findLack">Says what is still wrong, or null when nothing is.</param>
    public static void WaitUntil(this Scheduler scheduler, Func<string?> findLack, long limitMs, Promise promise)
    {
        while (findLack() is { } lack)
        {
            if (scheduler.NowMs > limitMs)
            {
                BrokenPromiseException.Throw(promise, lack);
            }

            scheduler.RunUntil(() => false, scheduler.NowMs + PollMs);
        }
    }
}
