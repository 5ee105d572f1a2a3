using Grpc.Core;
using Microsoft.Extensions.Logging;
using NNNMesh.Client.Transport;
using NNNMesh.Files.Text;
using NNNMesh.OpenAdr.Events;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.OpenAdr.Following;

/// <summary>Carries out what <see cref="Steering"/> decides. Until a timeline is known it does nothing, not even release.</summary>
internal sealed class Follower(VenMemory memory, FleetLink fleet, TimeProvider time, ILogger logger)
{
    private const long LookEveryMs = 500;

    /// <summary>A hold outlasts its stretch by this, so that the next follows with no gap.</summary>
    private const long OverlapMs = 5000;

    /// <summary>The pause after a dispatch that left a limit broken, and between two looks for a better fit.</summary>
    private const long RetryMs = 5000;
    private const long ImproveMs = 60_000;

    private readonly Trouble trouble = new("dispatcher", logger.NoDispatcher, logger.DispatcherBack);
    private (Timeline Timeline, Stretch Stretch)? current;
    private (Goal Goal, long RetryAtMs, long ImproveAtMs)? last;

    private long NowMs => time.GetUtcNow().ToUnixTimeMilliseconds();

    public async Task RunAsync(CancellationToken stopping)
    {
        while (true)
        {
            var stretch = CurrentStretch();
            try
            {
                if (stretch is not null && !(stretch.Goal == Goal.None && memory.Course is { IsReleased: true, EventId: null }))
                {
                    await FollowAsync(stretch, await fleet.StatusAsync(stopping), stopping);
                    trouble.End();
                }
            }
            catch (RpcException error) when (!stopping.IsCancellationRequested)
            {
                trouble.Note(error.Reason());
            }

            await Task.Delay(
                TimeSpan.FromMilliseconds(Math.Clamp(stretch?.UntilMs - NowMs ?? LookEveryMs, 1, LookEveryMs)), time, stopping);
        }
    }

    private static FleetNow FleetOf(MeshStatus status, Course course)
    {
        var hold = status.Hold is { } held
            ? new FleetHold(held.Id, held.TargetKw, held.EndTime.ToDateTimeOffset().ToUnixTimeMilliseconds())
            : null;
        var isOfOthers = status.LastDispatch is { } last
            && !last.RequestId.StartsWith(FleetLink.RequestPrefix, StringComparison.Ordinal)
            && last.HoldId != course.HoldId;
        var devices = status.Devices;
        return new FleetNow(FleetLink.PowerKwOf(devices), devices.RoomUpKw, devices.RoomDownKw, hold, status.Released || isOfOthers);
    }

    private Stretch? CurrentStretch()
    {
        var nowMs = NowMs;
        if (memory.Timeline is { } timeline
            && !(current is var (known, old) && known == timeline && old.FromMs <= nowMs && nowMs < old.UntilMs))
        {
            current = (timeline, timeline.At(nowMs));
        }

        return current?.Stretch;
    }

    private async Task FollowAsync(Stretch stretch, MeshStatus status, CancellationToken stopping)
    {
        var before = memory.Course;
        var now = FleetOf(status, before);
        var (move, course, wantedKw) = Steering.Decide(stretch, now, before, NowMs);
        VenMetrics.Following(stretch.Goal, stretch.Goal.ExcessKw(now.PowerKw));
        if (move == Move.Release && !status.Released)
        {
            await fleet.ReleaseAsync(stopping);
            logger.Released();
        }
        else if (move >= Move.Dispatch)
        {
            var dueAtMs = last?.Goal != stretch.Goal ? 0 : move == Move.Dispatch ? last.Value.RetryAtMs : last.Value.ImproveAtMs;
            if (!status.Ready || NowMs < dueAtMs)
            {
                return;
            }

            // Should the answer be lost, the fleet must still be released in the end.
            memory.Course = before with { IsReleased = false };
            course = course with { HoldId = await DispatchAsync(stretch, now, wantedKw, move, stopping) ?? course.HoldId };
        }

        if (course.HasYielded && !before.HasYielded)
        {
            logger.Yielded();
        }

        memory.Course = course;
    }

    /// <summary>Returns the id of the new hold, if there is one.</summary>
    private async Task<string?> DispatchAsync(Stretch stretch, FleetNow now, double wantedKw, Move move, CancellationToken stopping)
    {
        var (goal, eventId) = (stretch.Goal, stretch.EventIds[0]);
        last = (goal, NowMs + RetryMs, NowMs + ImproveMs);
        var targetKw = await fleet.TargetWithinAsync(goal, wantedKw, now, eventId, stopping);
        if ((move == Move.Improve && targetKw == now.Hold!.TargetKw) || CurrentStretch()?.Goal != goal)
        {
            return null;
        }

        var holdMs = Math.Clamp(stretch.UntilMs - NowMs, 0, Steering.LongestHoldMs) + OverlapMs;
        var record = await fleet.HoldAsync(targetKw, holdMs, eventId, stopping);
        var (asked, reached) = (goal.ToString(), PowerText.Format(record.Outcome.PowerKw));
        if (goal.ExcessKw(record.Outcome.PowerKw) == 0)
        {
            last = (goal, RetryAtMs: 0, NowMs + ImproveMs);
            logger.Dispatched(eventId, asked, reached, record.Id);
        }
        else
        {
            logger.LimitBroken(eventId, asked, reached);
        }

        return record.Id;
    }
}
