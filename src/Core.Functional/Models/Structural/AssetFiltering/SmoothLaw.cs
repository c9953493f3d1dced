using Credence.Numerics;

namespace Credence.Models.Structural;

/// <summary>A density at a point, and the share of it that is in doubt: see <see cref="Atoms"/>.</summary>
internal readonly record struct Reading(double Density, double DoubtShare = 0);

/// <summary>
/// A density that can be read anywhere: a shape times the likelihood of some evidence. Nothing is ever interpolated. When the next
/// step needs a finer grid than the last one chose, the density is simply read again.
/// </summary>
internal class SmoothLaw : DistanceLaw
{
    private readonly double[] edges;
    private readonly Func<double, Reading> shape;
    private readonly double shapeSlope;
    private readonly Evidence evidence;
    private readonly double logMass;
    private readonly Atoms? known;

    /// <summary>A law from panels that resolve its density, and the slope of that density at the barrier.</summary>
    public SmoothLaw(double[] edges, Func<double, Reading> shape, double slope)
        : this(edges, shape, slope, Evidence.None, 0, null) { }

    private SmoothLaw(double[] edges, Func<double, Reading> shape, double shapeSlope, Evidence evidence, double logMass, Atoms? known) =>
        (this.edges, this.shape, this.shapeSlope, this.evidence, this.logMass, this.known) = (
            edges,
            shape,
            shapeSlope,
            evidence,
            logMass,
            known
        );

    public override double Slope => shapeSlope > 0 ? Math.Exp(Math.Log(shapeSlope) + evidence.Log(0) - logMass) : 0;

    public override double Density(double x) => Read(x).Density;

    public override Atoms Sample(TooWide tooWide)
    {
        var refined = Mesh.Refine(edges, tooWide);
        if (refined == edges && known is not null)
        {
            return known;
        }

        var (x, weight) = Mesh.Nodes(refined);
        var doubt = new double[x.Length];
        for (var i = 0; i < x.Length; i++)
        {
            var reading = Read(x[i]);
            weight[i] *= reading.Density;
            doubt[i] = Evidence.Doubt(weight[i], reading.DoubtShare);
        }

        return new(x, weight, doubt);
    }

    public override DistanceLaw Stretched(double factor)
    {
        Reading Thinned(Reading reading) => reading with { Density = reading.Density / factor };
        return new SmoothLaw(Array.ConvertAll(edges, edge => edge * factor), x => Thinned(Read(x / factor)), Slope / (factor * factor));
    }

    /// <summary>Bayes' rule, with the logarithm of the mass that the evidence leaves.</summary>
    /// <exception cref="ArgumentException">The evidence is impossible.</exception>
    public (SmoothLaw Law, double LogLikelihood) Given(Evidence more, TooWide tooWide, double panelDeviations)
    {
        var all = evidence.And(more);
        var refined = Mesh.Refine(edges, tooWide.Or((low, high) => all.Roughness(low, high) > panelDeviations));
        var (x, weight) = Mesh.Nodes(refined);
        var doubt = new double[x.Length];
        for (var i = 0; i < x.Length; i++)
        {
            var reading = shape(x[i]);
            weight[i] *= reading.Density;
            doubt[i] = weight[i] * reading.DoubtShare;
        }

        var (posterior, newLogMass) = all.Weigh(new(x, weight, doubt));
        var first = Array.FindIndex(posterior.Weight, w => w >= Evidence.Negligible) / Mesh.Order;
        var last = (Array.FindLastIndex(posterior.Weight, w => w >= Evidence.Negligible) / Mesh.Order) + 1;
        var kept = posterior.Slice((first * Mesh.Order)..(last * Mesh.Order));
        return (new(refined[first..(last + 1)], shape, shapeSlope, all, newLogMass, kept), newLogMass - logMass);
    }

    private Reading Read(double x)
    {
        var (density, doubtShare) = shape(x);
        return density == 0
            ? default
            : new(
                Math.CopySign(Math.Exp(Math.Log(Math.Abs(density)) + evidence.Log(x) - logMass), density),
                evidence.IsFarFetched(x) ? 1 : doubtShare
            );
    }
}

/// <summary>The laws that have a closed form.</summary>
internal static class ClosedFormLaws
{
    /// <summary>ln(asset/barrier − 1) is normal.</summary>
    public static SmoothLaw DisplacedLognormal(double logMean, double logSd)
    {
        const int panelsASide = 7;
        var edges = Enumerable
            .Range(-panelsASide, (2 * panelsASide) + 1)
            .Select(i => Elementary.Log1P(Math.Exp(logMean + (logSd * Mesh.Reach * i / panelsASide))));
        return new(Mesh.Refine([.. edges], (low, high) => high > 2 * low || high - low > 1), Density, 0);

        Reading Density(double x)
        {
            var cushion = Elementary.ExpM1(x);
            return new(Gaussian.Density((Math.Log(cushion) - logMean) / logSd) * (1 + cushion) / (cushion * logSd));
        }
    }

    /// <summary>
    /// The posterior of Duffie and Lando (2001): a Gaussian, times the chance that a bridge from the start missed the barrier.
    /// </summary>
    public static SmoothLaw AfterOneReport(Firm firm, double start, double years, double reported, double noiseSd)
    {
        var spread = firm.Volatility * firm.Volatility * years;
        var (k, variance) = (2 * start / spread, 1 / ((1 / spread) + (1 / (noiseSd * noiseSd))));
        var (mean, sd) = (
            variance * (((start + (firm.LogDrift * years)) / spread) + (reported / (noiseSd * noiseSd))),
            Math.Sqrt(variance)
        );
        var free = Gaussian.LogCdf(mean / sd);
        var touched = (k * ((k * variance / 2) - mean)) + Gaussian.LogCdf((mean / sd) - (k * sd));
        var logScale = Math.Log(sd) + free + Math.Log(-Elementary.ExpM1(touched - free));
        Check.That(mean / sd > -100 && double.IsFinite(logScale), "report", $"The report is impossible for a firm that is still alive.");
        var edges = Mesh.Uniform(Math.Max(0, mean - (Mesh.Reach * sd)), Math.Max(0, mean) + (Mesh.Reach * sd), 2 * sd);
        return new(
            Mesh.Refine(edges, (low, high) => high > 2.001 * low && high > 1e-3 * Math.Min(sd, 1 / k)),
            x => new(-Elementary.ExpM1(-k * x) * Math.Exp(Gaussian.LogDensity((x - mean) / sd) - logScale)),
            k * Math.Exp(Gaussian.LogDensity(mean / sd) - logScale)
        );
    }
}
