using NNNMesh.Core.Input;
using NNNMesh.Core.Methods;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Protos.Mapping;
using DispatchRequest = NNNMesh.Core.Mesh.Dispatching.DispatchRequest;

namespace NNNMesh.Dispatcher.Operations;

/// <summary>Checks what a caller asks for, and turns it into the coordinator's request and the history's record.</summary>
internal static class RequestMapping
{
    private const int MaxRequestIdLength = 128;

    /// <summary>The share of a call's time that is kept for the answer to travel.</summary>
    private const double AnswerShare = 0.1;

    public static DispatchRequest ToCore(DispatchSettings? settings, Caller caller)
    {
        try
        {
            var request = Checked(settings);
            return caller.TimeLeft is { } left
                ? request with { TimeoutMs = Math.Clamp((long)(left.TotalMilliseconds * (1 - AnswerShare)), 1, request.EffectiveTimeoutMs) }
                : request;
        }
        catch (InputException error)
        {
            throw new InputException(error.Message, $"settings.{error.Field}");
        }
    }

    public static DispatchRecord RecordOf(DispatchSettings settings, Caller caller, string requestId = "")
    {
        if (requestId.Length > MaxRequestIdLength)
        {
            throw new InputException($"The request id must have at most {MaxRequestIdLength} characters, but has {requestId.Length}.", "request_id");
        }

        // A record has a small bound on its size, which neither a list for each device nor a newer client's fields may break.
        var kept = settings.Clone();
        if (kept.Annealing is { Curvatures.Count: > 1 })
        {
            kept.Annealing.Curvatures.Clear();
        }

        kept = DispatchSettings.Parser.WithDiscardUnknownFields(true).ParseFrom(Google.Protobuf.MessageExtensions.ToByteArray(kept));
        kept.Method = settings.Method.ToCore(Method.NnnDFast).ToWire();
        kept.Seed = SeedOf(settings);
        return new DispatchRecord { RequestId = requestId, Settings = kept, Caller = caller.Name };
    }

    /// <summary>A retry may well have less time left than the first try.</summary>
    public static bool AskTheSame(DispatchRecord one, DispatchRecord other)
    {
        var first = one.Settings.Clone();
        var second = other.Settings.Clone();
        first.ClearDeadlineSeconds();
        second.ClearDeadlineSeconds();
        return first.Equals(second);
    }

    /// <summary>The default is the tool's and the solver's too, so that ties fall the same way for every caller.</summary>
    private static ulong SeedOf(DispatchSettings settings) => settings.HasSeed ? settings.Seed : 1;

    private static DispatchRequest Checked(DispatchSettings? settings)
    {
        if (settings is not { HasTargetKw: true })
        {
            throw new InputException("The target is required: set settings.target_kw.", "target_kw");
        }

        if (settings is { HasDeadlineSeconds: true, DeadlineSeconds: not (>= 0.001 and <= DispatchRequest.MaxTimeoutMs / 1000.0) })
        {
            throw new InputException($"The deadline must be from 0.001 to 3600 seconds, but is {settings.DeadlineSeconds}.", "deadline_seconds");
        }

        if (settings.HoldSeconds is not (>= 0 and <= Core.Mesh.Dispatching.Hold.LongestMs / 1000.0))
        {
            throw new InputException(
                $"The hold must be from 0 seconds to a year, but is {settings.HoldSeconds} s.", "hold_seconds");
        }

        var request = new DispatchRequest(settings.TargetKw)
        {
            Gamma = settings.HasGamma ? settings.Gamma : null,
            Method = settings.Method.ToCore(Method.NnnDFast),
            Annealing = settings.Annealing.ToCore(),
            Seed = SeedOf(settings),
            Polish = !settings.SkipPolish,
            DryRun = settings.DryRun,
            HoldMs = (long)Math.Ceiling(settings.HoldSeconds * 1000),
            TimeoutMs = settings.HasDeadlineSeconds ? (long)Math.Ceiling(settings.DeadlineSeconds * 1000) : null,
        };
        request.Check();
        return request;
    }
}
