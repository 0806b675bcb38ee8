/** The two things that inspecting fetches, both through the stream engine: source maps, and a live report's bodies. */

import { type Bytes, concat } from '../../core/bytes';
import { CodedError, codeOf, messageOf } from '../../core/errors';
import { MAX_BODY_BYTES, MAX_MAP_BYTES, skipped } from '../../core/inspect/limits';
import { type RecordedResponse, shownHeaders, type Work } from '../../core/inspect/responses';
import { MapError } from '../../core/inspect/source-map';
import type { TaskContext } from '../../core/streams/define';
import { get } from '../../core/streams/sources/http';
import { formatBytes } from '../../core/units';

const TIMEOUT_MS = 30_000;
/** Pages differ a little each time, by a token or a date. */
const MAX_CHANGE = 0.05;
/** What Chrome asks for, since many servers choose the format by it. */
const ACCEPTED: Record<string, string> = {
  image: 'image/avif,image/webp,image/apng,image/svg+xml,image/*,*/*;q=0.8',
  document: 'text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8',
  stylesheet: 'text/css,*/*;q=0.1',
};

interface Request {
  url: string;
  accept: string;
  cookies: boolean;
  followRedirects: boolean;
  maxBytes: number;
  signal?: AbortSignal;
}

/** Throws the codes `redirected` and `too-large`. */
async function download(request: Request): Promise<{ bytes: Bytes; headers: Headers }> {
  const { url, accept, cookies, followRedirects, maxBytes } = request;
  const timeout = AbortSignal.timeout(TIMEOUT_MS);
  let redirected = false;
  const context: TaskContext = {
    host: {
      async fetch(address, init) {
        const redirect = followRedirects ? 'follow' : 'manual';
        const response = await fetch(address, { ...init, credentials: cookies ? 'include' : 'omit', redirect });
        redirected = response.type === 'opaqueredirect';
        return response;
      },
    },
    signal: AbortSignal.any([timeout, ...(request.signal ? [request.signal] : [])]),
    lendsChunks: false,
    others: [],
    checkpoint: {},
    note() {},
    status() {},
    live() {},
  };
  try {
    const { response, file, body, close } = await get(url, context, { accept });
    const chunks: Bytes[] = [];
    let length = 0;
    for await (const chunk of body) {
      length += chunk.length;
      if (Math.max(length, file.size ?? 0) > maxBytes) {
        close();
        throw new CodedError('too-large', `It is larger than ${formatBytes(maxBytes)}.`);
      }
      chunks.push(chunk);
    }
    return { bytes: concat(chunks), headers: response.headers };
  } catch (error) {
    if (redirected) throw new CodedError('redirected', 'The server redirects.');
    throw timeout.aborted ? new Error(`It had not arrived after ${TIMEOUT_MS / 1000} s.`) : error;
  }
}

export const mapTooLarge = (): MapError =>
  new MapError('too-large', `The source map is larger than ${formatBytes(MAX_MAP_BYTES)}, the most that is read.`);

/** A redirect could lead to any origin, and Chrome does not tell which, so it is followed only with `anywhere`. */
export async function fetchMap(url: string, anywhere: boolean, cookies: boolean): Promise<string> {
  try {
    const { bytes } = await download({
      url,
      accept: '*/*',
      cookies,
      followRedirects: anywhere,
      maxBytes: MAX_MAP_BYTES,
    });
    return new TextDecoder().decode(bytes);
  } catch (error) {
    if (codeOf(error) === 'too-large') throw mapTooLarge();
    if (codeOf(error) === 'redirected') {
      throw new MapError('elsewhere', 'The source map’s address redirects, which is followed only if you allow it.');
    }
    if (url.startsWith('data:')) throw new MapError('broken', 'The source map inside this file is damaged.');
    const [cause] = messageOf(error).split(/(?<=\.) /);
    throw new MapError('missing', `The source map could not be fetched. ${cause} Pick its file if you have it.`);
  }
}

export async function fetchAgain(
  { row, cookies }: Work,
  signal: AbortSignal,
): Promise<RecordedResponse | Pick<RecordedResponse, 'skipped'>> {
  const { url, type, decodedBytes } = row;
  try {
    const accept = ACCEPTED[type] ?? '*/*';
    const { bytes, headers } = await download({
      url,
      accept,
      cookies,
      followRedirects: false,
      maxBytes: MAX_BODY_BYTES,
      signal,
    });
    if (decodedBytes && Math.abs(bytes.length - decodedBytes) > decodedBytes * MAX_CHANGE)
      return { skipped: skipped('changed') };
    return { bytes, headers: shownHeaders(headers) };
  } catch (error) {
    signal.throwIfAborted();
    if (codeOf(error) === 'too-large') return { skipped: skipped('too-large') };
    if (codeOf(error) === 'redirected') return { skipped: skipped('changed') };
    return { skipped: skipped('unavailable', `It could not be fetched again. ${messageOf(error)}`) };
  }
}
