using System.Collections;
using System.Globalization;
using System.Text.RegularExpressions;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace NNNMesh.Cli.Deploying;

/// <summary>A YAML mapping, in the order of its entries. An entry whose value is null is left out.</summary>
/// <remarks>A value is text, a whole number, a truth value, another mapping, or a list of those.</remarks>
internal sealed class Map : OrderedDictionary<string, object?>
{
    /// <summary>The key that takes over the entries of another mapping.</summary>
    public const string Merge = "<<";

    /// <summary>It is written in full where it first stands, and by this name after that.</summary>
    public string? Anchor { get; init; }

    public bool IsOneLine { get; init; }
}

/// <summary>Writes objects through YamlDotNet's emitter, so that no value can be read back as another.</summary>
internal sealed partial class Yaml(IEmitter emitter)
{
    private const int MaxOneLineItems = 6;
    private const int MaxOneLineLength = 100;

    private readonly HashSet<Map> written = [];

    /// <param name="comments">Lines for the top of the file.</param>
    public static string Of(object document, params IEnumerable<string> comments)
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture) { NewLine = "\n" };
        foreach (var comment in comments)
        {
            text.WriteLine($"# {comment}".TrimEnd());
        }

        var emitter = new Emitter(text, EmitterSettings.Default.WithIndentedSequences().WithNewLine("\n"));
        emitter.Emit(new StreamStart());
        emitter.Emit(new DocumentStart());
        new Yaml(emitter).Write(document);
        emitter.Emit(new DocumentEnd(isImplicit: true));
        emitter.Emit(new StreamEnd());
        return text.ToString().TrimEnd();
    }

    /// <summary>Text that YAML 1.1 and 1.2 both read as text when it has no quotes.</summary>
    [GeneratedRegex(@"\A(?!(?i:y|n|yes|no|on|off|true|false|null)\z)([A-Za-z/]|\./|--)[\w./:@=-]*(?<!:)\z")]
    private static partial Regex PlainText();

    private static ScalarStyle StyleOf(string text) =>
        text.Contains('\n', StringComparison.Ordinal) ? ScalarStyle.Literal
        : text == Map.Merge || PlainText().IsMatch(text) ? ScalarStyle.Plain
        : ScalarStyle.DoubleQuoted;

    private void Write(object value)
    {
        switch (value)
        {
            case string text:
                WriteScalar(text, StyleOf(text));
                break;
            case bool or int:
                WriteScalar(FormattableString.Invariant($"{value}").ToLowerInvariant(), ScalarStyle.Plain);
                break;
            case Map { Anchor: { } anchor } map when !written.Add(map):
                emitter.Emit(new AnchorAlias(anchor));
                break;
            case Map map:
                WriteMap(map);
                break;
            default:
                WriteList([.. ((IEnumerable)value).OfType<object>()]);
                break;
        }
    }

    private void WriteScalar(string text, ScalarStyle style) =>
        emitter.Emit(new Scalar(AnchorName.Empty, TagName.Empty, text, style, isPlainImplicit: true, isQuotedImplicit: true));

    private void WriteMap(Map map)
    {
        var anchor = map.Anchor is { } name ? new AnchorName(name) : AnchorName.Empty;
        emitter.Emit(new MappingStart(anchor, TagName.Empty, isImplicit: true, map.IsOneLine ? MappingStyle.Flow : MappingStyle.Block));
        foreach (var (key, value) in map)
        {
            if (value is not null)
            {
                Write(key);
                Write(value);
            }
        }

        emitter.Emit(new MappingEnd());
    }

    private void WriteList(List<object> items)
    {
        var isOneLine = items.Count <= MaxOneLineItems
            && items.TrueForAll(item => item is string)
            && items.Sum(item => ((string)item).Length) <= MaxOneLineLength;
        emitter.Emit(new SequenceStart(AnchorName.Empty, TagName.Empty, isImplicit: true, isOneLine ? SequenceStyle.Flow : SequenceStyle.Block));
        items.ForEach(Write);
        emitter.Emit(new SequenceEnd());
    }
}
