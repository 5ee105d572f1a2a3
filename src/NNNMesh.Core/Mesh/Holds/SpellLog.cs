using NNNMesh.Core.Mesh.Devices;

namespace NNNMesh.Core.Mesh.Holds;

/// <summary>What an agent did while it held a target alone, kept until a dispatcher has stored it.</summary>
internal sealed class SpellLog(IEnumerable<Spell> saved)
{
    private readonly List<Spell> ended = [.. saved];
    private List<SpellSwitch> switches = [];
    private Spell? open;

    public bool IsOpen => open is not null;

    public bool HasEnded => ended.Count > 0;

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<Spell> Ended => [.. ended];

    /// <summary>A spell that a crash cuts short ends at its last save.</summary>
    public IReadOnlyList<Spell> Memory(long nowMs) => open is null ? Ended : [.. ended, Closed(nowMs)];

    public void Open(string dispatchId, long nowMs)
    {
        if (ended.Count >= Spell.MaxCount)
        {
            ended.Remove(ended.MinBy(spell => spell.SwitchCount)!);
        }

        switches = [];
        open = new Spell(dispatchId, nowMs, nowMs, SwitchCount: 0, []);
    }

    public void Note(IReadOnlyList<SwitchAction> actions, long nowMs)
    {
        if (open is not null && actions.Count > 0)
        {
            var listed = actions.Take(Spell.MaxSwitches - switches.Count);
            switches.AddRange(listed.Select(action => new SpellSwitch(action.Device.Id, action.IsOn, action.Cause, nowMs)));
            open = open with { SwitchCount = open.SwitchCount + actions.Count };
        }
    }

    public void Close(long nowMs)
    {
        ended.Add(Closed(nowMs));
        open = null;
    }

    /// <summary>Forgets those of the spells that it still has.</summary>
    public void Forget(IReadOnlyList<Spell> stored) => ended.RemoveAll(spell => stored.Any(each => ReferenceEquals(each, spell)));

    private Spell Closed(long nowMs) => open! with { UntilMs = nowMs, Switches = [.. switches] };
}
