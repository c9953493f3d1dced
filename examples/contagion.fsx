// How each default moves the index, in Frey and Schmidt's (2010) model under their belief for 2006.
//   dotnet build src/Cli
//   dotnet fsi examples/contagion.fsx
#r "../src/Cli/bin/Debug/net10.0/MathNet.Numerics.dll"
#r "../src/Cli/bin/Debug/net10.0/Credence.Core.dll"

open Credence.Claims
open Credence.Filtering
open Credence.Market
open Credence.Models
open Credence.Models.HiddenMarkov

let belief = Belief.FromWeights [ 22.2; 29.9; 39.0; 7.6; 1.2; 0.16; 0.03; 0.03; 0.05 ]
let start = HiddenMarkovModel.FreySchmidt(DiscountCurve.Flat(Rate.FromPercent 3.0)).WithBelief belief
let index = CreditIndex(Schedule.Quarterly 5.0)

[ 0.4; 0.4 ]
|> List.scan (fun (model: HiddenMarkovModel) recovery -> model.AfterDefault recovery) start
|> List.iteri (fun defaults model -> printfn "%d defaults: %.1f bp" defaults (model.ParSpread index).BasisPoints)
