using Credence.Counterparty;
using Credence.Files;
using Credence.Filtering;
using Credence.Market;

namespace Credence;

/// <summary>A <see cref="CounterpartyFit"/> as JSON. Each model is whole in itself, so that one can also be written by hand.</summary>
internal static class CounterpartyFile
{
    public const string Kind = "counterparty";

    private const int Version = 1;

    public static void Write(string path, CounterpartyFit fit) =>
        SavedModel.Write(
            path,
            Kind,
            Version,
            new
            {
                fit.Date,
                fit.Years,
                Models = fit.Models.Select(model => new
                {
                    Generator = model.Generator.ToMatrix().ToRowArrays(),
                    Belief = model.Belief.Probabilities,
                    model.Buyer,
                    model.Reference,
                    model.Seller,
                    model.SignalDrifts,
                    Discount = SavedCurve.Fields(model.Discount),
                }),
            }
        );

    public static CounterpartyFit Read(string path)
    {
        var root = SavedModel.Read(path, Kind, Version);
        var fit = root.Build(() => new CounterpartyFit(root["models"].Items().Select(ReadModel), root["years"].Number()));
        return fit with { Date = root.Optional("date") is { } date ? date.Build(() => CdsDates.InRange(date.Date(), "the date")) : null };
    }

    private static CounterpartyModel ReadModel(SavedField field)
    {
        var generator = field["generator"].Build(() => Generator.FromRows(field["generator"].Matrix()));
        var belief = field["belief"].Build(() => new Belief(field["belief"].Numbers()));
        var (buyer, reference, seller) = (ReadName(field["buyer"]), ReadName(field["reference"]), ReadName(field["seller"]));
        return field.Build(() =>
            new CounterpartyModel(generator, belief, buyer, reference, seller, SavedCurve.Read(field["discount"])).WithSignal(
                field["signalDrifts"].Matrix()
            )
        );
    }

    private static Obligor ReadName(SavedField field) =>
        field.Build(() =>
            new Obligor(field["intensities"].Numbers(), field["lossGivenDefault"].Number(), field["collateralLoss"].Number())
        );
}
