using Credence.Numerics;

namespace Credence.Models.Structural;

/// <summary>What one observation says, as functions of the distance ln(asset/barrier).</summary>
/// <param name="Log">The log-likelihood.</param>
/// <param name="Surprise">The standard deviations of noise that it would take to explain the observation.</param>
/// <param name="Roughness">The standard deviations of noise that lie between two distances, not counting the cut tails.</param>
internal sealed record Likelihood(Func<double, double> Log, Func<double, double> Surprise, Func<double, double, double> Roughness)
{
    /// <summary>For normal noise, from its monotone standard score and the logarithm of the density's scale.</summary>
    public static Likelihood Normal(Func<double, double> score, Func<double, double> logScale) =>
        new(x => Gaussian.LogDensity(score(x)) - logScale(x), x => Math.Abs(score(x)), (low, high) => Across(score, low, high));

    public static double Across(Func<double, double> score, double low, double high) =>
        Math.Abs(Math.Clamp(score(high), -Mesh.Reach, Mesh.Reach) - Math.Clamp(score(low), -Mesh.Reach, Mesh.Reach));
}

/// <summary>All that is seen at one date, and the one place where Bayes' rule is applied and checked.</summary>
internal sealed class Evidence(Likelihood[] parts)
{
    /// <summary>The weight below which a tail is dropped.</summary>
    public const double Negligible = 1e-36;

    /// <summary>The standard deviations, of noise or of a move in the assets, beyond which an explanation is in doubt.</summary>
    public const double FarFetched = 11.5;

    private const double Fringe = 1e-29;
    private const double MostDoubt = 1e-6;

    private readonly Likelihood[] parts = parts;

    public static Evidence None { get; } = new([]);

    public bool IsEmpty => parts.Length == 0;

    public static Evidence Of(IEnumerable<AssetObservation> observations, Firm firm, double years) =>
        new([.. observations.Select(o => o.On(firm, years))]);

    /// <summary>The doubtful part of a normalised weight: all of it, if it lies next to a cut tail.</summary>
    public static double Doubt(double weight, double share) => weight < Fringe ? Math.Max(weight, 0) : weight * share;

    public static ArgumentException Impossible()
    {
        const string cause = "with the firm alive, it takes a move in the assets or a noise of over ten standard deviations";
        return Check.Invalid(
            "observation",
            $"The model holds this impossible: {cause}. Check the value, its unit, the noise and the volatility."
        );
    }

    public Evidence And(Evidence more) => new([.. parts, .. more.parts]);

    public double Log(double x)
    {
        var sum = 0.0;
        foreach (var part in parts)
        {
            sum += part.Log(x);
        }

        return sum;
    }

    public bool IsFarFetched(double x)
    {
        foreach (var part in parts)
        {
            if (part.Surprise(x) > FarFetched)
            {
                return true;
            }
        }

        return false;
    }

    public double Roughness(double low, double high)
    {
        var total = 0.0;
        foreach (var part in parts)
        {
            total = double.Hypot(total, part.Roughness(low, high));
        }

        return total;
    }

    /// <summary>The normalised posterior, and the logarithm of its mass before that.</summary>
    /// <exception cref="ArgumentException">No mass is left, or what is left rests on the cut tails.</exception>
    public (Atoms Posterior, double LogMass) Weigh(Atoms prior)
    {
        double[] weight = new double[prior.X.Length],
            doubt = new double[weight.Length];
        for (var i = 0; i < weight.Length; i++)
        {
            weight[i] = prior.Weight[i] > 0 ? Math.Log(prior.Weight[i]) + Log(prior.X[i]) : double.NegativeInfinity;
        }

        var logMass = Vectors.NormaliseLogs(weight);
        for (var i = 0; i < weight.Length; i++)
        {
            doubt[i] = weight[i] > 0 ? Doubt(weight[i], IsFarFetched(prior.X[i]) ? 1 : prior.Doubt[i] / prior.Weight[i]) : 0;
        }

        return double.IsFinite(logMass) && Vectors.Sum(doubt) <= MostDoubt ? (new(prior.X, weight, doubt), logMass) : throw Impossible();
    }
}
