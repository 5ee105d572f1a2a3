using Google.Protobuf.WellKnownTypes;
using Google.Rpc;
using Grpc.Core;
using NNNMesh.Core.Input;

namespace NNNMesh.Protos.Mapping;

/// <summary>Bad input travels as INVALID_ARGUMENT, with a google.rpc.BadRequest that names the field.</summary>
internal static class InputErrorMapping
{
    /// <summary>The message travels twice in the trailers, which clients limit to 8 kB, and may quote the caller's text.</summary>
    private const int MaxMessageLength = 400;

    public static RpcException ToRpcException(this InputException error)
    {
        var message = error.Message.Length <= MaxMessageLength ? error.Message : $"{error.Message[..MaxMessageLength]}...";
        var status = new Google.Rpc.Status { Code = (int)Code.InvalidArgument, Message = message };
        if (error.Field is { } field)
        {
            status.Details.Add(Any.Pack(new BadRequest { FieldViolations = { new BadRequest.Types.FieldViolation { Field = field, Description = message } } }));
        }

        return status.ToRpcException();
    }

    /// <summary>The bad input that a server reported, or null when the call failed for another reason.</summary>
    public static InputException? ToInputException(this RpcException error) =>
        error.StatusCode == StatusCode.InvalidArgument
            ? new InputException(error.Status.Detail, error.GetRpcStatus()?.GetDetail<BadRequest>()?.FieldViolations.FirstOrDefault()?.Field)
            : null;
}
