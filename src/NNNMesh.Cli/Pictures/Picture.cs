using NNNMesh.Files.Output;
using NNNMesh.Files.Text;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace NNNMesh.Cli.Pictures;

/// <summary>An axis. Without limits it fits the data; with <see cref="Categories"/> it names the positions 0, 1, 2 and so on.</summary>
internal sealed record PictureAxis(string Title, double Least = double.NaN, double Most = double.NaN, bool IsLogarithmic = false)
{
    public IReadOnlyList<string>? Categories { get; init; }
}

/// <summary>One chart, saved as SVG. A series takes the next colour unless given one, and joins the legend if it has a name.</summary>
internal sealed class Picture
{
    public const int Black = 6;

    /// <summary>The first seven are Okabe and Ito's, which colour-blind readers can tell apart.</summary>
    private static readonly OxyColor[] Colours = Array.ConvertAll(
        ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#888888", "#7B3294", "#8C510A", "#A6D854", "#E7298A"],
        OxyColor.Parse);

    private readonly PlotModel model;
    private int nextColour;

    public Picture(string title, PictureAxis across, PictureAxis up)
    {
        // A clear background would hide the text on a dark page.
        model = new PlotModel { Title = Safe(title), TitleFontSize = 15, DefaultFont = "Arial", Background = OxyColors.White, Padding = new(12, 8, 36, 8) };
        model.Legends.Add(new Legend { LegendPlacement = LegendPlacement.Outside, LegendPosition = LegendPosition.RightTop, LegendLineSpacing = 3 });
        model.Axes.Add(Create(across, AxisPosition.Bottom));
        model.Axes.Add(Create(up, AxisPosition.Left));
    }

    public Picture Line(string? name, IEnumerable<(double X, double Y)> points, bool marked = false, bool dashed = false, int? colour = null)
    {
        var series = new LineSeries { Color = Pick(colour), StrokeThickness = 1.6, LineStyle = dashed ? LineStyle.Dash : LineStyle.Solid };
        (series.MarkerType, series.MarkerFill) = (marked ? MarkerType.Circle : MarkerType.None, series.Color);
        series.Points.AddRange(points.Select(point => new DataPoint(point.X, point.Y)));
        return Add(name, series);
    }

    public Picture Marks(string? name, IEnumerable<(double X, double Y)> points, MarkerType shape = MarkerType.Circle, int? colour = null)
    {
        var ink = Pick(colour);
        var series = new ScatterSeries { MarkerType = shape, MarkerSize = 4, MarkerFill = ink, MarkerStroke = ink, MarkerStrokeThickness = 1.5 };
        series.Points.AddRange(points.Select(point => new ScatterPoint(point.X, point.Y)));
        return Add(name, series);
    }

    /// <summary>Upright bars from zero, each centred on its X.</summary>
    public Picture Bars(string name, IEnumerable<(double X, double Y)> tops, double width)
    {
        var series = new RectangleBarSeries { FillColor = Pick(null), StrokeThickness = 0 };
        foreach (var (x, y) in tops)
        {
            series.Items.Add(new RectangleBarItem(x - (width / 2), 0, x + (width / 2), y));
        }

        return Add(name, series);
    }

    /// <summary>Dashed contours of <c>heights[i, j]</c>, the height at <c>(grid[i], grid[j])</c>.</summary>
    public Picture Contours(double[] grid, double[,] heights, double[] levels) => Add(null, new ContourSeries
    {
        ColumnCoordinates = grid,
        RowCoordinates = grid,
        Data = heights,
        ContourLevels = levels,
        Color = OxyColors.DarkGray,
        LineStyle = LineStyle.Dash,
        LabelStep = int.MaxValue,
        LabelBackground = OxyColors.Undefined,
        TextColor = OxyColors.Transparent,
    });

    public void Save(string path, int width = 820, int height = 460)
    {
        var svg = SvgExporter.ExportToString(model, width, height, isDocument: false, new PixelMeasurer(), useVerticalTextAlignmentWorkaround: true);

        // OxyPlot can measure text only in a font that it knows by name, so the fallbacks go in afterwards.
        AtomicFile.WriteText(path, svg.Replace("font-family=\"Arial\"", "font-family=\"Arial, Helvetica, sans-serif\"", StringComparison.Ordinal));
    }

    private static string Safe(string text) => SafeText.ForTerminal(text);

    private static Axis Create(PictureAxis spec, AxisPosition position)
    {
        Axis axis = spec.IsLogarithmic ? new LogarithmicAxis() : new LinearAxis();
        (axis.Position, axis.Title, axis.Minimum, axis.Maximum) = (position, Safe(spec.Title), spec.Least, spec.Most);
        (axis.MajorGridlineStyle, axis.MajorGridlineColor, axis.AxisTitleDistance) = (LineStyle.Solid, OxyColor.FromRgb(232, 232, 232), 10);
        if (spec.Categories is { } names)
        {
            (axis.Minimum, axis.Maximum, axis.MajorStep, axis.MinorStep, axis.MajorGridlineStyle) = (-0.5, names.Count - 0.5, 1, 1, LineStyle.None);
            axis.LabelFormatter = place => Safe(names[(int)Math.Round(place)]).Replace(' ', '\n');
        }

        return axis;
    }

    private OxyColor Pick(int? colour) => Colours[(colour ?? nextColour++) % Colours.Length];

    private Picture Add(string? name, Series series)
    {
        series.Title = name is null ? null : Safe(name);
        model.Series.Add(series);
        return this;
    }

    /// <summary>OxyPlot measures text in points and draws it in pixels, which cuts the legend short.</summary>
    private sealed class PixelMeasurer() : PdfRenderContext(1, 1, OxyColors.White)
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            base.MeasureText(text, fontFamily, fontSize * 96 / 72, fontWeight);
    }
}
