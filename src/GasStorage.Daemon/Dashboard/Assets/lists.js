// The tables that more than one page has.

import { acknowledge } from './actions.js';
import { h } from './dom.js';
import * as format from './format.js';
import { amount, badge, card, column, figures, link, links, note, table } from './parts.js';

const MOST_ALERTS = 10;

export const alertList = (session, alerts) => alerts.length > 0 && h('div', { class: 'alerts' }, card(
  'Open alerts',
  alerts.length > MOST_ALERTS ? `The newest ${MOST_ALERTS} of ${format.volume(alerts.length)}` : format.count(alerts.length, 'alert'),
  table([
    column('Alert', alert => badge(alert.kind, 'alarm')),
    column('Facility', alert => link(links.facility(alert.facility), alert.facility), 'name'),
    column('What happened', alert => withDecisionLink(alert.message), 'prose'),
    column('Raised, UTC', alert => format.time(alert.at)),
    column('', alert => acknowledge(session, alert), 'figure'),
  ], alerts.slice(0, MOST_ALERTS), '', 'folding')));

function withDecisionLink(message) {
  const [, text, id] = message.match(/^(.*)\(decision ([0-9a-f-]{36})\)$/s) ?? [];
  return id ? [text, link(links.decision(id), 'See the decision')] : message;
}

/** A hold's best plan was not traded, so its gain is set back. */
export const decisionList = ({ money }, decisions, whenEmpty) => table([
  column('Curve time, UTC', decision => link(links.decision(decision.decisionId), format.time(decision.asOf))),
  column('Outcome', decision => badge(decision.outcome)),
  figures('Net gain', money, ({ outcome, netGain }) =>
    h('span', { class: outcome === 'rebalance' || outcome === 'repair' ? 'strong' : 'faint' }, format.money(netGain))),
  column('Reason', decision => decision.reason, 'prose brief'),
], decisions, whenEmpty, 'folding');

export const lockedIn = ({ lockedIn, unbalanced, money, unit }) => lockedIn === undefined
  ? ['Open', note(`${format.signed(unbalanced)} ${unit} unbalanced`)]
  : amount(format.money(lockedIn), money);

export const blankIfZero = (value, write) => value ? write(value) : h('span', { class: 'faint' }, format.NONE);

export const positionList = ({ months, unit }, ...more) => table([
  column('Month', row => format.month(row.month)),
  ...more,
  figures('Filled', unit, row => blankIfZero(row.filled, format.signed)),
  figures('Working', unit, row => blankIfZero(row.working, format.signed)),
  figures('End inventory', unit, row => format.volume(row.inventory)),
  figures('Fuel', unit, row => blankIfZero(row.fuel, format.volume)),
  months.some(row => row.residual) && figures('Residual', unit, row => blankIfZero(row.residual, format.signed)),
], months);

export const orderColumns = ({ unit, money }) => [
  column('Month', order => format.month(order.month)),
  column('Side', order => h('span', { class: 'strong' }, order.volume > 0 ? 'Buy' : 'Sell')),
  figures('Volume', unit, order => format.volume(Math.abs(order.volume))),
  figures('Limit', `${money}/${unit}`, order => format.price(order.limitPrice)),
  figures('Filled', unit, order => format.volume(Math.abs(order.filled))),
  column('Status', order => badge(order.status)),
];
