using System.Diagnostics;
using Grpc.Core;
using Grpc.Net.Client;
using NNNMesh.Protos.Leader.V1;

namespace NNNMesh.Client.Transport;

/// <param name="Replaced">Cancelled once another dispatcher leads.</param>
internal sealed record Leader(Uri Address, CancellationToken Replaced);

/// <summary>
/// Keeps a stream to each of several dispatchers, on which it says whether it leads. The leader is the one that says so with
/// the highest term. So a frozen leader needs no timeout to be noticed: its successor speaks up.
/// </summary>
internal sealed class LeaderWatch : IDisposable
{
    /// <summary>Long enough for a standby to take over from a frozen leader, and within a channel's time to connect.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(7);

    /// <summary>How long a first leader's word waits for the others', one of which may have deposed it.</summary>
    private static readonly TimeSpan FirstAnswers = TimeSpan.FromMilliseconds(300);

    private readonly Lock gate = new();
    private readonly CancellationTokenSource stop = new();
    private readonly long startedAt = Stopwatch.GetTimestamp();
    private readonly Word?[] words;
    private TaskCompletionSource changed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private (int Place, CancellationTokenSource Replaced)? chosen;

    public LeaderWatch(IReadOnlyList<Uri> addresses, Func<Uri, GrpcChannel> connect)
    {
        Addresses = addresses;
        words = new Word?[addresses.Count];
        GrpcChannel[] channels = [.. addresses.Select(connect)];
        var stopping = stop.Token;
        foreach (var (place, channel) in channels.Index())
        {
            _ = Task.Run(() => WatchAsync(place, channel, stopping));
        }
    }

    public IReadOnlyList<Uri> Addresses { get; }

    /// <summary>The last that was known to lead.</summary>
    public Uri? Latest => chosen is { Place: var place } ? Addresses[place] : null;

    /// <exception cref="IOException">None can be reached, or none takes the lead in time. It gives each one's reason.</exception>
    public async Task<Leader> FindAsync(CancellationToken cancellation)
    {
        for (var calledAt = Stopwatch.GetTimestamp(); ;)
        {
            Task change;
            lock (gate)
            {
                var hasHeardAll = Array.TrueForAll(words, word => word is not null) || Stopwatch.GetElapsedTime(startedAt) >= FirstAnswers;
                if (hasHeardAll && chosen is var (place, replaced) && words[place]?.Term is not null)
                {
                    return new Leader(Addresses[place], replaced.Token);
                }

                if (Array.TrueForAll(words, word => word is { IsReached: false }) || Stopwatch.GetElapsedTime(calledAt) >= Patience)
                {
                    var reasons = Addresses.Zip(words, (address, word) => $"{address.Authority}: {word?.Reason.TrimEnd('.') ?? "No answer"}.");
                    throw new IOException($"No dispatcher leads. {string.Join(" ", reasons)}");
                }

                change = changed.Task;
            }

            await Task.WhenAny(change, Task.Delay(FirstAnswers / 3, cancellation));
            cancellation.ThrowIfCancellationRequested();
        }
    }

    public void Dispose() => stop.Cancel();

    private async Task WatchAsync(int place, GrpcChannel channel, CancellationToken stopping)
    {
        using var owned = channel;
        for (var failures = 1; !stopping.IsCancellationRequested; failures++)
        {
            try
            {
                using var call = new LeaderService.LeaderServiceClient(channel).WatchLeader(new(), cancellationToken: stopping);
                await foreach (var news in call.ResponseStream.ReadAllAsync(CancellationToken.None))
                {
                    failures = 1;
                    Hear(place, new Word(IsReached: true, news.Leads ? news.Term : null, news.Reason));
                }

                Hear(place, new Word(IsReached: false, Term: null, "It has stopped."));
            }
            catch (RpcException error)
            {
                // A service of version 1.0 has no rivals.
                var isOlder = error.StatusCode == StatusCode.Unimplemented;
                Hear(place, new Word(IsReached: isOlder, isOlder ? 0 : null, error.Reason()));
            }

            await Task.Delay(Backoff.After(failures) / 2, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private void Hear(int place, Word word)
    {
        CancellationTokenSource? replaced = null;
        lock (gate)
        {
            words[place] = word;
            var highest = words.Max(each => each?.Term);
            if (highest is not null && (chosen is not { Place: var present } || words[present]?.Term != highest))
            {
                replaced = chosen?.Replaced;
                chosen = (Array.FindIndex(words, each => each?.Term == highest), new CancellationTokenSource());
            }

            changed.SetResult();
            changed = new(TaskCreationOptions.RunContinuationsAsynchronously);
        }

        replaced?.Cancel();
    }

    /// <param name="Term">Null unless it leads.</param>
    private sealed record Word(bool IsReached, long? Term, string Reason);
}
