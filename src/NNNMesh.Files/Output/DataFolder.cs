using NNNMesh.Core.Input;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Output;

internal static class DataFolder
{
    /// <summary>Makes the folder if need be, and keeps other processes out until the result is disposed of.</summary>
    /// <param name="holder">What the error calls the service.</param>
    public static FileStream Lock(string folder, string lockName, string holder)
    {
        try
        {
            Directory.CreateDirectory(folder);
            return new FileStream(Path.Combine(folder, lockName), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"The data folder {SafeText.ForTerminal(folder)} cannot be used. "
                + $"Each {holder} needs a writable one of its own. {error.Message}");
        }
    }
}
