import { expect, test } from 'vitest';
import { usedInstalledWorker } from '../../../src/core/counting/cold-check';
import { row } from '../../support/reports';

const downloaded = (url) => row(url, 500, { type: 'document' });
const fromWorker = (url, type = 'document') => row(url, 0, { type, cache: 'service-worker' });

test.each([
  ['the page', [fromWorker('/')], true],
  ['the page that a redirect leads to', [downloaded('https://short.test/'), fromWorker('/')], true],
  ['another site’s frame', [downloaded('/'), fromWorker('https://player.test/')], true],
  ['a later document of the page’s origin', [downloaded('/'), fromWorker('/home')], false],
  ['a script of another origin', [downloaded('/'), fromWorker('https://cdn.test/a.js', 'script')], false],
])('whether a service worker that answers for %s was there before the visit', (_name, rows, wanted) => {
  expect(usedInstalledWorker(rows)).toBe(wanted);
});
