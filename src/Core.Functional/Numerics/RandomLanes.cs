using System.Runtime.CompilerServices;

namespace Credence.Numerics;

/// <summary>
/// One <see cref="RandomStream"/> a lane, for consecutive paths, with the same uniforms. A draw that only some lanes
/// need takes a mask, so that what a path sees does not depend on its neighbours or on the width.
/// It is a mutable struct: keep it in a local or a field, and pass it by reference.
/// </summary>
internal struct RandomLanes<T>
    where T : unmanaged, ILanes<T>
{
    private T counter;
    private T spare;
    private bool hasSpare;

    public RandomLanes(long seed, long firstPath)
    {
        Span<double> keys = stackalloc double[T.Count];
        for (var lane = 0; lane < keys.Length; lane++)
        {
            keys[lane] = BitConverter.UInt64BitsToDouble(RandomStream.Key(seed, firstPath + lane));
        }

        counter = T.Load(keys);
    }

    /// <summary>Uniform on (0, 1), the ends excluded.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Uniform() => ToUniform(Next(T.OfBits(RandomStream.Increment)));

    /// <summary>A fresh uniform in the lanes of the mask. The other lanes hold a stale one, and do not advance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Uniform(T mask) => ToUniform(Next(T.OfBits(RandomStream.Increment) & mask));

    /// <summary>Standard normal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Normal()
    {
        hasSpare = !hasSpare;
        return hasSpare ? NormalPair() : spare;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T ToUniform(T bits) => (T.ShiftRight(bits, 12) | T.Of(1)) - T.Of(1 - (1.0 / (1L << 53)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T Next(T increment)
    {
        var z = counter = T.AddBits(counter, increment);
        z = T.MultiplyBits(z ^ T.ShiftRight(z, 30), T.OfBits(RandomStream.FirstMultiplier));
        z = T.MultiplyBits(z ^ T.ShiftRight(z, 27), T.OfBits(RandomStream.SecondMultiplier));
        return z ^ T.ShiftRight(z, 31);
    }

    // Box and Muller. The angle is drawn in the quarter about the x axis; two spare bits reflect it into the other three.
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private T NormalPair()
    {
        var radius = T.Sqrt(T.Of(-2) * LaneMath.Log(Uniform()));
        var bits = Next(T.OfBits(RandomStream.Increment));
        LaneMath.SinCos((ToUniform(bits) - T.Of(0.5)) * T.Of(Math.PI / 2), out var sin, out var cos);
        cos |= T.ShiftLeft(bits, 63);
        var swap = T.Less(T.Of(1) | T.ShiftLeft(T.ShiftRight(bits, 1), 63), T.Of(0));
        spare = radius * T.Select(swap, cos, sin);
        return radius * T.Select(swap, sin, cos);
    }
}
