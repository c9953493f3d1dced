using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Credence.Market;
using Credence.Numerics;

namespace Credence.Models.Standard;

/// <summary>
/// What a <see cref="LegWalk"/> gives for one standard schedule and discount curve, at any one flat hazard rate h. The pieces of time are
/// cut once, and as none then depends on the one before, a vector register takes several. At everyday rates even that is spared, by a
/// Chebyshev series in h. It serves a book of many trades that are each marked at their own quote.
/// </summary>
internal sealed class FlatHazardLegs
{
    // The legs are sums of e^(−ht). While h·t is at most 3, the first term that this degree leaves out is below 1e-17.
    private const int Degree = 17;
    private const double MostDecay = 3;

    private static readonly double[] Cosines = [.. Enumerable.Range(0, 2 * Degree).Select(k => Chebyshev.Node(k, Degree))];

    // The series of the protection leg over h, the annuity, and the two slopes, for h from 0 to the reach.
    private readonly Vector256<double>[] series = new Vector256<double>[Degree + 1];
    private readonly double reach;

    // For each register's worth of pieces, all their starts, then all their lengths, and so on. A spare lane has zeros, and adds nothing.
    private readonly double[] pieces;
    private readonly double accrualSpeed;
    private readonly double rebate;
    private readonly double settlementDiscount;

    public FlatHazardLegs(Schedule schedule, DiscountCurve discount)
    {
        var all = Cut(schedule, discount.Curve);
        pieces = AcrossLanes(all, Lanes.Wide ? Lanes512.Count : LanesNative.Count);
        settlementDiscount = discount.Factor(schedule.SettlementYears);
        (accrualSpeed, rebate) = (schedule.AccrualSpeed, schedule.AccruedFraction * settlementDiscount);
        HighestHazard = all.Min(piece => (Decay.SeriesLimit / piece.Length) - Math.Abs(piece.Rate));
        reach = Math.Min(HighestHazard, MostDecay / schedule.Years);
        FitSeries();
    }

    /// <summary>The rate below which <see cref="At"/> holds, about 0.9.</summary>
    public double HighestHazard { get; }

    public Legs Legs(double hazard, double recovery)
    {
        var sums = At(hazard).Sums;
        return new((1 - recovery) * sums.Default, sums.Annuity, settlementDiscount);
    }

    /// <summary>The legs, and their slopes in h.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (LegPair Sums, LegPair Slopes) At(double hazard)
    {
        var four = hazard < reach ? Clenshaw((2 * hazard / reach) - 1) : Sum(hazard);
        return (new(hazard * four[0], four[1]), new(four[2], four[3]));
    }

    private static List<Piece<double>> Cut(Schedule schedule, LogLinearCurve rates)
    {
        List<Piece<double>> all = new(schedule.Periods.Count + rates.PieceAfter(schedule.Years) + 1);
        foreach (var period in schedule.Periods.Span)
        {
            var time = period.Start;
            do
            {
                var index = rates.PieceAfter(time);
                var end = Math.Min(period.End, rates.EndOf(index));
                var owed = period.AccruedAtStart + (schedule.AccrualSpeed * (time - period.Start));
                var coupon =
                    end < period.End ? 0 : period.Fraction * Decay.FactorOf(rates.Integral(period.Payment) - rates.Integral(end, index));
                all.Add(new(time, end - time, rates.Rates[index], rates.Integral(time, index), owed, coupon));
                time = end;
            } while (time < period.End);
        }

        return all;
    }

    private static double[] AcrossLanes(List<Piece<double>> all, int lanes)
    {
        var fields = MemoryMarshal.Cast<Piece<double>, double>(CollectionsMarshal.AsSpan(all));
        var (perPiece, across) = (fields.Length / all.Count, new double[fields.Length / all.Count * Lanes.Pad(all.Count)]);
        for (var i = 0; i < fields.Length; i++)
        {
            var (piece, field) = Math.DivRem(i, perPiece);
            across[(((piece / lanes * perPiece) + field) * lanes) + (piece % lanes)] = fields[i];
        }

        return across;
    }

