using Credence.Numerics;

namespace Credence.Models.Structural;

/// <summary>Weights on consecutive multiples of a spacing, the barrier being node 0.</summary>
internal sealed class LatticeLaw(Atoms atoms, double spacing, double slope) : DistanceLaw
{
    public double Spacing => spacing;

    public override double Slope => slope;

    public override double Density(double x)
    {
        var position = (x - atoms.X[0]) / spacing;
        double At(double index) => index >= 0 && index < atoms.X.Length ? atoms.Weight[(int)index] : 0;
        return double.Lerp(At(Math.Floor(position)), At(Math.Floor(position) + 1), position - Math.Floor(position)) / spacing;
    }

    public override Atoms Sample(TooWide tooWide) => atoms;

    public override DistanceLaw Stretched(double factor) =>
        new LatticeLaw(atoms with { X = Array.ConvertAll(atoms.X, x => x * factor) }, spacing * factor, slope / (factor * factor));
}

/// <summary>The filter of Frey and Schmidt (2010), on a trinomial chain that matches the first two moments of each move.</summary>
internal sealed class LatticeFilter : AssetFilter
{
    private const double MaxNodes = 1e6;
    private const double MaxWork = 2e9;
    private const double MostUnresolved = 1e-3;

    private readonly double tick;
    private readonly double spacing;

    public LatticeFilter(Firm firm, int stepsPerYear)
        : base(firm)
    {
        tick = 1.0 / stepsPerYear;
        spacing = Firm.Volatility * Math.Sqrt(3 * tick);
        var least = Math.Ceiling(3 * Math.Pow(Firm.LogDrift / Firm.Volatility, 2));
        Check.That(
            stepsPerYear >= least,
            nameof(stepsPerYear),
            $"The chain is too coarse for the drift: it needs at least {least} steps a year."
        );
    }

    internal override (DistanceLaw Law, double LogLikelihood) Step(AssetBelief belief, AssetStep step)
    {
        var atoms = belief.Distance is LatticeLaw lattice && lattice.Spacing == spacing ? belief.Atoms : Project(belief);
        var moves = step.Years > 0 ? (int)Math.Max(1, Math.Ceiling((step.Years / tick) - 1e-9)) : 0;
        var widest = atoms.X.Length + (2 * Mesh.Reach * Math.Sqrt(moves));
        Check.That(
            moves * widest <= MaxWork,
            "stepsPerYear",
            $"The chain would take {moves} moves on {widest:F0} nodes. Use fewer steps a year."
        );
        for (var i = 1; i < moves; i++)
        {
            atoms = Move(atoms, step.Years / moves);
        }

        // As in the paper, news weighs the state at the start of the chain's last move.
        (atoms, var onNews) = Weigh(atoms, Evidence.Of(step.Observations.Where(o => o is NewsGrade), Firm, step.Years));
        atoms = moves > 0 ? Move(atoms, step.Years / moves) : atoms;
        (atoms, var onRest) = Weigh(atoms, Evidence.Of(step.Observations.Where(o => o is not NewsGrade), Firm, step.Years));
        var intensity = atoms.X[0] < 1.5 * spacing ? Chances(tick).Down * atoms.Weight[0] / tick : 0;
        return (new LatticeLaw(atoms, spacing, 2 * intensity / (Firm.Volatility * Firm.Volatility)), onNews + onRest);
    }

    private static ArgumentException TooCoarse(string what) =>
        Check.Invalid("stepsPerYear", $"The chain's grid is too coarse for {what}. Use more steps a year, or the quadrature engine.");

    private (double Down, double Stay, double Up) Chances(double years)
    {
        var mean = Firm.LogDrift * years / spacing;
        var square = (Math.Pow(Firm.Volatility / spacing, 2) * years) + (mean * mean);
        return ((square - mean) / 2, 1 - square, (square + mean) / 2);
    }

    private double[] NodesFrom(long first, int count)
    {
        var x = new double[count];
        for (var i = 0; i < count; i++)
        {
            x[i] = (first + i) * spacing;
        }

        return x;
    }

    // Each weight is shared between the two nearest nodes, which keeps the mean.
    private Atoms Project(AssetBelief belief)
    {
        var source = belief.Distance.Sample(Mesh.Wider(2 * spacing)).Trim(Evidence.Negligible);
        var first = (long)(source.X[0] / spacing);
        Check.That(
            (source.X[^1] / spacing) - first < MaxNodes,
            "stepsPerYear",
            $"The chain would need over {MaxNodes} nodes. Use fewer steps a year."
        );
        var weight = new double[(long)(source.X[^1] / spacing) - first + 2];
        for (var i = 0; i < source.X.Length; i++)
        {
            var position = source.X[i] / spacing;
            var (below, above) = ((long)position - first, position - Math.Floor(position));
            weight[below] += Math.Max(source.Weight[i], 0) * (1 - above);
            weight[below + 1] += Math.Max(source.Weight[i], 0) * above;
        }

        return first == 0 && weight[0] > 0.05
            ? throw TooCoarse("a belief so near the barrier")
            : Alive(first, weight, new double[weight.Length]);
    }

    private Atoms Move(Atoms atoms, double years)
    {
        var (down, stay, up) = Chances(years);
        double[] Spread(double[] values)
        {
            var moved = new double[values.Length + 2];
            Vectors.AddScaled(moved, down, values);
            Vectors.AddScaled(moved.AsSpan(1), stay, values);
            Vectors.AddScaled(moved.AsSpan(2), up, values);
            return moved;
        }

        return Alive((long)Math.Round(atoms.X[0] / spacing) - 1, Spread(atoms.Weight), Spread(atoms.Doubt));
    }

    private Atoms Alive(long first, double[] weight, double[] doubt)
    {
        weight[0] = first == 0 ? 0 : weight[0];
        for (var i = 0; i < weight.Length; i++)
        {
            doubt[i] = Math.Max(doubt[i], Evidence.Doubt(weight[i], 0));
        }

        var alive = new Atoms(NodesFrom(first, weight.Length), weight, doubt).Trim(Evidence.Negligible);
        return alive.X.Length > 0 ? alive : throw Evidence.Impossible();
    }

    private (Atoms Posterior, double LogMass) Weigh(Atoms atoms, Evidence evidence)
    {
        // A likelihood that falls between the nodes would look impossible, so the grid is judged first, on the prior.
        bool Unresolved(double x) => evidence.Roughness(Math.Max(x - spacing, spacing / 2), x + spacing) > 2.5;
        if (!evidence.IsEmpty && atoms.Expect(x => Unresolved(x) ? 1 : 0) > MostUnresolved * Vectors.Sum(atoms.Weight))
        {
            throw TooCoarse("so sharp an observation");
        }

        var (posterior, logMass) = evidence.Weigh(atoms);
        return !evidence.IsEmpty && posterior.Expect(x => Unresolved(x) ? 1 : 0) > MostUnresolved
            ? throw TooCoarse("so sharp an observation")
            : (posterior.Trim(Evidence.Negligible), logMass);
    }
}
