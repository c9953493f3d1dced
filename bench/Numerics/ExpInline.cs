using System.Numerics;
using System.Runtime.InteropServices;
using Credence.Numerics;

namespace Credence.Bench.Numerics;

/// <summary>The runtime's vector exponential against ours, at the runtime's own width: the reason that ours exists.</summary>
internal sealed class ExpInline : IRatio
{
    private readonly double[] inputs = [.. Enumerable.Range(0, 1024).Select(i => (i - 900) / 32.0)];
    private readonly double[] outputs = new double[1024];

    public string Name => "exp-inline";

    public double Measure()
    {
        Runtime();
        var expected = outputs.Sum();
        Ours();
        Timing.MustAgree(Estimate.Exact(expected), Estimate.Exact(outputs.Sum()), 1e-14 * expected);
        return Timing.Ratio(Runtime, Ours, 3);
    }

    private void Runtime()
    {
        var results = MemoryMarshal.Cast<double, Vector<double>>(outputs.AsSpan());
        var arguments = MemoryMarshal.Cast<double, Vector<double>>(inputs);
        for (var i = 0; i < arguments.Length; i++)
        {
            results[i] = Vector.Exp(arguments[i]);
        }
    }

    private void Ours()
    {
        var results = MemoryMarshal.Cast<double, LanesNative>(outputs.AsSpan());
        var arguments = MemoryMarshal.Cast<double, LanesNative>(inputs);
        for (var i = 0; i < arguments.Length; i++)
        {
            results[i] = LaneMath.Exp(arguments[i]);
        }
    }
}
