import { expect, test } from 'vitest';
import { worstBurst } from '../../../src/core/scripts/layout-shift';
import { withAddedBytes, withRowBytes } from '../../../src/core/scripts/table-bytes';

const request = (url, transferBytes, rest) => ({
  id: url,
  url,
  transferBytes,
  minimumBytes: transferBytes ?? 200,
  state: 'done',
  ...rest,
});
const report = (...requests) => ({ id: 'r', partial: false, requests });
const table = (...urls) => ({ summary: '', columns: [], rows: urls.map((url) => ({ url, bytes: null })) });

test('a row gets the bytes of its download, through redirects and past cache hits', () => {
  const recorded = report(
    request('/a', 100, { redirectUrl: '/b' }),
    request('/b', 5000),
    request('/b', 0),
    request('/c', null),
  );
  expect(withRowBytes(table('/c', '/a#icon', '/never'), recorded).rows).toEqual([
    { url: '/a#icon', bytes: 5000 },
    { url: '/c', bytes: null },
    { url: '/never', bytes: null },
  ]);
});

test('without a report, sizes are unknown and the table says why', () => {
  expect(withRowBytes(table('/a'), null)).toMatchObject({
    rows: [{ bytes: null }],
    note: expect.stringContaining('unknown'),
  });
  expect(withAddedBytes(table(), null, null).addedBytes).toBeNull();
});

test('added bytes count only new requests, and are a lower bound when one is of unknown size', () => {
  const [old, added] = [request('/old', 9000), request('/new', 1000)];
  expect(withAddedBytes(table(), report(old), report(old, added)).summary).toBe('Scrolling added 1.00 kB in 1 request');
  expect(withAddedBytes(table(), report(old), report(old, added, request('/x', null)))).toMatchObject({
    addedBytes: 1200,
    lowerBound: true,
  });
});

test('CLS is the worst burst, without the shifts that follow input', () => {
  const shifts = (...times) =>
    times.map((startTime) => ({ startTime, value: 1, hadRecentInput: startTime % 10 === 1 }));
  expect(worstBurst([]).score).toBe(0);
  expect(worstBurst(shifts(0, 2000, 2500, 2601, 3000, 4000)).score).toBe(3);
  expect(worstBurst(shifts(0, 900, 1800, 2700, 3600, 4500, 5400)).score).toBe(6);
});
