using System.Runtime.InteropServices;
using System.Text;
using Credence.Cli;

using var profile = StartupProfile.For(args);
var utf8 = Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

// Console.Out hands a result to the system 256 characters at a time.
var output = new StreamWriter(Console.OpenStandardOutput(), utf8, bufferSize: 1 << 16) { AutoFlush = true };
using var interrupt = new CancellationTokenSource();
using var onControlC = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal =>
{
    signal.Cancel = true;
    interrupt.Cancel();
});

var code = App.Run(args, new Streams(output, Console.Error, ShowsProgress: !Console.IsErrorRedirected), interrupt.Token);
profile?.IsComplete = code == ExitCode.Success;
return code;
