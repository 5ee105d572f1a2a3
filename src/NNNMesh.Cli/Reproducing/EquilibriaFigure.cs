using NNNMesh.Cli.Pictures;
using NNNMesh.Core.Problems;
using NNNMesh.Files.Output;
using NNNMesh.Solvers.Hopfield;

namespace NNNMesh.Cli.Reproducing;

/// <summary>The paper's Figure 1: one device, with a above, at and below the value at which its one equilibrium splits into three.</summary>
internal static class EquilibriaFigure
{
    private const int Samples = 400;
    private const double Truncation = 0.1;

    // The paper gives no figures. With these, and T = tau = 1, the split is at a = −γp² − 4 = −5.
    private static readonly Problem OneDevice = new([1], [0], 0.5, 1);
    private static readonly (string Name, double Curvature)[] Cases = [("a = -2", -2), ("a = -5, the split", -5), ("a = -8", -8)];

    public static void Write(Study study)
    {
        var curves = Array.ConvertAll(Cases, item => Enumerable.Range(1, Samples - 1).Select(i => Sample(item.Curvature, (double)i / Samples)).ToArray());
        CsvWriter.Write(study.PathOf("equilibria.csv"), ["a", "x", "minus_gradient", "x_dot"], csv =>
        {
            foreach (var point in curves.SelectMany(curve => curve))
            {
                csv.Number(point.Curvature).Number(point.X).Number(point.Force).Number(point.Speed).EndRow();
            }
        });

        void Draw(string file, string title, PictureAxis up, Func<Point, double> height)
        {
            var picture = new Picture(title, new PictureAxis("x", 0, 1), up);
            foreach (var (item, curve) in Cases.Zip(curves))
            {
                picture.Line(item.Name, curve.Select(point => (point.X, height(point))));
            }

            var crossings = curves.SelectMany(curve => curve.Zip(curve.Skip(1))).Where(pair => pair.First.Force > 0 != pair.Second.Force > 0);
            picture.Marks("equilibria", crossings.Select(pair => ((pair.First.X + pair.Second.X) / 2, 0.0)), colour: Picture.Black).Save(study.PathOf(file), height: 360);
        }

        Draw("equilibria-gradient.svg", "One device: the force on x", new PictureAxis("-dE/dx", -3, 3), point => point.Force);
        Draw("equilibria-flow.svg", "One device: the flow of NNN-c", new PictureAxis("dx/dt (the peaks, where H = 0, are cut off)", -0.15, 0.15), point => point.Speed);
    }

    private static Point Sample(double curvature, double x)
    {
        var (energy, state, inverse) = (new Energy(OneDevice, [curvature], 1), NetworkState.At(x), new PtInverse(OneDevice.PowerKw, OneDevice.Gamma, Truncation));
        Span<double> gradient = [0], diagonal = [0], speed = [0];
        energy.Gradient(state, gradient);
        energy.HessianDiagonal(state, diagonal);
        inverse.Factor(diagonal);
        inverse.Apply([-state.Spread[0] * gradient[0]], speed);
        return new Point(curvature, x, -gradient[0], speed[0]);
    }

    private readonly record struct Point(double Curvature, double X, double Force, double Speed);
}
