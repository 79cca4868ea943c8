// A chart's axes: each has a title, a range, and ticks for the room that it is given.

import * as format from './format.js';

export const DAY = 86_400_000;

export const monthAxis = months => ({
  title: 'Delivery month',
  from: -0.5,
  to: months.length - 0.5,
  describe: index => format.month(months[index]),
  ticks: most => months.map((month, index) => [index, format.month(month)])
    .filter(([index]) => index % Math.ceil(months.length / most) === 0),
});

export function timeAxis(title, first, last, describe) {
  const [from, to] = first < last ? [first, last] : [first - DAY, last + DAY];
  return { title, from, to, describe, ticks: most => to - from > 100 * DAY ? monthTicks(from, to, most) : evenTicks(from, to, most) };
}

function monthTicks(from, to, most) {
  const start = new Date(from);
  const step = Math.ceil((to - from) / (30.5 * DAY) / most);
  const ticks = [];
  for (let k = 0, at; (at = Date.UTC(start.getUTCFullYear(), start.getUTCMonth() + k)) <= to; k += at < from ? 1 : step) {
    if (at >= from) ticks.push([at, format.month(format.day(at))]);
  }
  return ticks;
}

function evenTicks(from, to, most) {
  const seconds = [1, 5, 15, 60, 300, 900, 3600, 10_800, 21_600, 43_200].find(size => size * 1000 >= (to - from) / most);
  const step = seconds ? seconds * 1000 : Math.ceil((to - from) / most / DAY) * DAY;
  const label = at => at % DAY === 0 ? format.dayOfMonth(at) : format.time(at).slice(11, step < 60_000 ? 19 : 16);
  return multiples(step, from, to).map(at => [at, label(at)]);
}

/** Round ticks that take in every value. */
export function valueAxis(values, withZero, most) {
  const all = withZero || values.length === 0 ? [0, ...values] : values;
  const [low, high] = [Math.min(...all), Math.max(...all)];
  const rough = (high - low || Math.abs(high) || most) / most;
  const step = [1, 2, 2.5, 5, 10].map(size => size * 10 ** Math.floor(Math.log10(rough))).find(size => size >= rough);
  const from = Math.floor(low / step) * step;
  const to = Math.max(Math.ceil(high / step) * step, from + step);
  return { from, to, ticks: multiples(step, from - step / 2, to + step / 2) };
}

function multiples(step, from, to) {
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, k) => (first + k) * step);
}
