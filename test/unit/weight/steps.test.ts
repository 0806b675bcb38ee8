import { expect, test } from 'vitest';
import { divideIntoSteps } from '../../../src/core/counting/step-marks';
import { TabPages } from '../../../src/core/counting/tab-pages';
import { harPieces } from '../../../src/core/formats/har-write';
import { importReports } from '../../../src/core/formats/import-reports';
import { parseRecordingOptions } from '../../../src/core/options/registry';
import { entry, PAGE, report, row } from '../../support/reports';
import { download, navigation } from './events';

const input = (at) => ({ kind: 'input', at });
const route = (at, name) => ({ kind: 'route', at, name });
const named = (at, name) => ({ kind: 'named', at, name });
const ROWS = [0, 100, 200, 300].map((startMs) => row(`/${startMs}`, 1000, { startMs }));

test.each([
  ['a click with no route', [input(50)], { load: 1, interaction: 3 }],
  ['a second click after quiet', [input(50), input(150)], { load: 1, interaction: 1, 'interaction (2)': 2 }],
  [
    'idle clicks',
    [input(20), input(50), input(110), input(250)],
    { load: 1, interaction: 1, 'interaction (2)': 1, 'interaction (3)': 1 },
  ],
  ['a click after a route', [input(50), route(50, '/a'), input(250)], { load: 1, '/a': 2, interaction: 1 }],
  ['clicks within a named step', [named(50, 'Buy'), input(60), input(250)], { load: 1, Buy: 3 }],
  ['a click that brings nothing', [input(350)], { load: 4 }],
  ['a click that leads through two routes', [input(50), route(50, '/a'), route(50, '/b')], { load: 1, '/b': 3 }],
  ['a route that is visited twice', [route(250, '/a'), route(50, '/a')], { load: 1, '/a': 2, '/a (2)': 1 }],
  [
    'a named step',
    [named(50, 'Buy'), input(60), route(60, '/cart'), route(60, '/pay'), route(250, '/done')],
    { load: 1, Buy: 2, '/done': 1 },
  ],
  [
    'a script',
    [{ kind: 'script', at: 50, until: 220, name: 'Tour' }, route(60, '/a'), route(150, '/b'), route(250, '/c')],
    { load: 1, Tour: 2, '/c': 1 },
  ],
  ['a step that is named like the load', [named(150, 'load')], { load: 2, 'load (2)': 2 }],
  ['the end of a phone’s recording', [{ kind: 'resized', at: 250 }], { load: 3, 'back at full size': 1 }],
])('the steps of %s', (_name, marks, counts) => {
  const { steps, requests } = divideIntoSteps(ROWS, marks, 0);
  expect(steps.map(({ name, requests }) => [name, requests])).toEqual(Object.entries(counts));
  expect(requests.map(({ step }) => step)).toEqual(
    Object.entries(counts).flatMap(([name, count]) => Array(count).fill(name)),
  );
});

test('a thousand idle clicks leave room for later steps, and the steps before them as they were', () => {
  const pages = new TabPages();
  pages.commit(navigation('doc'));
  const { ledger } = pages.current;
  const clickAndLoad = (id, at) => {
    ledger.addMark(input(at));
    pages.addRequest(download({ id, path: 'a.js', size: 100 }, at + 100).response);
  };
  clickAndLoad(1, 1000);
  for (let i = 0; i < 1000; i++) ledger.addMark(input(5000 + i));
  clickAndLoad(2, 9000);
  expect(ledger.addMark(route(9900, '/a'))).toBe(true);
  expect(pages.current.report().steps.map(({ name }) => name)).toEqual([
    'load',
    'interaction',
    'interaction (2)',
    '/a',
  ]);
});

test('folding keeps each step’s sums', () => {
  const pages = new TabPages();
  pages.commit(navigation('doc'));
  const { ledger } = pages.current;
  ledger.addMark(route(450, '/a'));
  for (let id = 1; id < 10; id++) {
    const { response } = download({ id, path: 'a.js', size: 100 }, id * 100);
    pages.addRequest(response);
    pages.endRequest(response);
  }
  const { steps } = pages.current.report();
  ledger.fold(60_000, 1);
  expect(pages.current.report().requests).toHaveLength(3);
  expect(pages.current.report().steps).toEqual(steps);
});

async function imported(text) {
  const [first] = await importReports('a.json', new Blob([text]).stream());
  return first;
}

test.each([
  ['JSON', (made) => JSON.stringify(made)],
  ['HAR', (made) => [...harPieces([made])].join('')],
])('steps, initiators and purposes survive %s', async (_format, write) => {
  const initiator = { type: 'script', url: PAGE, line: 3 };
  const rows = ROWS.map((each) => ({ ...each, initiator, purpose: 'prefetch' }));
  const { steps, requests } = divideIntoSteps(
    rows,
    [{ kind: 'script', at: 150, until: 400, name: 'Buy', error: 'No' }],
    0,
  );
  const made = report(requests, { steps });
  const back = await imported(write(made));
  expect(back.steps).toEqual(steps);
  expect(back.requests).toEqual(made.requests);
});

test('a HAR file has Chrome’s _initiator, and gives other programs’ to its requests', async () => {
  const made = report([row('/a.png', 1, { initiator: { type: 'parser', url: PAGE, line: 3 } })]);
  const { log } = JSON.parse([...harPieces([made])].join(''));
  expect(log.entries[0]._initiator).toEqual({ type: 'parser', url: PAGE, lineNumber: 2 });

  const stack = {
    callFrames: [],
    parent: { callFrames: [{ url: 'https://me:secret@shop.example/a.js', lineNumber: 0 }] },
  };
  const entries = [{ type: 'script', stack }, PAGE, { type: 'parser', stack: 5 }, 7].map((_initiator) =>
    entry('/', {}, { _initiator }),
  );
  const { requests } = await imported(JSON.stringify({ log: { entries } }));
  expect(requests.map(({ initiator }) => initiator)).toEqual([
    { type: 'script', url: `${PAGE}a.js`, line: 1 },
    { type: 'other', url: PAGE, line: null },
    { type: 'parser', url: null, line: null },
    undefined,
  ]);
});

test.each([
  ['click()', 'takes a name and code'],
  ['a=', 'takes a name and code'],
  ['load=1', 'cannot be named "load"'],
  [`${'n'.repeat(81)}=1`, 'takes a name of at most 80'],
])('--step %s is refused', (typed, reason) => {
  expect(() => parseRecordingOptions({ step: typed })).toThrow(`--step ${reason}`);
});
