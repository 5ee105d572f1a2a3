using NNNMesh.Cli.Pictures;
using NNNMesh.Core.Input;

namespace NNNMesh.Cli.Tracking;

/// <summary>The target against the delivered power. A long run is thinned to the worst step of each stretch, so that no miss is hidden.</summary>
internal sealed class ResponsePlot
{
    private const int MaxPoints = 4096;

    private readonly string path;
    private List<Point> points = [];
    private long stepsPerPoint = 1;
    private long steps;

    public ResponsePlot(string path) => this.path = Path.GetExtension(path).Equals(".svg", StringComparison.OrdinalIgnoreCase)
        ? path
        : throw new InputException("--plot draws SVG, so the file's name must end in .svg.");

    public void Add(double timeSeconds, double targetKw, double powerKw)
    {
        var point = new Point(timeSeconds, targetKw, powerKw);
        if (steps++ % stepsPerPoint != 0)
        {
            points[^1] = point.MissKw > points[^1].MissKw ? point : points[^1];
            return;
        }

        if (points.Count == MaxPoints)
        {
            (points, stepsPerPoint) = ([.. points.Chunk(2).Select(pair => pair.MaxBy(each => each.MissKw))], 2 * stepsPerPoint);
        }

        points.Add(point);
    }

    public void Save()
    {
        var (unit, seconds) = points.LastOrDefault().TimeSeconds switch { > 10_800 => ("h", 3600), > 600 => ("min", 60), _ => ("s", 1) };
        new Picture("Target and delivered power", new PictureAxis($"Time ({unit})"), new PictureAxis("Power (kW)"))
            .Line("target", points.Select(point => (point.TimeSeconds / seconds, point.TargetKw)))
            .Line("power", points.Select(point => (point.TimeSeconds / seconds, point.PowerKw)), dashed: true)
            .Save(path);
    }

    private readonly record struct Point(double TimeSeconds, double TargetKw, double PowerKw)
    {
        public double MissKw => Math.Abs(PowerKw - TargetKw);
    }
}
