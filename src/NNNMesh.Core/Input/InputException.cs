namespace NNNMesh.Core.Input;

/// <summary>Bad input. The message names the cause and the place, and is shown to the user as it is.</summary>
public sealed class InputException(string message, string? field = null) : Exception(message)
{
    /// <summary>The request field at fault, as the protos spell it, when there is one.</summary>
    public string? Field { get; } = field;
}
