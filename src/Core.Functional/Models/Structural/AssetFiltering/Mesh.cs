using Credence.Numerics;

namespace Credence.Models.Structural;

/// <summary>Whether a panel of distances must be halved.</summary>
internal delegate bool TooWide(double low, double high);

/// <summary>
/// Panels of Gauss–Legendre nodes in the distance ln(asset/barrier), given by their edges. Each user says what it must resolve,
/// and panels are halved until all are content, so nodes are dense only where something is sharp.
/// </summary>
internal static class Mesh
{
    public const int Order = 8;

    /// <summary>The standard deviations of a Gaussian that one panel integrates to about ten digits.</summary>
    public const double PanelDeviations = 3;

    /// <summary>The standard deviations at which Gaussians are cut.</summary>
    public const double Reach = 13;

    private const int MaxPanels = 100_000;

    private static readonly GaussLegendre Rule = new(Order);

    public static double[] Uniform(double low, double high, double widest)
    {
        var panels = Math.Max(1, Math.Ceiling((high - low) / Math.Min(widest, 1)));
        return panels <= MaxPanels
            ? [.. Enumerable.Range(0, (int)panels + 1).Select(i => low + ((high - low) * i / panels))]
            : throw TooFine();
    }

    /// <summary>The same array if no panel is too wide.</summary>
    public static double[] Refine(double[] edges, TooWide tooWide)
    {
        var refined = new List<double>(edges.Length) { edges[0] };
        void Add(double low, double high)
        {
            if (high - low > (1e-14 * high) + 1e-30 && tooWide(low, high))
            {
                Add(low, (low + high) / 2);
                Add((low + high) / 2, high);
            }
            else
            {
                refined.Add(refined.Count <= MaxPanels ? high : throw TooFine());
            }
        }

        for (var i = 1; i < edges.Length; i++)
        {
            Add(edges[i - 1], edges[i]);
        }

        return refined.Count == edges.Length ? edges : [.. refined];
    }

    public static (double[] Nodes, double[] Weights) Nodes(double[] edges)
    {
        double[] nodes = new double[(edges.Length - 1) * Order],
            weights = new double[nodes.Length];
        for (var i = 0; i < nodes.Length; i++)
        {
            var (low, width) = (edges[i / Order], edges[(i / Order) + 1] - edges[i / Order]);
            (nodes[i], weights[i]) = (low + (width * Rule.Nodes[i % Order]), width * Rule.Weights[i % Order]);
        }

        return (nodes, weights);
    }

    public static TooWide Wider(double widest) => (low, high) => high - low > widest * (1 + 1e-9);

    /// <summary>
    /// Resolves the chance of touching a barrier at any horizon from a second up: panels shrink geometrically towards it, and follow
    /// the front that a downward drift makes.
    /// </summary>
    public static TooWide NearBarrier(Firm firm, double barrier = 0) =>
        (low, high) =>
        {
            var (near, far) = (low - barrier, high - barrier);
            return near < 0
                ? far > 0
                : (far > 2.001 * near && far > 1e-4 * firm.Volatility)
                    || (firm.LogDrift < 0 && far - near > PanelDeviations * firm.Volatility * Math.Sqrt(far / -firm.LogDrift));
        };

    public static TooWide Or(this TooWide first, TooWide second) => (low, high) => first(low, high) || second(low, high);

    private static ArgumentException TooFine() =>
        Check.Invalid(
            "years",
            $"The grid would need over {MaxPanels * Order} nodes: the time step is too short, or the volatility too low, for so wide a belief."
        );
}
