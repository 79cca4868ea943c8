using System.Diagnostics;

namespace GasStorage.Daemon.Tests.Harness;

internal static class Python
{
    /// <summary>Debian's package of pika is for Debian's own Python, which need not be the first on the PATH.</summary>
    public static string WithPika => field ??= ((string[])["/usr/bin/python3", "python3"]).First(python =>
    {
        if (Path.IsPathRooted(python) && !File.Exists(python))
        {
            return false;
        }

        using var probe = Process.Start(new ProcessStartInfo(python, ["-c", "import pika"]) { RedirectStandardError = true });
        probe.WaitForExit();
        return probe.ExitCode == 0;
    });
}
