// npm run bench -- [--quick] [--check] [suite ...]

import { parseArgs } from 'node:util';
import { fix, fixScale, fixSpeed } from './fix';
import { inspect, inspectLimits } from './inspect';
import { lighthouse } from './lighthouse';
import { verdictOf } from './measure';
import { pageLoad } from './page-load';
import { popup } from './popup';
import { realAccuracy } from './real-accuracy';
import { recorder } from './recorder';
import { reportPage } from './report';
import { crawl, site, siteScale } from './site';
import { sizes } from './sizes';
import { streamRates } from './stream-rates';
import { streams } from './streams';
import { trialTimes } from './trial-times';

/** A suite yields `{ name, value, interval?, unit?, atMost?, atLeast?, detail? }` for each figure. */
const SUITES = {
  sizes,
  'page-load': pageLoad,
  popup,
  report: reportPage,
  recorder,
  lighthouse,
  'real-sites': realAccuracy,
  inspect,
  'inspect-limits': inspectLimits,
  fix,
  'fix-speed': fixSpeed,
  'fix-scale': fixScale,
  'trial-times': trialTimes,
  site,
  'site-scale': siteScale,
  crawl,
  streams,
  'stream-rates': streamRates,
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

const WORDS = { met: 'met', unsure: 'within its interval', missed: 'MISSED' };
const counts = { met: 0, unsure: 0, missed: 0 };
for (const suite of positionals.length ? positionals : Object.keys(SUITES)) {
  console.log(`\n${suite}`);
  for await (const row of SUITES[suite](values)) {
    const { name, value, interval, unit = '', atMost, atLeast, detail } = row;
    const target = atMost === undefined ? (atLeast === undefined ? '' : `≥ ${atLeast}`) : `≤ ${atMost}`;
    const verdict = verdictOf(row);
    counts[verdict]++;
    const figure = `${Number.isInteger(value) ? value : value.toFixed(2)} ${unit}`;
    const word = target || verdict === 'missed' ? WORDS[verdict] : '';
    console.log(`  ${name.padEnd(66)} ${figure.padStart(12)} ${target.padEnd(7)} ${word}`);
    const range = interval && `95% interval ${interval.map((end) => end.toFixed(2)).join(' to ')}`;
    if (range || detail) console.log(`      ${[range, detail].filter(Boolean).join('; ')}`);
  }
}
const { unsure, missed } = counts;
console.log(`\n${unsure || missed ? `${missed} missed, ${unsure} too close to tell` : 'Every target met'}`);
process.exit(values.check && missed ? 1 : 0);
