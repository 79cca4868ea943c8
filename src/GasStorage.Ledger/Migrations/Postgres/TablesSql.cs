namespace GasStorage.Ledger.Migrations.Postgres;

public partial class Tables
{
    // Per statement, so that inserts pay nothing. It also stops ON CONFLICT DO UPDATE and MERGE.
    private const string AppendOnly = """
        CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN
            RAISE EXCEPTION 'records are append-only';
        END $$;

        CREATE TRIGGER records_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON records
        FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
        """;

    // jsonb cannot hold a NUL, which a reason might. "id + 0" keeps the planner on the index by label.
    private const string Views = """
        CREATE VIEW decisions AS
        SELECT r.id AS record_id, r.facility, r.at AS as_of, r.known_at, r.key AS decision_id, d.market, d."curveId" AS curve_id,
            r.label AS outcome, d.gain, d."tradingCost" AS trading_cost, d."netGain" AS net_gain, d.engine, d.gap,
            (d.inputs ->> 'facilityVersion')::integer AS facility_version, d."programVersion" AS program_version, d.reason
        FROM records r, jsonb_to_record(replace(r.body, E'\\u0000', E'\\ufffd')::jsonb) AS d(
            market text, "curveId" text, gain numeric, "tradingCost" numeric, "netGain" numeric, engine text, gap numeric,
            inputs jsonb, "programVersion" text, reason text)
        WHERE r.kind = 'decision' AND r.facility IS NOT NULL;

        CREATE VIEW orders AS
        SELECT r.id AS record_id, r.facility, r.at AS as_of, r.known_at, o."orderId" AS order_id, r.label AS decision_id,
            m."rebalanceId" AS rebalance_id, m.sequence, m.mode, o.month, o.symbol, o.side, o.lots,
            (latest.body ->> 'volume')::numeric AS volume, o."limitPrice" AS limit_price,
            latest.body ->> 'status' AS status, (latest.body ->> 'filled')::numeric AS filled, latest.known_at AS updated_at
        FROM records r,
            jsonb_to_record(r.body::jsonb) AS m("rebalanceId" text, sequence bigint, mode text, orders jsonb),
            jsonb_to_recordset(m.orders) AS o("orderId" text, month text, symbol text, side text, lots numeric, "limitPrice" numeric),
            LATERAL (
                SELECT s.body::jsonb AS body, s.known_at FROM records s
                WHERE s.facility = r.facility AND s.kind = 'order' AND s.label = o."orderId" ORDER BY s.id + 0 DESC LIMIT 1) latest
        WHERE r.kind = 'rebalance' AND r.facility IS NOT NULL;

        CREATE VIEW fills AS
        SELECT r.id AS record_id, r.facility, r.at AS as_of, r.known_at, f."fillId" AS fill_id, f.source, r.label AS order_id,
            f.month, f.volume, f.price, f.fee
        FROM records r,
            jsonb_to_record(r.body::jsonb) AS f("fillId" text, source text, month text, volume numeric, price numeric, fee numeric)
        WHERE r.kind = 'fill' AND r.facility IS NOT NULL;

        CREATE VIEW position_history AS
        SELECT r.id AS record_id, r.facility, r.at AS as_of, r.known_at, p.cause, p.reference, m.month,
            coalesce((p.change -> 'filled' ->> m.month)::numeric, 0) AS filled_change,
            coalesce((p.change -> 'working' ->> m.month)::numeric, 0) AS working_change,
            coalesce((p.after -> 'filled' ->> m.month)::numeric, 0) AS filled,
            coalesce((p.after -> 'working' ->> m.month)::numeric, 0) AS working,
            (p.change -> 'measured' ->> 'inventory')::numeric AS measured_inventory,
            (p.standing ->> 'lockedIn')::numeric AS locked_in
        FROM records r,
            jsonb_to_record(r.body::jsonb) AS p(cause text, reference text, change jsonb, after jsonb, standing jsonb),
            LATERAL (
                SELECT jsonb_object_keys((p.change -> 'filled') || (p.change -> 'working'))
                UNION SELECT p.change -> 'measured' ->> 'month' WHERE p.change -> 'measured' IS NOT NULL) AS m(month)
        WHERE r.kind = 'position' AND r.facility IS NOT NULL;

        CREATE VIEW curve_quotes AS
        SELECT r.id AS record_id, substr(r.chain, 8) AS market, r.at AS as_of, r.known_at, r.key AS curve_id,
            coalesce(c.partial, false) AS is_partial, q.month, q.price, q.bid, q.ask, q."bidLots" AS bid_lots, q."askLots" AS ask_lots
        FROM records r,
            jsonb_to_record(r.body::jsonb) AS c(partial boolean, quotes jsonb),
            jsonb_to_recordset(c.quotes) AS q(month text, price numeric, bid numeric, ask numeric, "bidLots" numeric, "askLots" numeric)
        WHERE r.kind = 'curve';
        """;
}
