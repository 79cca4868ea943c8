using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using Xunit;

namespace GasStorage.Testing;

/// <summary>The built program, running as a daemon in a process of its own on a free loopback port.</summary>
public sealed class RunningDaemon : IAsyncDisposable
{
    private readonly ProcessStartInfo _start;
    private readonly ConcurrentQueue<string> _log = new();

    /// <param name="arguments">Such as <c>run --facility F --data D</c>; <c>--urls</c> is added.</param>
    /// <param name="environment">Its settings.</param>
    public RunningDaemon(IEnumerable<string> arguments, IReadOnlyDictionary<string, string> environment = null)
        : this(url => Tool.StartInfo([.. arguments, "--urls", url], environment))
    {
    }

    public RunningDaemon(Func<string, ProcessStartInfo> startOnUrl)
    {
        Url = $"http://127.0.0.1:{Ports.Free()}";
        Http = new HttpClient { BaseAddress = new Uri(Url) };
        _start = startOnUrl(Url);
        Start();
    }

    public string Url { get; }

    public HttpClient Http { get; }

    public Process Process { get; private set; }

    /// <summary>All that it has printed, across restarts.</summary>
    public string Log => string.Join('\n', _log);

    public static Task<RunningDaemon> StartAsync(IEnumerable<string> arguments, IReadOnlyDictionary<string, string> environment = null) =>
        new RunningDaemon(arguments, environment).ReadyAsync();

    public void Start()
    {
        Process?.Dispose();
        Process = Process.Start(_start);
        Process.OutputDataReceived += (_, line) => _log.Enqueue(line.Data);
        Process.ErrorDataReceived += (_, line) => _log.Enqueue(line.Data);
        Process.BeginOutputReadLine();
        Process.BeginErrorReadLine();
    }

    /// <summary>SIGKILL: it gets no chance to tidy up.</summary>
    public async Task KillAsync()
    {
        Process.Kill();
        await Process.WaitForExitAsync();
    }

    public async Task<RunningDaemon> ReadyAsync()
    {
        try
        {
            await Eventually.TrueAsync(
                async () => Process.HasExited || await ReadinessAsync() == HttpStatusCode.OK, () => $"the daemon to be ready:\n{Log}");
            Assert.False(Process.HasExited, $"the daemon exited:\n{Log}");
            return this;
        }
        catch
        {
            await DisposeAsync();
            throw;
        }
    }

    /// <summary>Null while it does not listen.</summary>
    public async Task<HttpStatusCode?> ReadinessAsync()
    {
        try
        {
            using var answer = await Http.GetAsync("/readyz");
            return answer.StatusCode;
        }
        catch (HttpRequestException)
        {
            return null;
        }
    }

    public async Task<JsonNode> GetAsync(string path) => (await SendAsync(HttpMethod.Get, path)).Succeeded();

    /// <summary>Every item of a list, page by page.</summary>
    public async Task<List<JsonNode>> ListAsync(string path)
    {
        var items = new List<JsonNode>();
        for (var after = ""; after is not null;)
        {
            var page = await GetAsync($"{path}{(path.Contains('?') ? '&' : '?')}after={Uri.EscapeDataString(after)}");
            items.AddRange(page["items"].AsArray());
            after = (string)page["next"];
        }

        return items;
    }

    public async Task<JsonNode> PostAsync(string path, object body) => (await SendAsync(HttpMethod.Post, path, body)).Succeeded();

    /// <summary>Text is sent as it is, and anything else as JSON.</summary>
    public async Task<Answer> SendAsync(HttpMethod method, string path, object body = null)
    {
        using var request = new HttpRequestMessage(method, path)
        {
            Content = body is null ? null : new StringContent(body as string ?? Core.Wire.Write(body), Encoding.UTF8, "application/json"),
        };
        using var answer = await Http.SendAsync(request);
        return new Answer(answer.StatusCode, answer.Content.Headers.ContentType?.MediaType, await answer.Content.ReadAsStringAsync());
    }

    public async ValueTask DisposeAsync()
    {
        await KillAsync();
        Http.Dispose();
    }
}

public sealed record Answer(HttpStatusCode Status, string MediaType, string Text)
{
    public JsonNode Json => JsonNode.Parse(Text);

    public JsonNode Succeeded()
    {
        Assert.True((int)Status is >= 200 and < 300, $"{Status}: {Text}");
        return Json;
    }
}
