// npm run bench -- [--quick] [--check] [suite ...]
import { parseArgs } from 'node:util';
import { lighthouse } from './lighthouse';
import { pageLoad } from './page-load';
import { popup } from './popup';
import { recorder } from './recorder';
import { reportPage } from './report';
import { site, siteScale } from './site';
import { sizes } from './sizes';
import { streams } from './streams';

/** A suite yields `{ name, value, unit?, atMost?, atLeast?, detail? }` for each figure. */
const SUITES = {
  sizes,
  'page-load': pageLoad,
  popup,
  report: reportPage,
  recorder,
  lighthouse,
  site,
  'site-scale': siteScale,
  streams,
};

const { values, positionals } = parseArgs({
  options: { quick: { type: 'boolean', default: false }, check: { type: 'boolean', default: false } },
  allowPositionals: true,
});
const unknown = positionals.find((name) => !Object.hasOwn(SUITES, name));
if (unknown) {
  console.error(`There is no suite "${unknown}". Choose from: ${Object.keys(SUITES).join(', ')}.`);
  process.exit(2);
}

let missed = 0;
for (const suite of positionals.length ? positionals : Object.keys(SUITES)) {
  console.log(`\n${suite}`);
  for await (const { name, value, unit = '', atMost, atLeast, detail } of SUITES[suite](values)) {
    const target = atMost === undefined ? (atLeast === undefined ? '' : `≥ ${atLeast}`) : `≤ ${atMost}`;
    const met = value <= (atMost ?? Infinity) && value >= (atLeast ?? -Infinity);
    if (!met) missed++;
    const figure = `${Number.isInteger(value) ? value : value.toFixed(2)} ${unit}`;
    const verdict = met ? (target ? 'met' : '') : 'MISSED';
    console.log(`  ${name.padEnd(66)} ${figure.padStart(12)} ${target.padEnd(7)} ${verdict}`);
    if (detail) console.log(`      ${detail}`);
  }
}
console.log(`\n${missed ? `${missed} missed` : 'Every target met'}`);
process.exit(values.check && missed ? 1 : 0);
