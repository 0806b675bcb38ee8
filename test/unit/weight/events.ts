// What each of the three sources says about one download, as Chrome words it.
export const ORIGIN = 'http://shop.test';
export const PAGE_TARGET = { id: 'top', context: 'page', url: '' };
const STATUS_LINE = 'HTTP/1.1 200 OK';

/** `file` is `{ id, path, size, chunked }`. A chunked body comes in one chunk. */
export function download({ id, path, size, chunked = false, documentId = 'doc' }, at = 1000) {
  const url = `${ORIGIN}/${path}`;
  const headers = chunked ? { 'Transfer-Encoding': 'chunked' } : { 'Content-Length': String(size) };
  const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
  const head = `${STATUS_LINE}\r\n${lines.join('')}\r\n`;
  const body = chunked ? `${size.toString(16)}\r\n\r\n0\r\n\r\n`.length + size : size;
  const requestId = String(id);
  return {
    bytes: head.length + body,
    response: {
      ...{ requestId, url, method: 'GET', type: 'script', timeStamp: at, frameId: 0, documentId, initiator: ORIGIN },
      statusCode: 200,
      statusLine: STATUS_LINE,
      responseHeaders: Object.entries(headers).map(([name, value]) => ({ name, value })),
    },
    timing: {
      ...{ url, initiator: 'script', startedAt: at - 5, waitMs: 5, durationMs: 10, status: 200, protocol: 'http/1.1' },
      ...{ transferSize: size + 300, encodedSize: size, decodedSize: size, fromCache: false, viaWorker: false },
    },
    protocol: [
      [
        'Network.requestWillBeSent',
        { requestId, type: 'Script', frameId: 'top', request: { url, method: 'GET' }, initiator: {} },
      ],
      [
        'Network.responseReceived',
        {
          requestId,
          type: 'Script',
          hasExtraInfo: true,
          response: { status: 200, headers, protocol: 'http/1.1', encodedDataLength: head.length },
        },
      ],
      ['Network.dataReceived', { requestId, dataLength: size, encodedDataLength: body }],
      ['Network.loadingFinished', { requestId, encodedDataLength: head.length + body }],
    ],
  };
}

export const navigation = (documentId, path = '') => ({
  url: `${ORIGIN}/${path}`,
  timeStamp: 0,
  frameId: 0,
  documentId,
});

/** Merges sequences into one, keeping the order within each. `choices` picks whose turn it is. */
export function* shuffled(sequences, choices) {
  const left = sequences.map((steps) => [...steps]).filter((steps) => steps.length > 0);
  for (let turn = 0; left.length > 0; turn++) {
    const index = choices[turn % choices.length] % left.length;
    yield left[index].shift();
    if (left[index].length === 0) left.splice(index, 1);
  }
}
