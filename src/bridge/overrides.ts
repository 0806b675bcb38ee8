/** Learns from a load of the real page how its server sends the files that are to be overridden. */

import type { Bytes } from '../core/bytes';
import { areSameBytes } from '../core/bytes';
import { candidatesFor, isReplaceable, likeliest } from '../core/overrides/matching';
import {
  type Override,
  type OverrideSource,
  type Replaced,
  readOverrideFile,
  unmatched,
} from '../core/overrides/override';
import type { Report, RequestRow } from '../core/report/report';
import { requestName } from '../core/report/words';
import { readBody, readResponse } from './inspection';
import { send } from './send';

/** HTTP/2 compresses headers, to about this share of their text, and Chrome does not say how far. */
const PACKED_HEADER_SHARE = 0.3;

const wasDownloaded = (row: RequestRow): boolean =>
  isReplaceable(row) && row.cache === 'network' && row.transferBytes !== null;

async function choose(source: OverrideSource, row: RequestRow, body: Bytes, paths: string[]): Promise<string> {
  if (paths.length === 1) return paths[0] as string;
  const texts = new Map<string, string>();
  for (const path of paths) texts.set(path, await (await readOverrideFile(source, path)).text());
  const path = likeliest(new TextDecoder().decode(body), texts);
  if (path !== undefined) return path;
  throw new Error(
    `${requestName(row)} could be ${paths.slice(0, 3).join(' or ')} in ${source.name}. Remove earlier builds from the folder, or override that one file first.`,
  );
}

async function replace(source: OverrideSource, reportId: string, row: RequestRow, paths: string[]): Promise<Replaced> {
  const { url, protocol, encoding, minimumBytes } = row;
  const held = await readResponse(reportId, row.id);
  if (!held || (!held.body && encoding && row.decodedBytes))
    throw new Error(`The body of ${requestName(row)} was not kept, so its compression is not known.`);
  const { headers } = held;
  const body = held.body ? await readBody(reportId, row.id, 0, held.body.bytes) : new Uint8Array();
  const path = await choose(source, row, body, paths);
  const length = Number(row.headers['content-length'] ?? (encoding ? Number.NaN : body.length));
  const packed = Math.round(headers.flat().join(': ').length * PACKED_HEADER_SHARE);
  const headerBytes = row.headerBytes ?? (length <= minimumBytes ? minimumBytes - length : packed);
  const compression = await send('wire.learn', { body, encoding, wireBytes: minimumBytes - headerBytes });
  const file = await (await readOverrideFile(source, path)).bytes();
  const isSame = areSameBytes(file, body);
  const bodyBytes = isSame ? minimumBytes - headerBytes : await send('wire.size', { body: file, compression });
  return { url, path, headers, headerBytes, protocol, compression, fileBytes: file.length, bodyBytes };
}

/** `real` is an exact first visit whose responses are held. Where two overrides match a request, the first has it. */
export async function prepareOverrides(real: Report, sources: readonly OverrideSource[]): Promise<Override[]> {
  const siteSent = real.requests
    .filter(
      ({ cache, minimumBytes, folded, type }) => cache === 'network' && minimumBytes > 0 && !folded && type !== 'media',
    )
    .map(({ url, minimumBytes, protocol }) => ({ url, wireBytes: minimumBytes, protocol }));
  const overrides = sources.map((source): Override => ({ ...source, replaces: [], siteSent }));
  for (const row of new Map(real.requests.filter(wasDownloaded).map((each) => [each.url, each])).values()) {
    const override = overrides.find((each) => candidatesFor(each, row.url).length > 0);
    override?.replaces.push(await replace(override, real.id, row, candidatesFor(override, row.url)));
  }
  // One that matches nothing yet may answer a request that another's file makes.
  const [first] = overrides;
  if (first && overrides.every(({ replaces }) => replaces.length === 0)) throw unmatched(first);
  return overrides;
}
