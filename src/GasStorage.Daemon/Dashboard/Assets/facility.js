// One facility: what it holds, what that is worth, and what it is doing.

import { approve, halt, resolve, resume } from './actions.js';
import { get, items, unlessSame, url } from './api.js';
import * as format from './format.js';
import { alertList, decisionList, lockedIn, orderColumns, positionList } from './lists.js';
import { amount, banner, card, column, figures, heading, link, links, note, pair, stack, table, tiles } from './parts.js';
import { curvePlot, inventoryPlot, midOf, quoteOf, ratePlot, valuePlot } from './plots.js';
import { termsCard } from './terms.js';

export async function facilityPage({ session, alerts, find }, id) {
  const facility = await find(id);
  const { status } = facility;
  const [path, last] = [url`/v1/facilities/${id}`, status.lastDecision];
  const [position, decisions, actions, story, [proposal]] = await Promise.all([
    get(`${path}/position`),
    items(`${path}/decisions?order=newest&limit=6`),
    items(`${path}/actions?order=newest&limit=5`),
    last && unlessSame('last decision', url`/v1/decisions/${last.decisionId}`),
    ['repair-proposed', 'blocked'].includes(status.state) ? items(`${path}/decisions?order=newest&limit=1&outcome=${status.state}`) : [],
  ]);
  const schedule = await unlessSame('schedule', `${path}/schedule`, [status.version, position]);
  const halts = status.halts.filter(each => each.cause !== 'everything');
  const bars = [['Filled', 'blue', row => row.filled], ['Working', 'orange hollow', row => [row.working, row.filled]]];
  const mids = figures('Mid', `${status.money}/${status.unit}`, row => format.price(midOf(quoteOf(story?.curve, row.month))));

  return {
    title: id,
    status,
    body: [
      heading(status, 'Position', halts.length > 0 ? resume(session, status) : halt(session, status)),
      stack(
        halts.map(each => banner('alarm', `Halted by ${each.by} at ${format.time(each.at)} UTC:`, each.reason)),
        proposal && banner('warning', `${format.words(proposal.outcome)}.`,
          [proposal.reason, ' ', link(links.decision(proposal.decisionId), 'See the decision')], approve(session, status, proposal)),
        status.state === 'infeasible' && banner('alarm', 'No plan can be carried out.', last?.outcome === 'infeasible' && last.reason),
        alertList(session, alerts.filter(alert => alert.facility === id))),
      summary(status, position, schedule, session.now),
      stack(status.mode === 'live' && workingOrders(session, status)),
      pair(
        card('Curve and position', last && `Curve of ${format.time(last.asOf)} UTC`,
          curvePlot(status, story?.curve, position.months, bars)),
        card('Locked in against stand-alone value', 'Both before fuel', valuePlot(status, 332),
          note('Stand-alone is what a first hedge on each curve would lock in. Once months expire, it covers only those left.')),
        card('Daily inventory', measured(position), inventoryPlot(status, schedule), fault(schedule)),
        card('Daily rate', schedule.fault ? 'As far as it can be carried out' : 'Limits follow the ratchets', ratePlot(status, schedule))),
      pair(
        card('Position by month', 'Bought (+) or sold (−)', positionList(position, mids)),
        stack(
          termsCard(facility, schedule),
          status.mode !== 'live' && workingOrders(session, status),
          card('Operator actions', actions.length > 0 && 'The newest', actionList(actions)))),
      card('Latest decisions', link(links.history(id), 'All history'),
        decisionList(status, decisions, `None yet: each curve of ${status.market} within the trading dates will get one.`)),
    ],
  };
}

const measured = ({ measured }) => measured ? `From the measurement of ${format.month(measured.month)}` : 'On what has filled';
const fault = schedule => schedule.fault && banner('warning', 'The position cannot be carried out:', `${schedule.fault}.`);

function summary(status, { months, unit }, { capacity, opening }, now) {
  const peak = Math.max(opening, ...months.map(row => row.inventory));
  const isOpen = status.lockedIn === undefined;
  return tiles(
    ['Locked in', lockedIn(status), !isOpen && 'Before fuel'],
    ['Rebalances', format.volume(status.rebalances), format.count(status.workingOrders.length, 'working order')],
    ['Peak inventory', amount(format.volume(peak), unit), `${format.percent(peak / capacity)} of ${format.volume(capacity)} ${unit}`],
    ['Fuel', amount(format.volume(format.sum(months, row => row.fuel)), unit), 'Over the term, not hedged'],
    ['Feed age', status.lastFed ? format.age(status.lastFed, now) : format.NONE,
      status.lastFed ? `Fed ${format.time(status.lastFed)} UTC` : 'No curve yet']);
}

const workingOrders = (session, status) => card('Working orders', null, table([
  ...orderColumns(status),
  column('Expires, UTC', order => order.expiresAt ? format.time(order.expiresAt) : format.NONE, 'figure'),
  column('', order => resolve(session, status, order), 'figure'),
], status.workingOrders, status.mode === 'live' ? 'No order is at the venue.' : 'None: paper orders fill at once.', 'folding'));

const actionList = actions => table([
  column('Time, UTC', row => format.time(row.knownAt)),
  column('Action', ({ value }) => [format.words(value.action), note(`by ${value.by}`)], 'name'),
  column('Reason', ({ value }) => [value.reason, note([value.subject, value.detail].filter(Boolean).join(': '))], 'prose'),
], actions, 'Nobody has halted, approved or booked anything here.', 'folding');
