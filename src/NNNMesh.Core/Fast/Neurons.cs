using System.Numerics;
using System.Runtime.CompilerServices;

namespace NNNMesh.Core.Fast;

/// <summary>An agent's devices as Hopfield neurons at one temperature: x = 1/(1 + e^−u), with u = (price·p − c)/θ.</summary>
/// <param name="useVectors">False takes the scalar path, which is the fallback and the tests' oracle.</param>
internal sealed class Neurons(bool useVectors = true)
{
    // Beyond this x is 0 or 1 to the last bit.
    private const double MaxInput = 37;

    private double[] powerKw = [];
    private double[] truePrice = [];
    private double[] gain = [];
    private double[] ownPrice = [];
    private int count;

    /// <summary>Starts a run on the first devices of two arrays, which must not change during it.</summary>
    public void Load(double[] powersKw, double[] prices, int deviceCount)
    {
        powerKw = powersKw;
        truePrice = prices;
        count = deviceCount;
        if (gain.Length != powersKw.Length)
        {
            gain = new double[powersKw.Length];
            ownPrice = new double[powersKw.Length];
        }

        Array.Clear(gain);
    }

    /// <summary>Starts a stage. The concave term a(x − ½), with a = −hardening·p², takes the last stage's x.</summary>
    /// <param name="lastPrice">The price that the last stage ended with.</param>
    public void SetTemperature(double theta, double thetaPerKw, double hardening, double lastPrice)
    {
        for (var i = 0; i < count; i++)
        {
            var pull = hardening == 0 ? 0 : hardening * powerKw[i] * 0.5 * Math.Tanh(0.5 * Input(i, lastPrice));
            ownPrice[i] = truePrice[i] - pull;
            gain[i] = powerKw[i] / (theta + (thetaPerKw * Math.Abs(powerKw[i])));
        }
    }

    public double Input(int device, double price) => gain[device] * (price - ownPrice[device]);

    /// <summary>The power Σ p·x at a price, and its derivative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double PowerKw, double Slope) Respond(double price)
    {
        var sum = Vector<double>.Zero;
        var slope = Vector<double>.Zero;
        var prices = new Vector<double>(price);
        var limit = new Vector<double>(MaxInput);
        var lastStart = useVectors && Vector.IsHardwareAccelerated ? count - Vector<double>.Count : -1;
        var done = 0;
        for (; done <= lastStart; done += Vector<double>.Count)
        {
            var gains = new Vector<double>(gain, done);
            var inputs = Vector.ClampNative(gains * (new Vector<double>(ownPrice, done) - prices), -limit, limit);
            var x = FallingLogistic(inputs);
            var delivered = new Vector<double>(powerKw, done) * x;
            sum += delivered;
            slope += delivered * gains * (Vector<double>.One - x);
        }

        var rest = RespondOneByOne(price, done);
        return (Vector.Sum(sum) + rest.PowerKw, Vector.Sum(slope) + rest.Slope);
    }

    /// <summary>
    /// 1/(1 + e^y) for |y| up to <see cref="MaxInput"/>, to 1e-14. With y = k·ln 2 + r, e^r is its [5/5] Padé fraction, which
    /// folds into the logistic's own division. <see cref="Vector.Exp(Vector{double})"/> is barely faster than the scalar path.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> FallingLogistic(Vector<double> y)
    {
        // Adding 1.5·2^52 rounds to a whole number, and leaves it in the low bits.
        var rounder = new Vector<double>(6755399441055744.0);
        var shifted = (y * 1.4426950408889634) + rounder;
        var r = y - ((shifted - rounder) * 0.6931471805599453);
        var twoToTheK = Vector.AsVectorDouble((Vector.AsVectorInt64(shifted) + new Vector<long>(1023)) << 52);

        var square = r * r;
        var even = new Vector<double>(30240) + (square * (new Vector<double>(3360) + (square * 30)));
        var odd = r * (new Vector<double>(15120) + (square * (new Vector<double>(420) + square)));
        return (even - odd) / (even - odd + (twoToTheK * (even + odd)));
    }

    private (double PowerKw, double Slope) RespondOneByOne(double price, int firstDevice)
    {
        double sum = 0, slope = 0;
        for (var i = firstDevice; i < count; i++)
        {
            var x = 1 / (1 + Math.Exp(-Math.Clamp(Input(i, price), -MaxInput, MaxInput)));
            sum += powerKw[i] * x;
            slope += powerKw[i] * x * gain[i] * (1 - x);
        }

        return (sum, slope);
    }
}
