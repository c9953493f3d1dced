using MathNet.Numerics.Integration;

namespace Credence.Numerics;

/// <summary>The Gauss–Legendre rule on [0, 1], with rising nodes.</summary>
internal sealed class GaussLegendre
{
    public GaussLegendre(int order)
    {
        var rule = new GaussLegendreRule(0, 1, order);
        double[] nodes = rule.Abscissas,
            weights = rule.Weights;
        Array.Sort(nodes, weights);
        (Nodes, Weights) = (ValueList.WrapUnsafe(nodes), ValueList.WrapUnsafe(weights));
    }

    public ValueList<double> Nodes { get; }

    public ValueList<double> Weights { get; }

    /// <summary>Integrates over [low, high], cut into equal panels.</summary>
    public double Integrate(Func<double, double> function, double low, double high, int panels = 1)
    {
        var (sum, width) = (0.0, (high - low) / panels);
        for (var panel = 0; panel < panels; panel++)
        {
            for (var i = 0; i < Nodes.Count; i++)
            {
                sum += Weights[i] * function(low + ((panel + Nodes[i]) * width));
            }
        }

        return sum * width;
    }
}
