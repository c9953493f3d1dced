using System.Runtime.CompilerServices;
using Credence.Numerics;

namespace Credence.Models.HiddenMarkov;

/// <summary>
/// What the two simulations of index options share. A subclass finds each path's delivery under the belief at expiry, and this
/// turns it into every receiver's payoff. The delivery's three parts have known means, and serve as control variates.
/// </summary>
/// <remarks>
/// With <c>tilts</c>, a subclass also carries those weights on today's states through the filter. Their delivery is the derivative
/// of the first in that direction of the belief, which gives the receivers' derivatives as a second set of outputs.
/// </remarks>
internal abstract class ReceiverKernel<T> : IPathKernel
    where T : unmanaged, ILanes<T>
{
    private const int Columns = 7;

    private readonly OptionBatch batch;
    private readonly Delivery<double> mean;
    private readonly bool tilted;
    private readonly double[] paths = new double[Columns * PathBlock.MaxCount];

    protected ReceiverKernel(OptionBatch batch, HiddenMarkovModel start, bool tilted) =>
        (this.batch, this.tilted, mean) = (batch, tilted, batch.Forward(start.Pool, start.Belief.Probabilities));

    public int Outputs => (batch.Options.Count * (tilted ? 2 : 1)) + Controls;

    public int Controls => 3;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(PathBlock block)
    {
        Deliver(block);
        var options = batch.Options.Count;
        for (var i = 0; i < block.Count; i += T.Count)
        {
            T loss = T.Load(Column(0)[i..]),
                protection = T.Load(Column(1)[i..]),
                annuity = T.Load(Column(2)[i..]);
            for (var option = 0; option < options; option++)
            {
                T coupon = T.Of(batch.Options[option].Coupon.Value),
                    cash = T.Of(batch.Cash[option]);
                var gain = T.Fma(coupon, annuity, cash) - loss - protection;
                T.Store(T.Max(gain, default), block.Output(option)[i..]);
                if (tilted)
                {
                    var slope =
                        T.Fma(coupon, T.Load(Column(5)[i..]), cash * T.Load(Column(6)[i..]))
                        - T.Load(Column(3)[i..])
                        - T.Load(Column(4)[i..]);
                    T.Store(T.Less(default, gain) & slope, block.Output(options + option)[i..]);
                }
            }

            T.Store(loss - T.Of(mean.Loss), block.Output(Outputs - 3)[i..]);
            T.Store(protection - T.Of(mean.Protection), block.Output(Outputs - 2)[i..]);
            T.Store(annuity - T.Of(mean.Annuity), block.Output(Outputs - 1)[i..]);
        }
    }

    /// <summary>Path by path: the loss, protection and annuity delivered; the same for the tilt; and the tilt's total weight.</summary>
    protected Span<double> Column(int index) => paths.AsSpan(index * PathBlock.MaxCount, PathBlock.MaxCount);

    /// <summary>Fills in the columns.</summary>
    protected abstract void Deliver(PathBlock block);
}
