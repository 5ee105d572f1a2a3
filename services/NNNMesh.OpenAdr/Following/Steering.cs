using NNNMesh.OpenAdr.Events;

namespace NNNMesh.OpenAdr.Following;

/// <summary>A target that the dispatcher is keeping.</summary>
internal sealed record FleetHold(string Id, double TargetKw, long EndsAtMs);

/// <summary>The fleet as the dispatcher's status gives it.</summary>
/// <param name="IsTakenOver">Somebody else has released it or dispatched it since this client last did.</param>
internal sealed record FleetNow(double PowerKw, double RoomUpKw, double RoomDownKw, FleetHold? Hold, bool IsTakenOver);

/// <summary>What the client has last done with the fleet. These names are stored data.</summary>
internal sealed record Course
{
    /// <summary>It has released the fleet, and not tried a dispatch since.</summary>
    public bool IsReleased { get; init; }

    /// <summary>What it was following then, and for which event.</summary>
    public Goal Goal { get; init; } = Goal.None;

    public string? EventId { get; init; }

    /// <summary>The dispatch that began its hold.</summary>
    public string? HoldId { get; init; }

    /// <summary>What the fleet drew by itself when it passed a limit. Null under a target.</summary>
    public double? OwnKw { get; init; }

    /// <summary>An operator has taken the fleet from this target.</summary>
    public bool HasYielded { get; init; }
}

internal enum Move
{
    /// <summary>Only remember the new course.</summary>
    None,

    Release,
    Dispatch,

    /// <summary>Dispatch if another choice of devices comes nearer to a limit than the one that is held.</summary>
    Improve,
}

/// <param name="Course">What holds once the move is made.</param>
internal sealed record Decision(Move Move, Course Course, double WantedKw = 0);

/// <summary>
/// Decides what to do with the fleet. It has no socket and no clock.
/// <list type="bullet">
/// <item>A target is held, within the limits. An operator's release or dispatch ends that until something else is asked.</item>
/// <item>Under limits alone the fleet is left to itself until it passes one, and then held there. Nobody ends that.</item>
/// <item>The fleet is released once when nothing is asked, and a hold that is already right is taken up as it is.</item>
/// </list>
/// </summary>
internal static class Steering
{
    /// <summary>Agents that are cut off keep a hold to its end, so a long stretch is held piece by piece.</summary>
    public const long LongestHoldMs = 3_600_000;

    private const long RenewBeforeMs = 300_000;

    public static Decision Decide(Stretch stretch, FleetNow fleet, Course course, long nowMs)
    {
        var goal = stretch.Goal;
        if (goal == Goal.None)
        {
            return new Decision(course.IsReleased ? Move.None : Move.Release, new Course { IsReleased = true });
        }

        var isHolding = fleet.Hold is not null && fleet.Hold.Id == course.HoldId;
        var hasOtherTarget = goal.TargetKw != course.Goal.TargetKw
            || (goal.TargetKw is not null && stretch.EventIds[0] != course.EventId);
        var yields = !hasOtherTarget && (course.HasYielded || (course.HoldId is not null && !isHolding && fleet.IsTakenOver));
        var next = course with { Goal = goal, EventId = stretch.EventIds[0], HasYielded = goal.TargetKw is not null && yields };
        if (goal.TargetKw is { } targetKw && !yields)
        {
            var wantedKw = goal.Clamp(targetKw);
            var isRight = fleet.Hold?.TargetKw == wantedKw || (isHolding && goal == course.Goal);
            next = next with { IsReleased = false, OwnKw = null, HoldId = isRight ? fleet.Hold!.Id : course.HoldId };
            return new Decision(isRight ? Upkeep(stretch, fleet, wantedKw, nowMs) : Move.Dispatch, next, wantedKw);
        }

        if (isHolding && course.OwnKw is { } ownKw && goal.ExcessKw(ownKw) != 0)
        {
            var wantedKw = goal.Clamp(ownKw);
            return new Decision(goal == course.Goal ? Upkeep(stretch, fleet, wantedKw, nowMs) : Move.Dispatch, next, wantedKw);
        }

        if (goal.ExcessKw(fleet.PowerKw) != 0)
        {
            return new Decision(Move.Dispatch, next with { IsReleased = false, OwnKw = fleet.PowerKw }, goal.Clamp(fleet.PowerKw));
        }

        // A target has ended, or a limit has moved out of the way.
        var handsBack = !course.IsReleased && course.HoldId is not null && (isHolding || !fleet.IsTakenOver);
        return new Decision(
            handsBack ? Move.Release : Move.None, next with { IsReleased = course.IsReleased || handsBack, HoldId = null });
    }

    private static Move Upkeep(Stretch stretch, FleetNow fleet, double wantedKw, long nowMs)
    {
        var excessKw = stretch.Goal.ExcessKw(fleet.PowerKw);
        var mayComeWithin = (excessKw > 0 && fleet.RoomDownKw > 0) || (excessKw < 0 && fleet.RoomUpKw > 0);
        return mayComeWithin || fleet.Hold!.EndsAtMs < Math.Min(stretch.UntilMs, nowMs + RenewBeforeMs) ? Move.Dispatch
            : fleet.Hold.TargetKw != wantedKw ? Move.Improve
            : Move.None;
    }
}
