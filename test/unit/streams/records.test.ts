import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { cuts, run, SEEDED } from './run';

const holds = (...parts) => fc.assert(fc.asyncProperty(...parts), SEEDED);
const read = async (content, options = {}, settings = {}) =>
  (await run('records', content, { options, ...settings })).result;

const CLEAN = 'id,name,price\n1,Café,"1,50"\n2,"Say ""hi""",3\n3,Zoë,4\n';
const SEMICOLONS = 'id;name;price\n1;Café;1,50\n2;"Say ""hi""";3\n3;Zoë;4\n';
const ROWS = [
  { id: '1', name: 'Café', price: '1,50' },
  { id: '2', name: 'Say "hi"', price: '3' },
  { id: '3', name: 'Zoë', price: '4' },
];

const KEEP_ALL = { width: 1, test: async (rows) => ({ verdicts: new Uint8Array(rows.length).fill(1), errors: [] }) };

describe('CSV', () => {
  test.each(
    Object.entries({
      'clean text': CLEAN,
      semicolons: SEMICOLONS,
      tabs: SEMICOLONS.replaceAll(';', '\t'),
      'a space after each separator': SEMICOLONS.replaceAll(';', '; '),
      'a sep= line': `sep=;\n${SEMICOLONS}`,
      'a byte-order mark': `\ufeff${CLEAN}`,
      'UTF-16': Buffer.from(`\ufeff${CLEAN}`, 'utf16le'),
      'big-endian UTF-16 without a mark': Buffer.from(CLEAN, 'utf16le').swap16(),
      'Windows-1252': Buffer.from(CLEAN, 'latin1'),
      CRLF: CLEAN.replaceAll('\n', '\r\n'),
      CR: CLEAN.replaceAll('\n', '\r'),
      'no last line break': CLEAN.trim(),
      'blank rows': `\n${CLEAN.replaceAll('\n', '\n\n,,\n')}`,
      'a title': `Prices\n\n${CLEAN}`,
      'a title with a comma': `Prices, spring\n${CLEAN}`,
      'a padded title': `Prices;;\n;;\n${SEMICOLONS}`,
      'trailing separators': CLEAN.replaceAll('\n', ',\n'),
    }),
  )('gives the same records with %s, also a byte at a time', async (_name, content) => {
    for (const lengths of [[Infinity], [1]]) {
      expect(await read(content, {}, { lengths })).toMatchObject({
        count: 3,
        columns: ['id', 'name', 'price'],
        head: ROWS,
        bad: [],
      });
    }
  });

  test('names what it had to assume', async () => {
    const notesFor = async (content) => (await run('records', content)).notes.join();
    expect(await notesFor(CLEAN)).toBe('');
    expect(await notesFor(Buffer.from(CLEAN, 'latin1'))).toMatch(/Line 2 is not UTF-8.*--encoding/);
    expect(await notesFor(`Prices\n${CLEAN}`)).toMatch(/Line 2 was taken as the header/);
    expect(await notesFor('a,b;c\n1,2;3\n')).toMatch(/comma and semicolon/);
    expect(await notesFor('1,2\n3,4\n')).toMatch(/--header-line\) to 0/);
  });

  test('takes the encoding from the user or the server', async () => {
    const content = Buffer.from([0x61, 0x0a, 0xe4, 0xe0]);
    expect((await read(content, { encoding: 'windows-1251' })).head).toEqual([{ a: 'да' }]);
    expect((await read(content, {}, { headers: { 'content-type': 'text/csv; charset=windows-1251' } })).head).toEqual([
      { a: 'да' },
    ]);
  });

  test('one column stays one column, whatever its values hold', async () => {
    const { columns, count, badCount } = await read('note\nplain\none; two\nthree; four\nlast\n');
    expect(columns).toEqual(['note']);
    expect(count).toBe(4);
    expect(badCount).toBe(0);
  });

  test('agrees with csv-parse at any chunking', () => {
    const cell = fc
      .string({ unit: fc.constantFrom('a', 'é', '😀', ',', ';', '"', '\n', '\r\n', '\r', ' ') })
      .map((text) => `"x${text.replaceAll('"', '""')}"`);
    const rows = fc.array(fc.tuple(cell, fc.constantFrom('', '7', 'p q'), cell), { maxLength: 12 });
    return holds(rows, fc.constantFrom('\n', '\r\n'), cuts, async (body, newline, lengths) => {
      const text = [['a', 'b', 'c'], ...body].map((row) => row.join(',')).join(newline);
      expect((await read(text, {}, { lengths })).head).toEqual(parse(text, { columns: true }));
    });
  });

  test('a bad record is reported with its line, and the rest go on', async () => {
    const { head, bad } = await read('a,b\n1,"two\nlines"\n2\n3,"open\n4,x\n5,"y"\n6,"z"z\n7,w\n8,"never\n9,v\n');
    expect(head.map(({ a }) => a)).toEqual(['1', '4', '5', '7', '9']);
    expect(bad.map(({ line }) => line)).toEqual([4, 5, 8, 10]);
  });

  test('empty, repeated and built-in names are columns like any other', async () => {
    const { head } = await read(',id,id,__proto__\n1,2,3,4\n');
    expect(JSON.stringify(head)).toBe('[{"column 1":"1","id":"2","id 2":"3","__proto__":"4"}]');
  });

  test('lines that each close a quote and open another are read in linear time', async () => {
    const { badCount } = await read(`a,b\n1,2\n${'x","y\n'.repeat(30_000)}`);
    expect(badCount).toBeGreaterThan(0);
  });
});

