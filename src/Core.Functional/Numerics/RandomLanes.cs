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

    /// <summary>Goes on from where a stream for each lane stands.</summary>
    public RandomLanes(ReadOnlySpan<RandomStream> streams)
    {
        Span<double> keys = stackalloc double[T.Count];
        for (var lane = 0; lane < keys.Length; lane++)
        {
            keys[lane] = BitConverter.UInt64BitsToDouble(streams[lane].Counter);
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

    /// <summary>The numbers of <see cref="RandomStream.Normal"/>, to rounding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T StreamNormal()
    {
        hasSpare = !hasSpare;
        return hasSpare ? StreamPair() : spare;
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

    // It stands apart because the compiler inlines only so much into one method.
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private T Radius() => T.Sqrt(T.Of(-2) * LaneMath.Log(Uniform()));

    // Box and Muller. The angle is drawn in the quarter about the x axis; two spare bits reflect it into the other three.
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private T NormalPair()
    {
        var radius = Radius();
        var bits = Next(T.OfBits(RandomStream.Increment));
        LaneMath.SinCos((ToUniform(bits) - T.Of(0.5)) * T.Of(Math.PI / 2), out var sin, out var cos);
        cos |= T.ShiftLeft(bits, 63);
        var swap = T.Less(T.Of(1) | T.ShiftLeft(T.ShiftRight(bits, 1), 63), T.Of(0));
        spare = radius * T.Select(swap, cos, sin);
        return radius * T.Select(swap, sin, cos);
    }

    // The angle is 2π·u: a whole number of quarter turns, and a rest of at most an eighth. The low bits of the sum hold that number.
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private T StreamPair()
    {
        var radius = Radius();
        var quarters = T.Of(4) * Uniform();
        var turns = quarters + T.Of(LaneMath.Rounder);
        LaneMath.SinCos((quarters - (turns - T.Of(LaneMath.Rounder))) * T.Of(Math.PI / 2), out var sin, out var cos);
        var isOdd = T.Less(T.Of(1) | T.ShiftLeft(turns, 63), default);
        radius ^= T.ShiftLeft(T.ShiftRight(turns, 1), 63);
        spare = radius * T.Select(isOdd, cos, sin);
        return radius * T.Select(isOdd, default(T) - sin, cos);
    }
}
