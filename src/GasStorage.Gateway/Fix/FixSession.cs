using GasStorage.Gateway.Configuration;
using QuickFix;
using QuickFix.Transport;

namespace GasStorage.Gateway.Fix;

/// <summary>
/// The QuickFIX/n session. After a logon or a gap it is ready only once the venue has answered a test request, because by then
/// each side has had whatever the other had to send again.
/// </summary>
internal sealed class FixSession(FixSettings settings, TimeProvider clock, ILogger log) : IApplicationExt, IDisposable
{
    private static readonly TimeSpan TestInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan TestTimeout = TimeSpan.FromSeconds(10);

    private IReadOnlyList<ISessionListener> _listeners = [];
    private Func<string, bool> _mayResendOrder = _ => false;
    private SessionStore _store = null!;
    private SessionLog _engineLog = null!;
    private Session _session = null!;
    private SocketInitiator? _initiator;
    private volatile CatchUp? _catchUp;
    private volatile bool _isReady;

    public bool IsReady => _isReady;

    /// <summary>Counts the logons. A subscription lasts as long as the logon under which it was made.</summary>
    public int Logons { get; private set; }

    /// <summary>Counts the times that it has become ready.</summary>
    public int CatchUps { get; private set; }

    /// <summary>Counts the times that the venue's sequence numbers have started again or jumped, with nothing sent again.</summary>
    public int Resets { get; private set; }

    public void Start(IReadOnlyList<ISessionListener> listeners, Func<string, bool> mayResendOrder)
    {
        _listeners = listeners;
        _mayResendOrder = mayResendOrder;
        _store = new SessionStore(settings);
        _engineLog = new SessionLog(settings, log);
        _initiator = new SocketInitiator(this, _store, settings.Engine, _engineLog, new DefaultMessageFactory([]));
        _initiator.Start();
    }

    /// <summary>A message that fails here may still have left, or may leave later in a resend.</summary>
    public void Send(Message message)
    {
        try
        {
            _session.Send(message);
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException or ApplicationException)
        {
            _isReady = false;
            _session.Disconnect($"Sending failed: {error.Message}");
        }
    }

    public void OnTimer()
    {
        // A test request or its answer is skipped if it falls in a gap fill.
        if (_catchUp is { } catchUp && clock.GetUtcNow() - catchUp.Since > TestInterval * catchUp.Tests)
        {
            SendTest(catchUp);
        }

        foreach (var listener in _listeners)
        {
            listener.OnTimer();
        }
    }

    public void OnCreate(SessionID sessionID)
    {
        _session = Session.LookupSession(sessionID)!;
        _session.ApplicationDataDictionary.CheckFieldsHaveValues = false;
        _session.ApplicationDataDictionary.CheckFieldsOutOfOrder = false;
    }

    public void OnLogon(SessionID sessionID)
    {
        Logons++;
        _engineLog.OnLogon();
        log.LogInformation("Logged on to {Session}", sessionID);
        SendTest(BeginCatchUp());
    }

    /// <summary>The engine holds its own lock here, so this must take none that a sender holds.</summary>
    public void OnLogout(SessionID sessionID)
    {
        if (_isReady || _catchUp is not null)
        {
            log.LogWarning("The FIX session is down");
        }

        _catchUp = null;
        _isReady = false;
    }

    public void ToAdmin(Message message, SessionID sessionID)
    {
        message.Header.Set(settings.HeaderTags);
        if (message.Header.Text(Tags.MsgType) == MsgType.LOGON)
        {
            message.Set(settings.LogonTags);
        }
    }

    public void ToApp(Message message, SessionID sessionID)
    {
        message.Header.Set(settings.HeaderTags);
        if (message.Header.Text(Tags.PossDupFlag) != "Y")
        {
            return;
        }

        // Cancels, questions and subscriptions are made afresh once the session is ready.
        var isOrder = message.Header.Text(Tags.MsgType) == MsgType.ORDER_SINGLE;
        if (!isOrder || !_mayResendOrder(message.GetString(Tags.ClOrdID)))
        {
            throw new DoNotSend();
        }
    }

