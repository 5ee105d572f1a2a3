using System.Numerics;

namespace NNNMesh.Core.Fast;

/// <summary>A host's devices as Hopfield neurons at one temperature: x = 1/(1 + e^−u), with u = (price·p − c)/θ.</summary>
internal sealed class Neurons(double[] powerKw, double[] truePrice)
{
    // Beyond this x is 0 or 1 to the last bit.
    private const double MaxInput = 37;

    private readonly double[] gain = new double[powerKw.Length];
    private readonly double[] ownPrice = [.. truePrice];

    /// <summary>Starts a stage. The concave term a(x − ½), with a = −hardening·p², is taken at the x that the last stage left at <paramref name="lastPrice"/>.</summary>
    public void SetTemperature(double theta, double thetaPerKw, double hardening, double lastPrice)
    {
        for (var i = 0; i < gain.Length; i++)
        {
            ownPrice[i] = truePrice[i] - (hardening == 0 ? 0 : hardening * powerKw[i] * 0.5 * Math.Tanh(0.5 * Input(i, lastPrice)));
            gain[i] = powerKw[i] / (theta + (thetaPerKw * Math.Abs(powerKw[i])));
        }
    }

    public double Input(int device, double price) => gain[device] * (price - ownPrice[device]);

    /// <summary>The power Σ p·x at a price, and its derivative.</summary>
    public (double PowerKw, double Slope) Respond(double price)
    {
        var (sum, slope) = (Vector<double>.Zero, Vector<double>.Zero);
        var (prices, limit) = (new Vector<double>(price), new Vector<double>(MaxInput));
        var done = 0;
        for (; Vector.IsHardwareAccelerated && done <= gain.Length - Vector<double>.Count; done += Vector<double>.Count)
        {
            var gains = new Vector<double>(gain, done);
            var inputs = Vector.ClampNative(gains * (new Vector<double>(ownPrice, done) - prices), -limit, limit);
            var x = Vector<double>.One / (Vector<double>.One + Vector.Exp(inputs));
            var delivered = new Vector<double>(powerKw, done) * x;
            sum += delivered;
            slope += delivered * gains * (Vector<double>.One - x);
        }

        var rest = RespondOneByOne(price, done);
        return (Vector.Sum(sum) + rest.PowerKw, Vector.Sum(slope) + rest.Slope);
    }

    /// <summary>The same without vector instructions: the fallback, and the tests' oracle.</summary>
    public (double PowerKw, double Slope) RespondOneByOne(double price, int firstDevice = 0)
    {
        double sum = 0, slope = 0;
        for (var i = firstDevice; i < gain.Length; i++)
        {
            var x = 1 / (1 + Math.Exp(-Math.Clamp(Input(i, price), -MaxInput, MaxInput)));
            sum += powerKw[i] * x;
            slope += powerKw[i] * x * gain[i] * (1 - x);
        }

        return (sum, slope);
    }
}
