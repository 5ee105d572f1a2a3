using NNNMesh.Cli.Pictures;
using NNNMesh.Core.Methods;
using NNNMesh.Files.Output;
using NNNMesh.Solvers.Study;
using OxyPlot;

namespace NNNMesh.Cli.Reproducing;

/// <summary>The paper's Figure 3: both annealed methods on the two-device example, over the contours of their last energy.</summary>
internal static class TrajectoryFigure
{
    private const int GridSteps = 60;
    private const int ContourCount = 16;

    public static void Write(Study study)
    {
        (Method Method, Trajectory Path)[] runs = [(Method.NnnC, TwoDeviceExample.Central(study.Seed)), (Method.NnnD, TwoDeviceExample.Distributed(study.Seed))];
        CsvWriter.Write(study.PathOf("trajectories.csv"), ["method", "learning_step", "x1", "x2"], csv =>
        {
            foreach (var (method, point) in runs.SelectMany(run => run.Path.Points, (run, point) => (run.Method, point)))
            {
                csv.Text(method.Name()).Number(point.Level + 1).Number(point.X1).Number(point.X2).EndRow();
            }
        });

        foreach (var (method, path) in runs)
        {
            Draw($"{method.Name()} over {TwoDeviceExample.Options.Stages} learning steps", path).Save(study.PathOf($"trajectory-{method.Name()}.svg"), 620, 500);
        }
    }

    private static Picture Draw(string title, Trajectory path)
    {
        var grid = Enumerable.Range(0, GridSteps + 1).Select(i => (double)i / GridSteps).ToArray();
        var heights = new double[grid.Length, grid.Length];
        for (var i = 0; i < grid.Length; i++)
        {
            for (var j = 0; j < grid.Length; j++)
            {
                heights[i, j] = path.LastEnergy(grid[i], grid[j]);
            }
        }

        // Levels that part the square into equal areas show the flat saddle as well as the steep sides.
        var sorted = heights.Cast<double>().Order().ToArray();
        var levels = Enumerable.Range(0, ContourCount).Select(level => sorted[((2 * level) + 1) * sorted.Length / (2 * ContourCount)]).ToArray();
        return new Picture(title, new PictureAxis("x1", -0.02, 1.02), new PictureAxis("x2", -0.02, 1.02))
            .Contours(grid, heights, levels)
            .Line("path", path.Points.Select(point => (point.X1, point.X2)))
            .Marks("equilibria", path.Points.GroupBy(point => point.Level).Select(level => (level.Last().X1, level.Last().X2)), MarkerType.Cross)
            .Marks("start", [(path.Points[0].X1, path.Points[0].X2)]);
    }
}
