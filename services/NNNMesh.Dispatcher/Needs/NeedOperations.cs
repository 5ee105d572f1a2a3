using Grpc.Core;
using Microsoft.Extensions.Logging;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.Needs;
using NNNMesh.Core.Needs;
using NNNMesh.Dispatcher.Dispatching;
using NNNMesh.Dispatcher.Operations;
using NNNMesh.Files.Text;
using NNNMesh.Protos.Dispatch.V1;
using Answers = System.Collections.Generic.IReadOnlyDictionary<string, NNNMesh.Core.Mesh.Messages.NeedAnswer>;

namespace NNNMesh.Dispatcher.Needs;

/// <summary>
/// Reads and changes needs, with the role checks, for gRPC and the console alike. The agents keep the needs, so each call
/// waits for theirs, at most as long as for a commit.
/// A refusal is an <see cref="InputException"/> or an <see cref="RpcException"/>.
/// </summary>
internal sealed class NeedOperations(LoopInbox loop, TimeProvider time, ILogger<NeedOperations> logger)
{
    public async Task<ListNeedsResponse> ListNeedsAsync(Caller caller, ListNeedsRequest request, CancellationToken cancellation)
    {
        caller.MustView();
        var fleet = await ViewAsync(cancellation);
        var page = NeedPage.Of(fleet, request);

        // The two questions go out together, so that a silent agent is waited for only once.
        var asksTotals = request.FreshTotals && FleetNeeds.HasAny(fleet);
        var deviceIds = page.DeviceIds;
        var answers = await Task.WhenAll(
            deviceIds.Count > 0 ? AskAsync(deviceIds, ofAllAgents: false, cancellation) : NoAnswers(),
            asksTotals ? AskAsync([], ofAllAgents: true, cancellation) : NoAnswers());

        var response = page.ToResponse(answers[0]);
        if (request.FreshTotals)
        {
            var summaries = answers[1];
            response.Totals = FleetNeeds.WindowsOf(
                fleet.Agents.Select(agent => FreshSummaryOf(agent, summaries) ?? agent.NeedSummary));
            response.SilentAgentCount =
                fleet.Agents.Count(agent => agent.NeedSummary is not null && FreshSummaryOf(agent, summaries) is null);
        }

        return response;
    }

    public async Task<SetNeedResponse> SetNeedAsync(Caller caller, SetNeedRequest request, CancellationToken cancellation)
    {
        caller.MustOperate();
        var (owner, _) = FleetQueries.Locate(await ViewAsync(cancellation), request.Id);
        var asked = NeedRequests.ToCore(request, time.GetUtcNow());
        var answers = await SendAsync(owner, request.Id, asked, cancellation);
        logger.AskedNeed(caller.Name, request.Id, asked.Need.Amount, asked.Need.Unit == NeedUnit.Kwh ? "kWh" : "s");
        return new SetNeedResponse { Need = OutcomeOf(owner, request.Id, await answers.WaitAsync(cancellation)) };
    }

    public async Task<ClearNeedResponse> ClearNeedAsync(Caller caller, ClearNeedRequest request, CancellationToken cancellation)
    {
        caller.MustOperate();
        var (owner, index) = FleetQueries.Locate(await ViewAsync(cancellation), request.Id);
        if (owner.Status.Flags[index].HasAny(DeviceFlags.HasStore))
        {
            throw Refusals.Of(
                StatusCode.FailedPrecondition,
                $"Device {SafeText.Quote(request.Id)} keeps a store, which only its agent's files can end.");
        }

        var answers = await SendAsync(owner, request.Id, need: null, cancellation);
        logger.ClearedNeed(caller.Name, request.Id);
        return new ClearNeedResponse { Need = OutcomeOf(owner, request.Id, await answers.WaitAsync(cancellation)) };
    }

    private static Task<Answers> NoAnswers() => Task.FromResult<Answers>(new Dictionary<string, Core.Mesh.Messages.NeedAnswer>());

    private static NeedSummary? FreshSummaryOf(AgentView agent, Answers answers) =>
        answers.GetValueOrDefault(agent.Name)?.Summary is { IsSound: true } summary ? summary : null;

    private static NeedStatus OutcomeOf(AgentView owner, string deviceId, NeedsAnswered answered)
    {
        var answer = answered.Answers.GetValueOrDefault(owner.Name);
        if (answer?.Refusal is { } refusal)
        {
            throw new InputException($"Device {SafeText.Quote(deviceId)} cannot take the need. {refusal}", "need");
        }

        return answer?.Views.FirstOrDefault(view => view.DeviceId == deviceId) is { } view
            ? NeedStatuses.Of(owner.Name, view)
            : throw Refusals.Of(
                StatusCode.Unavailable,
                $"Agent {SafeText.Quote(owner.Name)} did not answer in time. The order may yet apply: look at the need.");
    }

    private static TaskCompletionSource<NeedsAnswered> NewCall() => new(TaskCreationOptions.RunContinuationsAsynchronously);

    private static RpcException TooManyCalls() => Refusals.Of(
        StatusCode.ResourceExhausted, $"{NeedCalls.MaxOpen} calls about needs are waiting for agents. Try again shortly.");

    private Task<FleetView> ViewAsync(CancellationToken cancellation) => loop.RunAsync(host => host.View(), cancellation);

    private async Task<Answers> AskAsync(IReadOnlyList<string> deviceIds, bool ofAllAgents, CancellationToken cancellation)
    {
        var call = NewCall();
        var refusal = await loop.RunAsync(host => host.Handle(new NeedsAsked(deviceIds, call, ofAllAgents)), cancellation);
        return refusal is null ? (await call.Task.WaitAsync(cancellation)).Answers : throw TooManyCalls();
    }

    /// <summary>Ends once the order is on its way, with the task of its answer.</summary>
    private async Task<Task<NeedsAnswered>> SendAsync(
        AgentView owner, string deviceId, AskedNeed? need, CancellationToken cancellation)
    {
        var call = NewCall();
        return await loop.RunAsync(host => host.Handle(new NeedChangeAsked(deviceId, need, call)), cancellation) switch
        {
            null => call.Task,
            RefusalKind.UnknownDevice => throw Refusals.NotFound("device", deviceId),
            RefusalKind.TooManyCalls => throw TooManyCalls(),
            RefusalKind.AgentTooOld => throw Refusals.Of(
                StatusCode.FailedPrecondition,
                $"Agent {SafeText.Quote(owner.Name)} is of version 1.0, which knows no needs. Upgrade it first."),
            _ => throw Refusals.AgentMissing(deviceId, owner.Name),
        };
    }
}
