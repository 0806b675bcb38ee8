import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Answers } from '../../src/core/trial/answers';
import { harmfulFixes } from '../../src/core/trial/harmful-fixes';
import { newFault } from '../../src/core/trial/replay';
import { compareScreens } from '../../src/core/trial/screens';

test('the search blames the harmful fixes and no other', async () => {
  const fixes = Array.from({ length: 30 }, (_, i) => i);
  await fc.assert(
    fc.asyncProperty(fc.subarray(fixes, { minLength: 1, maxLength: 3 }), async (bad) => {
      const changeWith = async (chosen) => (chosen.some((fix) => bad.includes(fix)) ? 'it breaks' : null);
      expect([...(await harmfulFixes(fixes, 'it breaks', changeWith)).keys()]).toEqual(bad);
    }),
    { seed: 1 },
  );
});

test('of two fixes that do harm only together, one is dropped', async () => {
  const changeWith = async (chosen) => (chosen.includes('a') && chosen.includes('d') ? 'it breaks' : null);
  expect([...(await harmfulFixes(['a', 'b', 'c', 'd'], 'it breaks', changeWith))]).toEqual([
    ['d', 'With this fix it breaks.'],
  ]);
});

test('a search that runs out of loads drops all that it has not cleared', async () => {
  const fixes = Array.from({ length: 200 }, (_, i) => i);
  expect((await harmfulFixes(fixes, 'it breaks', async () => 'it breaks')).size).toBe(200);
});

test('an error is new only if the unchanged page has fewer of its type', () => {
  const error = (text) => ({ kind: 'error', text });
  const old = [[error('TypeError: cart.add is not a function')]];
  expect(newFault(old, [error('TypeError: t.add is not a function')])).toBeUndefined();
  expect(newFault(old, [...old[0], error('TypeError: x is null')])?.text).toBe('TypeError: x is null');
  expect(newFault(old, [error('ReferenceError: t is not defined')])).toBeDefined();
});

test('answers come in their recorded order, repeats are free, and a changed time in the query still matches', () => {
  const recorded = [
    ['/poll', 10],
    ['/poll', 20],
    ['/hit?page=a&t=1', 30],
    ['/hit?page=b&t=2', 40],
  ];
  const answers = new Answers(
    recorded.map(([path, wireBytes]) => ({ method: 'GET', url: `http://a.test${path}`, wireBytes })),
    () => undefined,
  );
  const ask = (path, phase = 'load') =>
    answers.answer({ method: 'GET', url: `http://a.test${path}`, phase })?.response.wireBytes;
  expect([ask('/poll'), ask('/poll'), ask('/poll'), ask('/hit?page=b&t=9', 'looking'), ask('/other')]).toEqual([
    10,
    20,
    20,
    40,
    undefined,
  ]);
  expect([answers.wireBytes('visit'), answers.wireBytes('all'), answers.unanswered.size]).toEqual([30, 70, 1]);
});

/** A white screen with grey rectangles. */
function screen(...rectangles) {
  const [width, height] = [512, 256];
  const data = new Uint8ClampedArray(width * height * 4).fill(255);
  for (const [left, top, w, h, grey] of rectangles)
    for (let y = top; y < top + h; y++)
      for (let x = left; x < left + w; x++) data.set([grey, grey, grey], (y * width + x) * 4);
  return { width, height, data };
}

test('one stroke of a letter is a change, unless unchanged loads differ beside it', () => {
  const stroke = (left) => [left, 40, 1, 10, 0];
  expect(compareScreens([screen(stroke(40))], screen(), [], 1).changed).toBe(true);
  const clock = [screen(stroke(40)), screen(stroke(48))];
  expect(compareScreens(clock, screen(stroke(24)), [], 1)).toMatchObject({ changed: false, likeness: 1 });
  expect(compareScreens(clock, screen(stroke(300)), [], 1).changed).toBe(true);
});

test('an image may move its edges a little, and may not go missing', () => {
  const [image, box] = [
    [128, 64, 128, 128, 120],
    [0.25, 0.25, 0.25, 0.5],
  ];
  const softer = () => screen(image, [127, 64, 1, 128, 140]);
  expect(compareScreens([screen(image)], softer(), [box], 1).changed).toBe(false);
  expect(compareScreens([screen(image)], softer(), [], 1).changed).toBe(true);
  expect(compareScreens([screen(image)], screen(), [box], 1).changed).toBe(true);
});
