// One facility: what it holds, what that is worth, and what it is doing.

import { approve, haltOrResume, resolve } from './actions.js';
import { get, items, unlessSame, url } from './api.js';
import { bookTrade, editTerms, measure, uploadCurve, withdrawMeasurement } from './corrections.js';
import * as format from './format.js';
import { alertList, decisionList, positionList, quoteList } from './lists.js';
import { orderList } from './orders.js';
import { amount, banner, card, column, figures, heading, link, links, note, pair, stack, table, tiles } from './parts.js';
import { curvePlot, inventoryPlot, midOf, otherQuotes, profitPlot, quoteOf, ratePlot } from './plots.js';
import { profitTile } from './profit.js';
import { termsCard } from './terms.js';

export async function facilityPage({ session, alerts, find }, id) {
  const facility = await find(id);
  const { status } = facility;
  const path = url`/v1/facilities/${id}`;
  const [position, decisions, taken, versions, curve, working, [proposal]] = await Promise.all([
    get(`${path}/position`),
    items(`${path}/decisions?order=newest&limit=6`),
    items(`${path}/actions?order=newest&limit=5`),
    unlessSame('versions', `${path}/versions?order=newest&limit=5`, status.version),
    unlessSame('curve', `${path}/curve`, [status.market, status.lastFed]),
    status.workingOrders.length > 0 ? items(`${path}/orders?working=true`) : [],
    ['repair-proposed', 'blocked'].includes(status.state) ? items(`${path}/decisions?order=newest&limit=1&outcome=${status.state}`) : [],
  ]);
  const schedule = await unlessSame('schedule', `${path}/schedule`, [status.version, position]);
  const actions = withEdits(taken, versions.items);
  const halts = status.halts.filter(each => each.cause !== 'everything');
  const bars = [['Filled', 'blue', row => row.filled], ['Working', 'orange hollow', row => [row.working, row.filled]]];
  const mids = figures('Mid', `${status.money}/${status.unit}`, row => format.price(midOf(quoteOf(curve, row.month))));

  return {
    title: id,
    status,
    body: [
      heading(status, 'Position',
        bookTrade(session, status),
        measure(session, status, position.months),
        uploadCurve(session, status),
        haltOrResume(session, status)),
      stack(
        halts.map(each => banner('alarm', `Halted by ${each.by} at ${format.time(each.at)} UTC:`, each.reason)),
        proposal ? proposalBanner(session, status, proposal) : stateBanner(facility),
        !proposal && status.doubts.map(doubt => banner('warning', 'Nothing trades without approval.', doubt)),
        alertList(session, alerts.filter(alert => alert.facility === id))),
      summary(status, position, schedule, session.now),
      stack(status.mode === 'live' && workingOrders(session, status, working)),
      pair(
        card('Curve and position', curve.asOf && `Curve of ${format.time(curve.asOf)} UTC`,
          curvePlot(status, curve, position.months, bars)),
        card('Profit over time', link(links.profit(id), 'Its parts'), profitPlot(status, 332),
          note('Once months expire, a first hedge covers only those left.')),
        card('Daily inventory', measured(position), inventoryPlot(status, schedule), fault(status, schedule)),
        card('Daily rate', schedule.fault ? 'As far as it can be carried out' : 'Limits follow the ratchets', ratePlot(status, schedule))),
      pair(
        card('Position by month', 'Bought (+) or sold (−)', positionList(position, mids)),
        stack(
          termsCard(facility, schedule, editTerms(session, facility)),
          status.measurements.length > 0 && card('Measurements', null, measurementList(session, status)),
          otherQuotes(curve).length > 0 && card('Strips, spreads and days', 'As quoted', quoteList(status, otherQuotes(curve))),
          card('Operator actions', actions.length > 0 && 'The newest', actionList(actions)))),
      card('Latest decisions', link(links.history(id), 'All history'),
        decisionList(status, decisions, `None yet: each curve of ${status.market} within the trading dates will get one.`)),
    ],
  };
}

