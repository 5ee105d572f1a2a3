using Microsoft.Extensions.Logging;
using NNNMesh.OpenAdr.Events;
using NNNMesh.OpenAdr.Vtn;

namespace NNNMesh.OpenAdr;

/// <summary>Keeps the known events up to date. A poll that fails in any part changes nothing.</summary>
internal sealed class Poller(VenMemory memory, VtnClient vtn, VenSettings settings, TimeProvider time, ILogger logger)
{
    private const int MostRemarksLogged = 50;

    private readonly Trouble trouble = new("vtn", logger.NoVtn, logger.VtnBack);
    private HashSet<string> toldRemarks = [];

    public async Task RunAsync(CancellationToken stopping)
    {
        using var timer = new PeriodicTimer(settings.Poll, time);
        do
        {
            try
            {
                await PollAsync(stopping);
                trouble.End();
            }
            catch (VtnException error)
            {
                trouble.Note(error.Message);
            }
        }
        while (await timer.WaitForNextTickAsync(stopping));
    }

    private async Task PollAsync(CancellationToken stopping)
    {
        var (program, events) = await vtn.PollAsync(stopping);
        var remarks = new HashSet<string>();
        var nowMs = time.GetUtcNow().ToUnixTimeMilliseconds();
        var known = KnownProgram.After(memory.Program, program, events, settings, nowMs, remark => remarks.Add(remark));
        foreach (var remark in remarks.Except(toldRemarks).Take(MostRemarksLogged))
        {
            logger.Remark(remark);
        }

        toldRemarks = remarks;
        VenMetrics.Polled(known.Events.Count, remarks.Count);
        if (!known.IsSameAs(memory.Program))
        {
            memory.Take(known);
            logger.TimelineChanged(known.Events.Count);
        }
    }
}
