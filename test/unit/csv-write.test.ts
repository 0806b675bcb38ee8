import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { csvLine, writeCsv } from '../../src/core/formats/csv-write';

test.each(['=1+1', '+cmd', '-2+3', '@SUM(A1)', '\tx', '\r=1', '  =1', '＝1'])('%j cannot become a formula', (text) => {
  expect(parse(csvLine([text]))).toEqual([[`'${text}`]]);
});

test('numbers stay numbers and unknown values stay empty', () => {
  expect(csvLine([-5, '-1.5', null, undefined, true, 'a;=b'])).toBe('-5,-1.5,,,true,"a;=b"\r\n');
});

test('another parser reads back every cell', () => {
  const text = fc.string({ unit: fc.constantFrom(...'a,;"\r\n é😀') }).map((rest) => `x${rest}`);
  fc.assert(
    fc.property(fc.array(fc.tuple(text, text), { minLength: 1 }), (rows) => {
      expect(parse(writeCsv(rows), { bom: true })).toEqual(rows);
    }),
    { seed: 1 },
  );
});
