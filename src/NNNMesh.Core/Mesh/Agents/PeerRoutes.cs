using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Randomness;

namespace NNNMesh.Core.Mesh.Agents;

/// <summary>The ways to a peer, the best first.</summary>
internal enum LinkRoute
{
    /// <summary>The agent whose name sorts first has dialled the other.</summary>
    Forward,

    /// <summary>The other has dialled it.</summary>
    Reverse,

    /// <summary>Through the dispatcher. The agent whose name sorts first opens it.</summary>
    Carried,
}

/// <summary>
/// When one end of a link tries which route. The link is down, carried or direct.
/// <list type="bullet">
/// <item>A stream never takes the place of one on a better route, so two ends whose attempts cross keep the same one.</item>
/// <item>An end has at most one direct and one carried attempt under way. An attempt lasts as long as the stream it makes.</item>
/// <item>Both ends go on dialling until the link is direct.</item>
/// </list>
/// </summary>
internal sealed class PeerRoutes(bool sortsFirst, SeededRandom random, long nowMs)
{
    private const long FirstPauseMs = 50;
    private const long LongestPauseMs = 2000;

    /// <summary>A carried link works, and its ends may never be able to dial each other.</summary>
    private const long LongestPauseWhileCarriedMs = 30_000;

    private readonly Attempts direct = new();
    private readonly Attempts carried = new();
    private long downSinceMs = nowMs;
    private LinkRoute lastRoute;

    /// <summary>Null when either end knows only the forward route.</summary>
    public Detours? Detours { get; set; }

    public LinkRoute? Open { get; private set; }

    /// <summary>How often its own dialling has failed in a row.</summary>
    public int DirectFailures => direct.Failures;

    private LinkRoute OwnDirect => sortsFirst ? LinkRoute.Forward : LinkRoute.Reverse;

    /// <summary>Of two agents, the one whose name sorts first dials first.</summary>
    public static bool SortsFirst(string agent, string peer) => string.CompareOrdinal(agent, peer) < 0;

    public bool Admits(LinkRoute route) => (route == LinkRoute.Forward || Detours is not null) && !(Open < route);

    /// <summary>The link may soon be carried, so the agent must be ready to send and receive through the dispatcher.</summary>
    public bool NeedsCarrier(long nowMs) => Open is null && HasWaitedFor(LinkRoute.Reverse, nowMs);

    /// <summary>The route to try now, if any. The attempt then counts as under way.</summary>
    public LinkRoute? TakeDue(bool canCarry, long nowMs)
    {
        var wantsDirect = Open == LinkRoute.Carried || (Open is null && HasWaitedFor(OwnDirect, nowMs));
        if (wantsDirect && direct.TryBegin(nowMs))
        {
            return OwnDirect;
        }

        var wantsCarried = sortsFirst && canCarry && Open is null && HasWaitedFor(LinkRoute.Carried, nowMs);
        return wantsCarried && carried.TryBegin(nowMs) ? LinkRoute.Carried : null;
    }

    public void Opened(LinkRoute route)
    {
        Open = route;
        lastRoute = route;
        (route == LinkRoute.Carried ? carried : direct).Failures = 0;
    }

    public void Closed(long nowMs)
    {
        Open = null;
        downSinceMs = nowMs;
        direct.NotBeforeMs = Math.Min(direct.NotBeforeMs, nowMs + LongestPauseMs);
    }

    public void AttemptEnded(LinkRoute route, long nowMs)
    {
        var attempts = route == LinkRoute.Carried ? carried : direct;
        var longestMs = Open == LinkRoute.Carried ? LongestPauseWhileCarriedMs : LongestPauseMs;
        var pauseMs = Math.Min(longestMs, FirstPauseMs * Math.Pow(2, attempts.Failures++));
        attempts.IsUnderWay = false;
        attempts.NotBeforeMs = nowMs + (long)(pauseMs * random.Uniform(0.5, 1));
    }

    /// <summary>The better routes get a head start, unless they were of no use the last time.</summary>
    private bool HasWaitedFor(LinkRoute route, long nowMs) =>
        route == LinkRoute.Forward
        || (Detours is { } waits
            && (route <= lastRoute || nowMs - downSinceMs >= (route == LinkRoute.Reverse ? waits.ReverseAfterMs : waits.CarryAfterMs)));

    private sealed class Attempts
    {
        public bool IsUnderWay { get; set; }

        public int Failures { get; set; }

        public long NotBeforeMs { get; set; } = long.MinValue;

        public bool TryBegin(long nowMs)
        {
            var begins = !IsUnderWay && nowMs >= NotBeforeMs;
            IsUnderWay |= begins;
            return begins;
        }
    }
}