    public void FromEarlyIntercept(Message message, SessionID sessionID)
    {
        // With no dictionary the engine would take every repeating group for a repeated tag, and refuse the message.
        message.RepeatedTags.Clear();
        message.Header.RepeatedTags.Clear();

        var type = message.Header.Text(Tags.MsgType);
        var skipsAhead = message.Header.Number(Tags.MsgSeqNum) > _session.NextTargetMsgSeqNum;
        var startsAgain = type == MsgType.LOGON && message.Header.Number(Tags.MsgSeqNum) == 1;
        var jumps = type == MsgType.SEQUENCE_RESET && message.Text(Tags.GapFillFlag) != "Y";
        if (startsAgain || jumps)
        {
            Resets++;
        }

        if (_isReady && (skipsAhead || jumps || type == MsgType.RESEND_REQUEST))
        {
            BeginCatchUp();
        }
    }

    public void FromAdmin(Message message, SessionID sessionID)
    {
        switch (message.Header.Text(Tags.MsgType))
        {
            case MsgType.HEARTBEAT when _catchUp is { } catchUp:
                if (message.Text(Tags.TestReqID) == catchUp.TestId || clock.GetUtcNow() - catchUp.Since > TestTimeout)
                {
                    BecomeReady();
                }

                break;
            case MsgType.REJECT:
                Refuse(message);
                break;
            case MsgType.LOGOUT:
                if (message.Header.Number(Tags.MsgSeqNum) != _session.NextTargetMsgSeqNum)
                {
                    _store.SkipNextIncrement();
                }

                if (message.Text(Tags.Text) is { } reason)
                {
                    log.LogWarning("The venue logged out: {Reason}", settings.Redact(reason));
                }

                break;
        }
    }

    public void FromApp(Message message, SessionID sessionID)
    {
        var type = message.Header.GetString(Tags.MsgType);
        if (type == MsgType.BUSINESS_MESSAGE_REJECT)
        {
            Refuse(message);
            return;
        }

        foreach (var listener in _listeners)
        {
            listener.OnMessage(type, message, _engineLog.LastIncoming);
        }
    }

    public void Dispose()
    {
        _catchUp = null;
        _isReady = false;
        _initiator?.Dispose();
        _store?.Dispose();
        _engineLog?.Dispose();
    }

    private CatchUp BeginCatchUp()
    {
        var catchUp = new CatchUp(Guid.NewGuid().ToString("N")[..16], clock.GetUtcNow());
        _isReady = false;
        _catchUp = catchUp;
        return catchUp;
    }

    private void SendTest(CatchUp catchUp)
    {
        catchUp.Tests++;
        var test = FixFields.NewMessage(MsgType.TEST_REQUEST);
        test.Set(Tags.TestReqID, catchUp.TestId);
        Send(test);
    }

    private void BecomeReady()
    {
        CatchUps++;
        _catchUp = null;
        _isReady = true;
        foreach (var listener in _listeners)
        {
            listener.OnReady();
        }
    }

    private void Refuse(Message reject)
    {
        var sent = ulong.TryParse(reject.Text(Tags.RefSeqNum), out var sequenceNumber) ? _store.Sent(sequenceNumber) : [];
        var tag = reject.Text(Tags.RefTagID) is { } number ? $" (tag {number})" : "";
        var refusal = Refusal.Of(reject, sent, settings.Redact(reject.Text(Tags.Text) ?? "no reason was given") + tag);
        log.LogWarning("The venue refused message {Type} {Id}: {Reason}", refusal.Type, refusal.Id, refusal.Reason);
        foreach (var listener in _listeners)
        {
            listener.OnRefused(refusal);
        }
    }

    private sealed record CatchUp(string TestId, DateTimeOffset Since)
    {
        public int Tests { get; set; }
    }
}
