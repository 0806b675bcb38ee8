import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { csvLine, writeCsv } from '../../src/core/csv-write';
import { csvPieces } from '../../src/core/formats/requests-csv';
import { hostileReport } from '../support/reports';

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

test('control characters stay out, and cannot hide a formula', () => {
  expect(csvLine(['a\0b\u001b[2J\u007f\u009b', '\0=1', 'two\nlines'])).toBe('a b [2J  ,\' =1,"two\nlines"\r\n');
});

test('a request is one line, with nothing invisible in it', () => {
  const [, ...lines] = csvPieces([hostileReport()]);
  expect(lines.map((line) => line.slice(0, -2)).join('')).not.toMatch(/[\p{Cc}\u202e]/u);
  expect(lines[1]).toContain('gnp.exe');
});