describe('NDJSON', () => {
  test('gives JSON.parse’s records at any chunking', () => {
    const record = fc.record({ id: fc.integer(), text: fc.string({ unit: 'grapheme' }), list: fc.array(fc.boolean()) });
    return holds(fc.array(record, { maxLength: 20 }), cuts, async (rows, lengths) => {
      expect((await read(rows.map((row) => JSON.stringify(row)).join('\r\n'), {}, { lengths })).head).toEqual(rows);
    });
  });

  test('bad, deep and overlong lines are reported, and the rest go on', async () => {
    const lines = [
      '{"a":1}',
      '{"a":',
      '',
      `${'['.repeat(5000)}${']'.repeat(5000)}`,
      `"${'x'.repeat(16_000_000)}"`,
      '2',
    ];
    const { head, bad } = await read(lines.join('\n'));
    expect(head).toEqual([{ a: 1 }, { value: 2 }]);
    expect(bad.map(({ line }) => line)).toEqual([2, 4, 5]);
  });

  test('an id too large for a number keeps its digits', async () => {
    const { head } = await read('{"id":12345678901234567890,"s":":12345678901234567890","f":1.2345678901234567}');
    expect(head).toEqual([{ id: '12345678901234567890', s: ':12345678901234567890', f: 1.2345678901234567 }]);
  });
});

test('server-sent events keep the last id, and are the same at any chunking', () =>
  holds(cuts, fc.constantFrom('\n', '\r\n', '\r'), async (lengths, newline) => {
    const text =
      ': hello\n\nid: 1\nevent: tick\ndata: é\ndata: two\n\nretry: 5\n\ndata: x\n\nid: 2\n\ndata: y\n\nid\ndata: z\n\ndata: cut'.replaceAll(
        '\n',
        newline,
      );
    const { head, bad } = await read(text, {}, { lengths });
    expect(head).toEqual([
      { id: '1', event: 'tick', data: 'é\ntwo' },
      { id: '1', event: 'message', data: 'x' },
      { id: '2', event: 'message', data: 'y' },
      { event: 'message', data: 'z' },
    ]);
    expect(bad).toMatchObject([{ line: 19 }]);
  }));

test('binary records are looked up by key prefix at any chunking', () =>
  holds(cuts, async (lengths) => {
    const options = { recordSize: '4', keySize: '2', prefix: '6232', skipBytes: '1' };
    const { head, bad, found } = await read('#a1b2b2yyc3b2z', options, { lengths });
    expect(head).toEqual([{ offset: 5, key: '6232', value: '7979', text: 'b2yy' }]);
    expect(found).toBe(true);
    expect(bad).toMatchObject([{ line: 4 }]);
  }));

