using System.Text;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Files.Circuits;
using NNNMesh.Files.Fleets;
using NNNMesh.Files.Graphs;
using NNNMesh.Files.Needs;
using NNNMesh.Files.Signals;
using NNNMesh.Files.Tables;

namespace NNNMesh.Files.Tests;

/// <summary>Runs the readers on a file in memory, called "f".</summary>
internal static class Reading
{
    /// <param name="flags">Such as "decimal=comma;sheet=North".</param>
    public static FleetReadOptions Options(string flags) =>
        new(name => flags.Split(';').Select(flag => flag.Split('=')).FirstOrDefault(flag => flag[0] == name)?[1]);

    public static FleetFile Fleet(string text, string flags = "") => Fleet(Encoding.UTF8.GetBytes(text), flags);

    public static FleetFile Fleet(byte[] bytes, string flags = "") => FileErrors.Gather("f", errors => FleetReader.Read(new MemoryStream(bytes), Options(flags), errors));

    public static CircuitsFile Circuits(string text, string flags = "") => Circuits(Encoding.UTF8.GetBytes(text), flags);

    public static CircuitsFile Circuits(byte[] bytes, string flags = "") =>
        FileErrors.Gather("f", errors =>
            CircuitsReader.Read(new MemoryStream(bytes), Options(flags), mayBeEmpty: false, errors));

    public static NeedsFile Needs(byte[] bytes, IReadOnlyList<Device> devices, NeedsReadOptions options) =>
        FileErrors.Gather("f", errors => NeedsReader.Read(new MemoryStream(bytes), devices, options, errors));

    public static GraphFile Graph(string text, params string[] ids) => Graph(Encoding.UTF8.GetBytes(text), ids);

    public static GraphFile Graph(byte[] bytes, params string[] ids) =>
        FileErrors.Gather("f", errors => GraphReader.Read(new MemoryStream(bytes), ids.Length > 0 ? ids : null, errors));

    public static SignalFile Signal(string text, SignalReadOptions? options = null) => Signal(Encoding.UTF8.GetBytes(text), options);

    public static SignalFile Signal(byte[] bytes, SignalReadOptions? options = null) =>
        FileErrors.Gather("f", errors => SignalReader.Read(new MemoryStream(bytes), options ?? new SignalReadOptions(), errors));

    /// <summary>Asserts a refusal whose message holds all the parts.</summary>
    public static string Refused(Func<object> read, params string[] parts)
    {
        var message = Assert.Throws<InputException>(read).Message;
        Assert.All(parts, part => Assert.True(message.Contains(part, StringComparison.Ordinal), $"'{part}' is not in: {message}"));
        return message;
    }
}
