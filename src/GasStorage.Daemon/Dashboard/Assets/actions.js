// What an operator can do to the trading: halt, resume, approve, resolve and acknowledge.

import { url } from './api.js';
import { actionButton as button } from './dialog.js';
import { h } from './dom.js';
import * as format from './format.js';
import { planOrders } from './orders.js';
import { column, field, figures, table } from './parts.js';

export const haltEverything = session => button(session, 'Halt everything', {
  title: 'Halt every facility?',
  text: 'No more orders go out, and the venue is asked to cancel every working order. Positions stay as they are.',
  tone: 'danger',
  path: '/v1/halt',
});

export const resumeEverything = session => button(session, 'Resume everything', {
  title: 'Lift the halt of everything?',
  text: 'Trading goes on from the next curve. A facility that has a halt of its own stays halted.',
  path: '/v1/resume',
});

const halt = (session, { id, mode }) => button(session, 'Halt', {
  title: `Halt ${id}?`,
  mode,
  text: 'No more of its orders go out, and the venue is asked to cancel those that are working. Its position stays as it is.',
  tone: 'danger',
  path: url`/v1/facilities/${id}/halt`,
});

const resume = (session, { id, mode }) => button(session, 'Resume', {
  title: `Resume ${id}?`,
  mode,
  text: 'It may trade again from the next curve, unless everything is halted.',
  path: url`/v1/facilities/${id}/resume`,
});

export const haltOrResume = (session, status) =>
  (status.halts.some(each => each.cause !== 'everything') ? resume : halt)(session, status);

export const lossOf = ({ money }, { loss }) => `This repair loses ${loss > 0 ? `${format.money(loss)} ${money}` : 'nothing'}.`;

export function approve(session, status, decision) {
  const approval = { mode: status.mode, tone: 'primary', path: url`/v1/facilities/${status.id}/approve` };
  const { decisionId, approvable, loss } = decision;
  if (approvable === 'price') {
    return button(session, 'Approve prices', {
      ...approval,
      title: `Approve these prices for ${status.id}?`,
      text: 'They are believed from now on, and the next fresh curve may trade on them. The rule on losses still applies.',
      details: () => table([
        column('Instrument', ([name]) => format.instrument(name)),
        figures('Mid', `${status.money}/${status.unit}`, ([, mid]) => format.price(mid)),
      ], Object.entries(decision.doubtedPrices ?? {}), decision.reason),
      body: () => ({ decisionId }),
    });
  }

  // A decision from release 0.1.0 does not say what there is to approve.
  if (!approvable && decision.outcome !== 'repair-proposed') return false;
  return button(session, loss === undefined && decision.outcome === 'blocked' ? 'Approve orders' : 'Approve repair', {
    ...approval,
    title: `Approve these orders for ${status.id}?`,
    text: [loss !== undefined && h('strong', {}, lossOf(status, decision), ' '),
      'Orders follow on the next fresh curve, unless that makes the result worse by more than the tolerance.'],
    details: () => [
      planOrders(status, decision, 'It has no orders: approving accepts the position as it is.'),
      field(`Tolerance, ${status.money}`, h('input', { name: 'tolerance', type: 'number', min: 0, step: 'any', value: 0, required: true })),
    ],
    body: fields => ({ decisionId, tolerance: Number(fields.tolerance) }),
  });
}

export const resolve = (session, { mode }, order) => button(session, 'Resolve', {
  title: `Close the order for ${order.symbol}?`,
  mode,
  text: `Order ${order.orderId} is closed with ${format.volume(Math.abs(order.filledLots))} of `
    + `${format.count(Math.abs(order.lots), 'lot')} filled. Make sure with the venue first that it no longer works there.`,
  path: url`/v1/orders/${order.orderId}/resolve`,
});

export const acknowledge = (session, alert) => button(session, 'Acknowledge', {
  title: `Acknowledge this alert of ${alert.facility}?`,
  text: alert.message,
  needsReason: false,
  path: url`/v1/alerts/${alert.alertId}/acknowledge`,
});
