using NNNMesh.Core.Input;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Tables;

/// <summary>Reads a table's numbers. Those that can be read one way only settle the decimal mark for those that can be read two ways.</summary>
internal sealed class NumberReader
{
    private readonly FileErrors errors;
    private readonly char? given;
    private readonly bool readsComma;
    private Sighting? point;
    private Sighting? comma;
    private Sighting? doubtfulPoint;
    private Sighting? doubtfulComma;

    private NumberReader(FileErrors errors, char? given, bool readsComma) => (this.errors, this.given, this.readsComma) = (errors, given, readsComma);

    /// <summary>Whether the numbers were read with a decimal comma.</summary>
    public bool UsedComma => readsComma || comma is not null;

    /// <summary>Runs a pass over the rows, and a second if the first shows that it took the wrong mark.</summary>
    /// <param name="choice">The user's choice: point, comma or null.</param>
    /// <param name="choiceIsLastResort">The choice counts only where the file itself leaves the mark open.</param>
    public static T Settle<T>(
        Table table, FileErrors errors, string? choice, string flag, Func<NumberReader, T> pass, bool choiceIsLastResort = false)
    {
        char? chosen = choice?.Trim().ToLowerInvariant() switch
        {
            null => null,
            "point" or "dot" or "." => '.',
            "comma" or "," => ',',
            _ => throw new InputException($"{flag} must be point or comma, but is {SafeText.Quote(choice)}."),
        };
        var given = choiceIsLastResort ? null : chosen;
        var numbers = new NumberReader(errors, given, given == ',');
        var result = pass(numbers);
        var doubt = numbers.doubtfulComma ?? numbers.doubtfulPoint;
        if (given is not null)
        {
            return result;
        }

        if (numbers is { point: { } withPoint, comma: { } withComma })
        {
            var mixture = $"The file mixes decimal marks: {withPoint.Text} on line {withPoint.Line} and {withComma.Text} on line {withComma.Line}.";
            errors.Warn(0, mixture);
            doubt?.Refuse(errors, $"{mixture} Use one mark throughout.");
        }
        else if (doubt is not null && numbers.comma is not null)
        {
            errors.Clear();
            return pass(new NumberReader(errors, null, readsComma: true));
        }
        else if (numbers.point is null && (numbers.doubtfulComma is not null || !table.Source.PresumesDecimalPoint) && !errors.IsFull)
        {
            if (doubt is not null && chosen is not null)
            {
                errors.Clear();
                return pass(new NumberReader(errors, chosen, chosen == ','));
            }

            doubt?.Refuse(errors, $"No other number shows the decimal mark. Give {flag} point or {flag} comma.");
        }

        return result;
    }

    /// <summary>Reads a cell that is not empty, or reports why it cannot.</summary>
    public bool TryRead(Row row, int column, out double value, out Units units)
    {
        var kind = row.KindOf(column);
        (value, units) = (0, Units.None);
        if (kind == CellKind.Unusable || !WrittenNumber.TryParse(row[column], out var number))
        {
            errors.Add(row, column, kind == CellKind.Unusable ? $"The cell holds {row[column]}, not a number." : $"{SafeText.Quote(row[column])} is not a finite number in a known unit.");
            return false;
        }

        (value, units) = (kind == CellKind.Number ? number.WithPoint : Choose(number, row, column), number.Units);
        if (!double.IsFinite(value))
        {
            errors.Add(row, column, $"{SafeText.Quote(row[column])} is not a {(double.IsNaN(value) ? $"number with a decimal {(readsComma ? "comma" : "point")}" : "finite number")}.");
        }

        return double.IsFinite(value);
    }

    private double Choose(WrittenNumber number, Row row, int column)
    {
        if (given is not null || number.WithPoint == number.WithComma)
        {
            return readsComma ? number.WithComma : number.WithPoint;
        }

        if (double.IsNaN(number.WithComma))
        {
            point ??= new Sighting(row, column, number);
            return number.WithPoint;
        }

        if (double.IsNaN(number.WithPoint))
        {
            comma ??= new Sighting(row, column, number);
            return number.WithComma;
        }

        ref var doubt = ref row[column].Contains(',') ? ref doubtfulComma : ref doubtfulPoint;
        doubt ??= new Sighting(row, column, number);
        return readsComma ? number.WithComma : number.WithPoint;
    }

    private sealed class Sighting(Row row, int column, WrittenNumber number)
    {
        public int Line { get; } = row.LineOf(column);

        public string Text { get; } = SafeText.Quote(row[column]);

        public void Refuse(FileErrors errors, string advice) =>
            errors.Add(Line, column, $"{Text} is ambiguous: it could be {PowerText.Figure(number.WithPoint)} or {PowerText.Figure(number.WithComma)}. {advice}");
    }
}
