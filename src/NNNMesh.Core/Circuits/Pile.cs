namespace NNNMesh.Core.Circuits;

/// <summary>
/// What the menus and nodes under one node come to: a base choice, and what is known of the choices not on offer.
/// </summary>
internal struct Pile()
{
    public double BaseKw;

    /// <summary>How far its offers together can move the power.</summary>
    public KwRange MoveKw;

    /// <summary>Where its offers begin on the stack.</summary>
    public int FirstOffer = int.MaxValue;

    /// <summary>A choice that the offers cannot make has at least this excess, less the <see cref="Doubt"/>.</summary>
    public double LeftOut = double.PositiveInfinity;

    /// <summary>How much cheaper than the base a choice may be, where a node's search was cut short.</summary>
    public double Doubt;

    /// <summary>How far rounding, and taking near ties for ties, may have moved any excess.</summary>
    public double Rounding;

    public void Add(in Pile other)
    {
        BaseKw += other.BaseKw;
        MoveKw += other.MoveKw;
        FirstOffer = Math.Min(FirstOffer, other.FirstOffer);
        LeftOut = Math.Min(LeftOut, other.LeftOut);
        Doubt += other.Doubt;
        Rounding += other.Rounding;
    }
}