/** The first sentence of a repair's reason is its loss. */
function proposalBanner(session, status, proposal) {
  const [, lead, rest] = (proposal.loss !== undefined && proposal.reason.match(/^(.*?\.) (.*)$/s))
    || [null, `${format.words(proposal.outcome)}.`, proposal.reason];
  const text = [rest, ' ', link(links.decision(proposal.decisionId), 'See the decision')];
  return banner('warning', lead, text, approve(session, status, proposal));
}

function stateBanner({ status, end, trading }) {
  const last = status.lastDecision;
  switch (status.state) {
    case 'infeasible': return banner('alarm', 'No plan can be carried out.', last?.outcome === 'infeasible' && last.reason);
    case 'open': return banner('warning', 'The position is open.', 'The next fresh curve brings a repair, or a proposal of one.');
    case 'no-curve': return banner('warning', 'No curve yet.', `Nothing is decided until a curve arrives for the market ${status.market}.`);
    case 'not-started': return banner('quiet', 'Not started.', `Curves dated from ${trading.from} get a decision.`);
    case 'delivering': return banner('quiet', 'Delivering.', `Every month has expired, and the gas moves until ${end}.`);
    case 'ended': return banner('quiet', 'The lease has ended.', `Its last gas day was ${end}.`);
    default: return false;
  }
}

const measured = ({ measured }) => measured ? `From the measurement of ${format.month(measured.month)}` : 'On what has filled';

function fault({ unhedged }, schedule) {
  if (!schedule.fault) return false;
  return unhedged
    ? note('Nothing is hedged yet. The first hedge will meet the inventory that the terms demand.')
    : banner('warning', 'The position cannot be carried out:', `${schedule.fault}.`);
}

function summary(status, { months, unit }, { capacity, opening }, now) {
  const peak = Math.max(opening, ...months.map(row => row.inventory));
  return tiles(
    profitTile(status),
    ['Rebalances', format.volume(status.rebalances), format.count(status.workingOrders.length, 'working order')],
    ['Peak inventory', amount(format.volume(peak), unit), `${format.percent(peak / capacity)} of ${format.volume(capacity)} ${unit}`],
    ['Fuel', amount(format.volume(format.sum(months, row => row.fuel)), unit), 'Over the term, not hedged'],
    ['Feed age', status.lastFed ? format.age(status.lastFed, now) : format.NONE,
      status.lastFed ? `Fed ${format.time(status.lastFed)} UTC` : 'No curve yet']);
}

const workingOrders = (session, status, orders) => card(
  'Working orders',
  orders[0]?.expiresAt && `They expire at ${format.time(orders[0].expiresAt)} UTC`,
  orderList(status, orders, 'No order is at the venue.', column('', order => resolve(session, status, order), 'figure')));

const measurementList = (session, status) => table([
  column('End of', row => format.month(row.month)),
  figures('Inventory', status.unit, row => format.volume(row.inventory)),
  column('', row => withdrawMeasurement(session, status, row), 'figure'),
], status.measurements);

/** A change of terms is on record as a version, and is listed with the other actions. */
function withEdits(actions, versions) {
  const edits = versions.filter(({ value }) => value.version > 1)
    .map(({ knownAt, value }) => ({ knownAt, value: { ...value, action: 'edit-terms', subject: `version ${value.version}` } }));
  return [...actions, ...edits].sort((a, b) => Date.parse(b.knownAt) - Date.parse(a.knownAt)).slice(0, 5);
}

const actionList = actions => table([
  column('Time, UTC', row => format.time(row.knownAt)),
  column('Action', ({ value }) => [format.words(value.action), note(`by ${value.by}`)], 'name'),
  column('Reason', ({ value }) => [value.reason, note([value.subject, value.detail].filter(Boolean).join(': '))], 'prose'),
], actions, 'Nobody has halted, approved or booked anything here.', 'folding');
