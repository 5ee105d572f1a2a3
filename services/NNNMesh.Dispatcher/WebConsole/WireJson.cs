using System.Text.Json;
using System.Text.Json.Serialization;
using Google.Protobuf;

namespace NNNMesh.Dispatcher.WebConsole;

/// <summary>Lets the gRPC API's messages stand inside the console's replies, in protobuf's own JSON form.</summary>
internal sealed class WireJson : JsonConverter<IMessage>
{
    private static readonly JsonFormatter Formatter = new(JsonFormatter.Settings.Default.WithFormatDefaultValues(true));

    /// <summary>A request is read strictly: a forgotten target must not become 0 kW, nor a misspelt dry run a real one.</summary>
    public static void Configure(JsonSerializerOptions options)
    {
        options.Converters.Add(new WireJson());
        options.Converters.Add(new JsonStringEnumConverter(allowIntegerValues: false));
        options.RespectRequiredConstructorParameters = true;
        options.RespectNullableAnnotations = true;
        options.UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow;
        options.NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals;
    }

    public override bool CanConvert(Type typeToConvert) => typeof(IMessage).IsAssignableFrom(typeToConvert);

    public override IMessage Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        throw new NotSupportedException("The console's requests have records of their own.");

    public override void Write(Utf8JsonWriter writer, IMessage value, JsonSerializerOptions options) => writer.WriteRawValue(Formatter.Format(value));
}
