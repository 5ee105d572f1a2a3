using NNNMesh.Core.Paper;

namespace NNNMesh.Core.Steps;

/// <summary>What a sweep measures of the fleet's supply: the bound at one price, and a ladder over a range and a narrower focus.</summary>
internal sealed record PriceProbe(double Price, double Low, double High, double FocusLow, double FocusHigh);

/// <summary>One step of a run.</summary>
internal abstract record RunStep;

/// <summary>A step that ends with a sweep of sums up the tree.</summary>
internal abstract record SweptStep(PriceProbe Probe) : RunStep;

/// <summary>A stage of nnn-d-fast: some rounds at one temperature, then the draws.</summary>
/// <param name="Centre">The mean price to start the stage from.</param>
/// <param name="Shift">What to add to a price carried over from the last stage.</param>
/// <param name="Reach">No price strays further than this from the centre.</param>
/// <param name="Theta">The temperature that all devices share, in cost units.</param>
/// <param name="ThetaPerKw">The further temperature for each kW of a device's size.</param>
/// <param name="Rho">The ADMM weight of a link.</param>
/// <param name="Hardening">Each device's curvature is a = −Hardening·p².</param>
internal sealed record AnnealStep(
    double Gamma, int Rounds, double Centre, double Shift, double Reach, double Theta, double ThetaPerKw, double Rho, PriceProbe Probe, double Hardening)
    : SweptStep(Probe);

/// <summary>A polish sweep: the <paramref name="ListLength"/> cheapest flips of each kind, of those under the slack, go to the root.</summary>
internal sealed record GatherStep(double Slack, int ListLength, PriceProbe Probe) : SweptStep(Probe);

/// <summary>Some exchanges of the paper's dynamics. The first one carries the setup, and this host's given curvatures if any.</summary>
internal sealed record PaperStep(PaperSetup? Setup, double[]? Curvatures, PaperStage Stage, PriceProbe Probe) : SweptStep(Probe);

/// <summary>Tell the dispatcher the best choice, and stand ready to commit it.</summary>
internal sealed record ProposeStep : RunStep;
