using System.CommandLine;
using GasStorage.Core;
using GasStorage.Daemon;
using GasStorage.Ledger;
using GasStorage.Ledger.Audit;
using GasStorage.Ledger.Storage;

namespace GasStorage.Cli.Commands;

internal static class LedgerCommand
{
    /// <summary>Makes a command work on the daemon's store, which must already be there.</summary>
    public static Command OnLedger(this Command command, Func<ParseResult, Store, CancellationToken, Task<int>> run)
    {
        var settings = new SettingsOptions();
        settings.AddTo(command);
        command.SetAction(async (parsed, cancel) =>
        {
            using var store = Settings.OpenStore(settings.Read(parsed));
            try
            {
                await Snapshot.RequireLedgerAsync(store, cancel);
                return await run(parsed, store, cancel);
            }
            catch (RefusedException refused) when (refused.IsMissing)
            {
                throw new BadInputException($"{refused.Message} in {store.Description}");
            }
            catch (System.Data.Common.DbException error)
            {
                throw new IOException($"{store.Description}: {error.Message}", error);
            }
        });
        return command;
    }
}
