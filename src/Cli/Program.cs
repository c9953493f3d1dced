using System.Runtime.InteropServices;
using System.Text;
using Credence.Cli;

Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
using var interrupt = new CancellationTokenSource();
using var onControlC = PosixSignalRegistration.Create(
    PosixSignal.SIGINT,
    signal =>
    {
        signal.Cancel = true;
        interrupt.Cancel();
    }
);

return App.Run(args, new Streams(Console.Out, Console.Error, ShowsProgress: !Console.IsErrorRedirected), interrupt.Token);
