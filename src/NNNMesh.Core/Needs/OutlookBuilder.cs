namespace NNNMesh.Core.Needs;

/// <summary>Adds up an <see cref="Outlook"/> from stretches of time, at a fixed cost for each. Times are seconds from now.</summary>
internal sealed class OutlookBuilder
{
    public const double Always = double.MaxValue;

    private readonly Curve least = new();
    private readonly Curve most = new();
    private readonly Curve leastPower = new();
    private readonly Curve mostPower = new();

    /// <summary>On its latest schedule a device runs through this stretch.</summary>
    public void AddLatest(double powerKw, double fromSeconds, double toSeconds) =>
        (powerKw > 0 ? least : most).Add(powerKw, fromSeconds, toSeconds);

    /// <summary>On its earliest schedule it runs through this one.</summary>
    public void AddEarliest(double powerKw, double fromSeconds, double toSeconds) =>
        (powerKw > 0 ? most : least).Add(powerKw, fromSeconds, toSeconds);

    /// <summary>It may run at some time in this stretch.</summary>
    public void AddAllowed(double powerKw, double fromSeconds, double toSeconds) =>
        (powerKw > 0 ? mostPower : leastPower).Add(powerKw, fromSeconds, toSeconds);

    public Outlook Build() => new(least.Kwh(), most.Kwh(), leastPower.Kw(), mostPower.Kw());

    /// <summary>A power that changes in steps, each noted at the first horizon that it reaches.</summary>
    private sealed class Curve
    {
        private readonly double[] stepsKw = new double[Outlook.HorizonCount];

        /// <summary>Each step times its own time, which makes the energy exact at every horizon.</summary>
        private readonly double[] momentsKws = new double[Outlook.HorizonCount];

        public void Add(double powerKw, double fromSeconds, double toSeconds)
        {
            var startSeconds = Math.Max(0, fromSeconds);
            if (toSeconds > startSeconds)
            {
                Step(powerKw, startSeconds);
                Step(-powerKw, toSeconds);
            }
        }

        public double[] Kw() => RunningSums(stepsKw);

        public double[] Kwh()
        {
            var moments = RunningSums(momentsKws);
            return [.. Kw().Select((powerKw, horizon) => ((powerKw * Outlook.SecondsAt(horizon)) - moments[horizon]) / 3600)];
        }

        private static double[] RunningSums(double[] terms)
        {
            var sum = 0.0;
            return Array.ConvertAll(terms, term => sum += term);
        }

        private void Step(double byKw, double atSeconds)
        {
            if (Outlook.HorizonOf(atSeconds) is var horizon and < Outlook.HorizonCount)
            {
                stepsKw[horizon] += byKw;
                momentsKws[horizon] += byKw * atSeconds;
            }
        }
    }
}