    // As Chebyshev's constructor: cⱼ = (2/n)·Σₖ fₖ·cos(πjk/n), with the first and last terms halved, and c₀ and cₙ halved again.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FitSeries()
    {
        static double HalfAtEnds(int i) => i is 0 or Degree ? 0.5 : 1;
        for (var k = 0; k <= Degree; k++)
        {
            var term = 2.0 / Degree * HalfAtEnds(k) * Sum(reach * (1 + Cosines[k]) / 2);
            for (var j = 0; j <= Degree; j++)
            {
                series[j] += HalfAtEnds(j) * Cosines[j * k % (2 * Degree)] * term;
            }
        }
    }

    // As Chebyshev.At, for four series at once.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<double> Clenshaw(double x)
    {
        var (next, afterNext) = (Vector256<double>.Zero, Vector256<double>.Zero);
        for (var j = Degree; j > 0; j--)
        {
            (next, afterNext) = (Vector256.FusedMultiplyAdd(Vector256.Create(2 * x), next, series[j] - afterNext), next);
        }

        return series[0] + (x * next) - afterNext;
    }

    private Vector256<double> Sum(double hazard) => Lanes.Wide ? Sum<Lanes512>(hazard) : Sum<LanesNative>(hazard);

    // The four figures of the series. The integrals on a piece are those of FlatPiece.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector256<double> Sum<T>(double hazard)
        where T : unmanaged, ILanes<T>
    {
        // Each "timed" sum weighs the same payments by their times, and so is minus the slope of its twin in h.
        T alive = default,
            timedAlive = default,
            accrual = default,
            timedAccrual = default,
            coupons = default,
            timedCoupons = default;
        T h = T.Of(hazard),
            speed = T.Of(accrualSpeed);
        foreach (ref readonly var piece in MemoryMarshal.Cast<double, Piece<T>>(pieces))
        {
            var weight = LaneMath.Exp(default(T) - T.Fma(h, piece.Start, piece.RateIntegral));
            var (factor, mean, first, second) = Decay.Series((h + piece.Rate) * piece.Length);
            var span = weight * piece.Length;
            var (annuity, firstMoment, secondMoment) = (
                span * mean,
                span * piece.Length * first,
                span * piece.Length * piece.Length * second
            );
            var accrued = T.Fma(piece.Owed, annuity, speed * firstMoment);
            var coupon = piece.Coupon * weight * factor;
            alive += annuity;
            timedAlive += T.Fma(piece.Start, annuity, firstMoment);
            accrual += accrued;
            timedAccrual += T.Fma(piece.Start, accrued, T.Fma(piece.Owed, firstMoment, speed * secondMoment));
            coupons += coupon;
            timedCoupons = T.Fma(piece.Start + piece.Length, coupon, timedCoupons);
        }

        return Vector256.Create(
            T.Sum(alive),
            T.Sum(T.Fma(h, accrual, coupons)) - rebate,
            T.Sum(alive - (h * timedAlive)),
            T.Sum(accrual - (h * timedAccrual) - timedCoupons)
        );
    }

    /// <summary>A stretch of one premium period with one interest rate, or one in each lane.</summary>
    /// <param name="Start">In years from the trade.</param>
    /// <param name="Length">In years.</param>
    /// <param name="Rate">The forward rate on it.</param>
    /// <param name="RateIntegral">Minus the logarithm of the discount factor at its start.</param>
    /// <param name="Owed">The premium owed on a default at its start.</param>
    /// <param name="Coupon">The coupon that is due at its end, discounted to then from its payment; 0 if none is.</param>
    private readonly record struct Piece<T>(T Start, T Length, T Rate, T RateIntegral, T Owed, T Coupon);
}