test('finding a value returns its row and stops reading', async () => {
  const rows = Array.from({ length: 5000 }, (_, id) => `${id},n${id}\n`).join('');
  const { result, progress } = await run('records', `id,name\n${rows}`, { options: { find: 'n200' }, lengths: [100] });
  expect(result).toMatchObject({ head: [{ id: '200', name: 'n200' }], line: 202 });
  expect(progress.bytesRead).toBeLessThan(2000);
});

test('a column is found in any letter case, and one that no record has is named', async () => {
  expect((await read(CLEAN, { find: '3', column: 'PRICE' })).head).toEqual([ROWS[1]]);
  expect((await read(CLEAN, { latestBy: 'Name' })).latest.rows).toEqual(ROWS);
  const notesFor = async (options, host) => (await run('records', CLEAN, { options, host })).notes;
  expect(await notesFor({ find: '3', column: 'cost' })).toEqual(['No record has a column "cost". Check its spelling.']);
  const where = `row.Price > 3 && row['id'] && row.name.length && row.hasOwnProperty('x')`;
  expect(await notesFor({ where }, { openFilter: async () => KEEP_ALL })).toEqual([
    'No record has a column "Price". It is spelt "price" here.',
  ]);
});

test('a filter that compares numbers with a decimal comma is warned, unless it converts them', async () => {
  const host = { openFilter: async () => KEEP_ALL };
  const notesFor = async (where) => (await run('records', CLEAN, { options: { where }, host })).notes;
  expect(await notesFor('row.id > 0 && row.price > 1')).toEqual([
    expect.stringContaining('"price" holds values such as "1,50"'),
  ]);
  expect(await notesFor('row.price.replace(",", ".") > 1')).toEqual([]);
});

test('several files are one set, and its export has every column and no formula', async () => {
  const { result, delivered } = await run('records', ['a;b\n1;=2+2\n', '{"b":-3,"c":{"d":1}}\n'], {
    options: { export: 'csv' },
  });
  expect(result).toMatchObject({ count: 2, columns: ['a', 'b', 'c'], path: 'data records.csv' });
  expect(String(delivered.get(result.path))).toBe(`\ufeffa,b,c\r\n1,'=2+2,\r\n,-3,"{""d"":1}"\r\n`);
});

test('the latest row is kept for each key', async () => {
  const { latest } = await read('k,v\na,1\nb,2\na,3\n', { latestBy: 'k' });
  expect(latest.rows).toEqual([
    { k: 'a', v: '3' },
    { k: 'b', v: '2' },
  ]);
});

test.each([
  ['<!doctype html><title>Sign in</title>', 'web page'],
  ['{\n  "a": 1\n}', 'one JSON document'],
  ['PK\x03\x04\x14\0', 'zip archive'],
  [Buffer.from([1, 2, 3, 0, 0, 4]), '--record-size'],
])('what is not records is named: %j', (content, cause) => expect(read(content)).rejects.toThrow(cause));

test('any input gives the same answer or the same clear error at any chunking', () => {
  const tokens = [
    'a',
    '1',
    ',',
    ';',
    '"',
    '""',
    '\n',
    '\r',
    '\r\n',
    '{',
    '}',
    '[',
    ']',
    ':',
    'data:',
    ' ',
    '\xe9',
    '\xff\xfe',
    '\0',
  ];
  const content = fc
    .array(fc.constantFrom(...tokens), { maxLength: 120, size: 'max' })
    .map((parts) => Buffer.from(parts.join(''), 'latin1'));
  const property = fc.asyncProperty(
    content,
    fc.constantFrom('', 'csv', 'json', 'ndjson', 'sse'),
    cuts,
    async (bytes, format, lengths) => {
      const outcome = (settings) =>
        read(bytes, { format }, settings).catch((error) => `${error.name}: ${error.message}`);
      const whole = await outcome({});
      expect(await outcome({ lengths })).toEqual(whole);
      if (typeof whole === 'string') expect(whole).toMatch(/^Error: (This is|No record)/);
    },
  );
  return fc.assert(property, { ...SEEDED, numRuns: 200 });
});
