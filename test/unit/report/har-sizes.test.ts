import { expect, test } from 'vitest';
import { entry, har, importFile } from '../../support/reports';

const length = (bytes) => ({ 'Content-Length': String(bytes) });
const body = (size) => ({ content: { size } });

// name, creator, response, entry fields, [transferBytes, minimumBytes, cache]
const CASES = [
  ['headers plus body', 'Fiddler', { headersSize: 200, bodySize: 1000 }, {}, [1200, 1200, 'network']],
  ['sizes written as text', 'Test', { headersSize: '200', bodySize: '1000' }, {}, [1200, 1200, 'network']],
  ['sizes of −1', 'Test', {}, {}, [null, 0, 'network']],
  ['a size below −1', 'Test', { headersSize: 116, bodySize: -116 }, {}, [null, 116, 'network']],
  ['missing sizes', 'Test', { headersSize: undefined, bodySize: null, content: undefined }, {}, [null, 0, 'network']],
  ['a body without its headers', 'Test', { bodySize: 900 }, {}, [null, 900, 'network']],
  ['Chrome over HTTP/2', 'WebInspector', { _transferSize: 7066, ...body(6625) }, {}, [7066, 7066, 'network']],
  ['Chrome’s cache', 'WebInspector', { _transferSize: 0 }, { _fromCache: 'disk' }, [0, 0, 'hit']],
  ['Chrome’s 304', 'WebInspector', { _transferSize: 90, status: 304 }, {}, [90, 90, 'revalidated']],
  [
    'a service worker’s answer',
    'WebInspector',
    { _transferSize: 0, _fetchedViaServiceWorker: true },
    {},
    [0, 0, 'service-worker'],
  ],
  [
    'a blocked request',
    'WebInspector',
    { _transferSize: 0, status: 0, _error: 'net::ERR_BLOCKED' },
    {},
    [0, 0, 'network'],
  ],
  ['a request still waiting', 'WebInspector', { _transferSize: 0, status: 0 }, {}, [null, 0, 'network']],
  ['a WebSocket', 'WebInspector', { _transferSize: 0, status: 101 }, {}, [null, 0, 'network']],
  ['WebPageTest', 'WebPagetest', { headersSize: 394, bodySize: 6625 }, { _bytesIn: 6837 }, [6837, 6837, 'network']],
  ['Safari’s cache', 'WebKit Web Inspector', { headers: length(5000) }, { _fetchType: 'Memory Cache' }, [0, 0, 'hit']],
  [
    'Firefox, headers included',
    'Firefox',
    { headersSize: 400, bodySize: 3400, ...body(3000) },
    {},
    [3400, 3400, 'network'],
  ],
  [
    'Firefox, headers apart',
    'Firefox',
    { headersSize: 400, bodySize: 3000, headers: length(3000) },
    {},
    [3400, 3400, 'network'],
  ],
  ['old Firefox', 'Firefox 54.0', { headersSize: 600, bodySize: 900, ...body(5000) }, {}, [1500, 1500, 'network']],
  [
    'a Firefox that may do either',
    'Firefox 57.0',
    { headersSize: 600, bodySize: 900, ...body(5000) },
    {},
    [null, 900, 'network'],
  ],
  ['a later Firefox', 'Firefox 111.0', { headersSize: 600, bodySize: 900, ...body(5000) }, {}, [900, 900, 'network']],
  ['a body with no status', 'Test', { status: 0, headersSize: 200, bodySize: 39_000 }, {}, [null, 39_200, 'network']],
  [
    'a decoded size and no other',
    'Test',
    { headersSize: 200, bodySize: 25_000, ...body(25_000), headers: { 'Content-Encoding': 'gzip' } },
    {},
    [null, 200, 'network'],
  ],
  ['Firefox’s 304', 'Firefox', { status: 304, headersSize: 386, bodySize: 5509 }, {}, [386, 386, 'revalidated']],
  ['Firefox’s cache', 'Firefox', { headersSize: 0, bodySize: 4002 }, { time: 0 }, [0, 0, 'hit']],
  [
    'a decoded size given as the body',
    'Internet Explorer',
    { headersSize: 500, bodySize: 23_640, ...body(23_640), headers: length('6,219') },
    {},
    [6719, 6719, 'network'],
  ],
  [
    'HTTP/2 with the whole transfer as the body',
    'Browsertime',
    { httpVersion: 'h2', bodySize: 3807, headers: length(3717) },
    {},
    [3807, 3807, 'network'],
  ],
  [
    'HEAD',
    'Test',
    { headersSize: 300, bodySize: 0, headers: length(78_000) },
    { request: { method: 'HEAD', url: 'https://a.example/' } },
    [300, 300, 'network'],
  ],
  ['a data: URL', 'Test', { bodySize: 5000 }, { request: { url: 'data:image/png;base64,AAAA' } }, [0, 0, 'network']],
];

test.each(CASES)('the size of %s', async (_name, creator, response, fields, [transferBytes, minimumBytes, cache]) => {
  const [name, version] = creator.split(/ (?=\d)/);
  const [{ requests, totals }] = await importFile(har([entry('/', response, fields)], { creator: { name, version } }));
  expect(requests[0]).toMatchObject({ transferBytes, minimumBytes, cache });
  expect(totals).toMatchObject({ transferBytes: minimumBytes, unknownRequests: transferBytes === null ? 1 : 0 });
});

test('a compressed size is not passed off as the decoded one', async () => {
  const response = { bodySize: 800, ...body(800), headers: { 'Content-Encoding': 'br' } };
  const [{ requests }] = await importFile(har([entry('/', response), entry('/', { ...response, ...body(5000) })]));
  expect(requests.map(({ decodedBytes }) => decodedBytes)).toEqual([null, 5000]);
});
