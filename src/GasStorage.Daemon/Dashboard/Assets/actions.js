// What an operator can do. Each action is confirmed in a dialog, and goes on the audit trail with a reason.

import { call, refresh, url } from './api.js';
import { h } from './dom.js';
import * as format from './format.js';
import { column, field, figures, modeBadge, table } from './parts.js';

function confirm({ title, mode, text, verb, tone = 'primary', path, details, body, needsReason = true }) {
  const problem = h('p', { class: 'problem', role: 'alert' });
  const submit = h('button', { class: tone }, verb);
  const dialog = h('dialog', { 'aria-label': title, onclose: () => dialog.remove() }, h('form', { onsubmit: send },
    h('h2', {}, title, mode && modeBadge(mode)),
    h('p', {}, text),
    details,
    field(needsReason ? 'Reason, for the audit trail' : 'Note, for the audit trail (optional)',
      h('input', { name: 'reason', required: needsReason, maxlength: 1000, autocomplete: 'off', autofocus: true })),
    problem,
    h('div', { class: 'actions' }, h('button', { type: 'button', onclick: () => dialog.close() }, 'Cancel'), submit)));
  document.body.append(dialog);
  dialog.showModal();

  async function send(event) {
    event.preventDefault();
    const fields = Object.fromEntries(new FormData(event.target));
    submit.disabled = true;
    try {
      await call('POST', path, { body: { reason: fields.reason, ...body?.(fields) } });
      dialog.close();
    } catch (error) {
      problem.textContent = error.status ? error.message : 'The daemon did not answer, so this may or may not have been done.';
      submit.disabled = false;
    }
    refresh();
  }
}

/** The dialog is about what was on the page at the click, whatever arrives while it is open. */
const button = ({ role }, label, action) => role === 'operator'
  && h('button', { type: 'button', class: action.tone, onclick: () => confirm({ verb: label, ...action }) }, label);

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

export const halt = (session, { id, mode }) => button(session, 'Halt', {
  title: `Halt ${id}?`,
  mode,
  text: 'No more of its orders go out, and the venue is asked to cancel those that are working. Its position stays as it is.',
  tone: 'danger',
  path: url`/v1/facilities/${id}/halt`,
});

export const resume = (session, { id, mode }) => button(session, 'Resume', {
  title: `Resume ${id}?`,
  mode,
  text: 'It may trade again from the next curve, unless everything is halted.',
  path: url`/v1/facilities/${id}/resume`,
});

export const approve = (session, { id, mode, unit, money }, { decisionId, outcome, netGain, months }) =>
  button(session, outcome === 'blocked' ? 'Approve' : 'Approve repair', {
    title: `Approve these orders for ${id}?`,
    mode,
    text: `Orders follow on the next fresh curve, unless its net gain is below ${format.money(netGain)} ${money} `
      + 'by more than the tolerance.',
    tone: 'primary',
    details: [
      table([
        column('Month', row => format.month(row.month)),
        figures('Buy (+) or sell (−)', unit, row => format.signed(row.target - row.held)),
      ], months.filter(row => row.target !== row.held), 'This decision has no orders; approving it confirms its prices.'),
      field(`Tolerance, ${money}`, h('input', { name: 'tolerance', type: 'number', min: 0, step: 'any', value: 0, required: true })),
    ],
    path: url`/v1/facilities/${id}/approve`,
    body: fields => ({ decisionId, tolerance: Number(fields.tolerance) }),
  });

export const resolve = (session, { mode, unit }, order) => button(session, 'Resolve', {
  title: `Close the order for ${format.month(order.month)}?`,
  mode,
  text: `Order ${order.orderId} is closed with ${format.volume(Math.abs(order.filled))} ${unit} filled. `
    + 'Make sure with the venue first that it no longer works there.',
  path: url`/v1/orders/${order.orderId}/resolve`,
});

export const acknowledge = (session, alert) => button(session, 'Acknowledge', {
  title: `Acknowledge this alert of ${alert.facility}?`,
  text: alert.message,
  needsReason: false,
  path: url`/v1/alerts/${alert.alertId}/acknowledge`,
});
