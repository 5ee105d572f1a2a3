using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Mesh.Holds;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Core.Mesh.Dispatching;

/// <summary>Something that the host must do, in the order given. It decides nothing, and none of them may block.</summary>
internal abstract record Effect;

/// <summary>Send on the agent's present stream, if it has one.</summary>
/// <param name="Origin">That of the dispatch, on the order that starts a run.</param>
internal sealed record SendOrder(string Agent, Order Order, object? Origin = null) : Effect;

/// <summary>End the agent's stream once what is queued has been sent, and pass on nothing more from it.</summary>
internal sealed record CloseStream(string Agent) : Effect;

/// <summary>Store this, and answer with <see cref="WriteStored"/> or <see cref="WriteFailed"/>. No other comes before that.</summary>
internal sealed record WriteHistory(HistoryWrite Write) : Effect;

/// <param name="Fault">Null when the history can be written again.</param>
internal sealed record HistoryFaultChanged(string? Fault) : Effect;

internal sealed record AgentRegistered(string Agent, int DeviceCount, bool IsReturn) : Effect;

/// <summary>An agent was refused, lost or isolated. The reason is a phrase for operators, such as "stopped answering".</summary>
internal sealed record AgentExcluded(string Agent, string Reason) : Effect;

/// <summary>An agent has told of holding a target alone. This is its latest spell.</summary>
internal sealed record AgentHeldAlone(string Agent, Spell Spell) : Effect;

internal enum RefusalKind
{
    Stopping,
    QueueFull,
    HistoryFull,
    Released,
    UnknownDevice,
    UnknownAgent,
    AgentMissing,
    AgentConnected,
    AgentTooOld,
    TooManyCalls,
}

/// <summary>What this event asked for is refused, and nothing has changed.</summary>
internal sealed record RequestRefused(RefusalKind Kind) : Effect;

/// <summary>News of one dispatch.</summary>
internal abstract record DispatchEffect(DispatchEntry Dispatch) : Effect;

/// <summary>The first effect of a dispatch, which gives its id.</summary>
internal sealed record DispatchOpened(DispatchEntry Dispatch) : DispatchEffect(Dispatch);

/// <summary>The request is on the disk, so its caller may hear that it is accepted. This may come more than once.</summary>
internal sealed record DispatchAccepted(DispatchEntry Dispatch) : DispatchEffect(Dispatch);

/// <summary>An attempt at the dispatch begins.</summary>
internal sealed record RunBegan(DispatchEntry Dispatch) : DispatchEffect(Dispatch);

internal sealed record StageEnded(DispatchEntry Dispatch, StageProgress Progress) : DispatchEffect(Dispatch);

/// <summary>The dispatch waits, runs or commits from now on.</summary>
internal sealed record DispatchChanged(DispatchEntry Dispatch) : DispatchEffect(Dispatch);

/// <summary>The dispatch is over. Its range of power is that of this moment.</summary>
internal sealed record DispatchEnded(DispatchEntry Dispatch) : DispatchEffect(Dispatch);

/// <summary>Give the caller the ending. Every dispatch that was opened gets exactly one, by its deadline.</summary>
internal sealed record DispatchAnswered(DispatchEntry Dispatch) : DispatchEffect(Dispatch);

/// <summary>An agent's word has brought a dispatch that had ended up to date.</summary>
internal sealed record DispatchReconciled(DispatchEntry Dispatch, string Agent) : DispatchEffect(Dispatch);

/// <param name="Fault">Why the release is not on the disk yet, or null when it is.</param>
internal sealed record ReleaseAnswered(object? Origin, int ToldCount, int MissingCount, string? Fault) : Effect;

/// <param name="Answers">By agent. One that is missing, too old or too slow has none.</param>
internal sealed record NeedsAnswered(object? Origin, IReadOnlyDictionary<string, NeedAnswer> Answers) : Effect;

/// <summary>The effects of the event in hand.</summary>
internal sealed class Effects
{
    private List<Effect> gathered = [];

    public void Add(Effect effect) => gathered.Add(effect);

    public void Send(string agent, Order order) => Add(new SendOrder(agent, order));

    public IReadOnlyList<Effect> Take()
    {
        if (gathered.Count == 0)
        {
            return [];
        }

        var taken = gathered;
        gathered = [];
        return taken;
    }
}
