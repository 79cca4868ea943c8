using GasStorage.Core;
using Npgsql;

namespace GasStorage.Ledger.Storage;

/// <summary>Reads an Npgsql connection string or a <c>postgres://</c> URL. Its errors never quote it, since it holds a password.</summary>
public static class PostgresAddress
{
    public static NpgsqlConnectionStringBuilder Parse(string text)
    {
        NpgsqlConnectionStringBuilder address;
        try
        {
            address = text.StartsWith("postgres://", StringComparison.Ordinal) || text.StartsWith("postgresql://", StringComparison.Ordinal)
                ? FromUrl(new Uri(text))
                : new NpgsqlConnectionStringBuilder(text);
        }
        catch (Exception error) when (error is ArgumentException or FormatException or KeyNotFoundException or OverflowException)
        {
            throw new BadInputException("ConnectionStrings:Postgres is neither a postgres://user:password@host/database URL, with special "
                + "characters percent-encoded, nor an Npgsql connection string with known keywords");
        }

        if (string.IsNullOrEmpty(address.Host))
        {
            throw new BadInputException("ConnectionStrings:Postgres names no host");
        }

        // Several daemons must fit within PostgreSQL's default of 100 connections.
        address.MaxPoolSize = address.ShouldSerialize("Maximum Pool Size") ? address.MaxPoolSize : 12;
        address.ApplicationName ??= "gasstorage";

        // Npgsql otherwise looks for Kerberos on every machine, and complains on standard error where there is none.
        address.GssEncryptionMode = address.ShouldSerialize("GSS Encryption Mode") ? address.GssEncryptionMode : GssEncryptionMode.Disable;
        return address;
    }

    private static NpgsqlConnectionStringBuilder FromUrl(Uri url)
    {
        var user = url.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString).ToArray();
        var address = new NpgsqlConnectionStringBuilder
        {
            Host = url.IdnHost,
            Port = url.Port > 0 ? url.Port : NpgsqlConnection.DefaultPort,
            Username = user[0] is "" ? null : user[0],
            Password = user.ElementAtOrDefault(1),
            Database = url.AbsolutePath.Length > 1 ? Uri.UnescapeDataString(url.AbsolutePath[1..]) : null,
        };
        foreach (var pair in url.Query.TrimStart('?').Split('&', StringSplitOptions.RemoveEmptyEntries).Select(pair => pair.Split('=', 2)))
        {
            var (name, value) = (Uri.UnescapeDataString(pair[0]), Uri.UnescapeDataString(pair.ElementAtOrDefault(1) ?? ""));
            (name, value) = name switch
            {
                "sslmode" => ("SSL Mode", value.Replace("-", "")),
                "sslrootcert" => ("Root Certificate", value),
                "sslcert" => ("SSL Certificate", value),
                "sslkey" => ("SSL Key", value),
                "connect_timeout" => ("Timeout", value),
                "user" => ("Username", value),
                _ => (name.Replace('_', ' '), value),
            };
            address[name] = value;
        }

        return address;
    }
}
