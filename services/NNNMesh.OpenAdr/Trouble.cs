namespace NNNMesh.OpenAdr;

/// <summary>Something that is tried again and again. Each new reason for its failure is told once, and so is its end.</summary>
/// <param name="with">For the metrics.</param>
internal sealed class Trouble(string with, Action<string> warn, Action relieve)
{
    private string? toldReason;

    public void Note(string reason)
    {
        VenMetrics.CountFailure(with);
        if (reason != toldReason)
        {
            warn(toldReason = reason);
        }
    }

    public void End()
    {
        if (toldReason is not null)
        {
            toldReason = null;
            relieve();
        }
    }
}
