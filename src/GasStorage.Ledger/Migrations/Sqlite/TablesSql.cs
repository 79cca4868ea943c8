namespace GasStorage.Ledger.Migrations.Sqlite;

public partial class Tables
{
    // REPLACE deletes without firing a delete trigger, so an insert that would displace a record is refused too.
    private const string AppendOnly = """
        CREATE TRIGGER records_no_update BEFORE UPDATE ON records
        BEGIN SELECT RAISE(ABORT, 'records are append-only'); END;

        CREATE TRIGGER records_no_delete BEFORE DELETE ON records
        BEGIN SELECT RAISE(ABORT, 'records are append-only'); END;

        CREATE TRIGGER records_no_replace BEFORE INSERT ON records
        WHEN EXISTS (SELECT 1 FROM records WHERE id = NEW.id)
            OR EXISTS (SELECT 1 FROM records WHERE chain = NEW.chain AND sequence = NEW.sequence)
            OR EXISTS (SELECT 1 FROM records WHERE key = NEW.key AND kind = NEW.kind AND chain = NEW.chain)
        BEGIN SELECT RAISE(ABORT, 'records are append-only'); END;
        """;

    // json_extract, not ->>, since a tool with an older SQLite could not even open a file with that in its schema.
    // "id + 0" keeps the planner on the index by label.
    private const string Views = """
        CREATE VIEW decisions AS
        SELECT id AS record_id, facility, at AS as_of, known_at, key AS decision_id, json_extract(body, '$.market') AS market,
            json_extract(body, '$.curveId') AS curve_id, label AS outcome, json_extract(body, '$.gain') AS gain,
            json_extract(body, '$.tradingCost') AS trading_cost, json_extract(body, '$.netGain') AS net_gain,
            json_extract(body, '$.engine') AS engine, json_extract(body, '$.gap') AS gap,
            json_extract(body, '$.inputs.facilityVersion') AS facility_version, json_extract(body, '$.programVersion') AS program_version,
            json_extract(body, '$.reason') AS reason
        FROM records WHERE kind = 'decision' AND facility IS NOT NULL;

        CREATE VIEW orders AS
        SELECT r.id AS record_id, r.facility, r.at AS as_of, r.known_at, latest.label AS order_id, r.label AS decision_id,
            json_extract(r.body, '$.rebalanceId') AS rebalance_id, json_extract(r.body, '$.sequence') AS sequence,
            json_extract(r.body, '$.mode') AS mode, json_extract(o.value, '$.month') AS month, json_extract(o.value, '$.symbol') AS symbol,
            json_extract(o.value, '$.side') AS side, json_extract(o.value, '$.lots') AS lots,
            json_extract(latest.body, '$.volume') AS volume,
            json_extract(o.value, '$.limitPrice') AS limit_price, json_extract(latest.body, '$.status') AS status,
            json_extract(latest.body, '$.filled') AS filled, latest.known_at AS updated_at
        FROM records r CROSS JOIN json_each(r.body, '$.orders') o CROSS JOIN records latest
        WHERE r.kind = 'rebalance' AND r.facility IS NOT NULL AND latest.id = (
            SELECT max(s.id + 0) FROM records s
            WHERE s.facility = r.facility AND s.kind = 'order' AND s.label = json_extract(o.value, '$.orderId'));

        CREATE VIEW fills AS
        SELECT id AS record_id, facility, at AS as_of, known_at, json_extract(body, '$.fillId') AS fill_id,
            json_extract(body, '$.source') AS source, label AS order_id, json_extract(body, '$.month') AS month,
            json_extract(body, '$.volume') AS volume, json_extract(body, '$.price') AS price, json_extract(body, '$.fee') AS fee
        FROM records WHERE kind = 'fill' AND facility IS NOT NULL;

        CREATE VIEW position_history AS
        SELECT r.id AS record_id, r.facility, r.at AS as_of, r.known_at, json_extract(r.body, '$.cause') AS cause,
            json_extract(r.body, '$.reference') AS reference, m.key AS month,
            coalesce(json_extract(r.body, '$.change.filled."' || m.key || '"'), 0) AS filled_change,
            coalesce(json_extract(r.body, '$.change.working."' || m.key || '"'), 0) AS working_change,
            coalesce(json_extract(r.body, '$.after.filled."' || m.key || '"'), 0) AS filled,
            coalesce(json_extract(r.body, '$.after.working."' || m.key || '"'), 0) AS working,
            json_extract(r.body, '$.change.measured.inventory') AS measured_inventory,
            json_extract(r.body, '$.standing.lockedIn') AS locked_in
        FROM records r CROSS JOIN json_each(CASE WHEN json_extract(r.body, '$.change.measured') IS NULL
            THEN json_patch(json_extract(r.body, '$.change.filled'), json_extract(r.body, '$.change.working'))
            ELSE json_object(json_extract(r.body, '$.change.measured.month'), 0) END) m
        WHERE r.kind = 'position' AND r.facility IS NOT NULL;

        CREATE VIEW curve_quotes AS
        SELECT r.id AS record_id, substr(r.chain, 8) AS market, r.at AS as_of, r.known_at, r.key AS curve_id,
            coalesce(json_extract(r.body, '$.partial'), 0) AS is_partial, json_extract(q.value, '$.month') AS month,
            json_extract(q.value, '$.price') AS price, json_extract(q.value, '$.bid') AS bid, json_extract(q.value, '$.ask') AS ask,
            json_extract(q.value, '$.bidLots') AS bid_lots, json_extract(q.value, '$.askLots') AS ask_lots
        FROM records r CROSS JOIN json_each(r.body, '$.quotes') q
        WHERE r.kind = 'curve';
        """;
}
