// The responses with which one page is replayed, as they were or with fixes, each with its size on the wire.
import type { Bytes } from '../../core/bytes';
import type { SiteFile } from '../../core/fixes/site/file';
import { bodyBytes } from '../../core/report/totals';
import { Answers, type ReplayResponse } from '../../core/trial/answers';
import type { Compression } from '../../core/wire-size';
import type { StoredResponse } from '../inspection/store';
import { compress } from '../wire-size/serve';
import type { SiteFiles } from './site-files';

/** By the bytes, which the pages of a site share. */
const compressions = new WeakMap<Bytes, Promise<Compression>>();

async function wireBytesOf({ row, bytes }: StoredResponse, changed: Bytes): Promise<number> {
  if (!bytes || row.cache !== 'network') return row.minimumBytes;
  const wireBytes = bodyBytes(row);
  if (!row.encoding) return row.minimumBytes - wireBytes + changed.length;
  const learning = compressions.get(bytes) ?? compress<Compression>({ body: bytes, encoding: row.encoding, wireBytes });
  compressions.set(bytes, learning);
  return row.minimumBytes - wireBytes + (await compress<number>({ body: changed, compression: await learning }));
}

export class PageResponses {
  readonly #recorded: { stored: StoredResponse; response: ReplayResponse }[];

  constructor(
    stored: readonly StoredResponse[],
    private readonly site: SiteFiles,
  ) {
    this.#recorded = stored.flatMap((each) => {
      const { row, status, headers, bytes, missing } = each;
      if (status === null || !bytes || missing || row.method === 'OPTIONS' || !/^https?:/.test(row.url)) return [];
      const { method, url, minimumBytes: wireBytes, protocol } = row;
      // A range that holds the whole file answers any request for it.
      const response = { method, url, status: status === 206 ? 200 : status, headers, bytes, wireBytes, protocol };
      return { stored: each, response: { ...response, file: site.fileOf(each)?.url } };
    });
  }

  /** The site's files that the page received. */
  get files(): string[] {
    return this.#recorded.flatMap(({ response }) => response.file ?? []);
  }

  /** What the page itself asked for while it loaded. The browser's and a service worker's requests are not replayed. */
  get ofLoad(): ReplayResponse[] {
    return this.#recorded.flatMap(({ stored: { row }, response }) =>
      (row.step ?? 'load') === 'load' && !row.purpose && !/^s.*worker$/.test(row.context) ? response : [],
    );
  }

  /** `changed` has the files that fixes made or edited, by address. */
  async answers(changed: ReadonlyMap<string, SiteFile>): Promise<Answers> {
    const recorded = await Promise.all(
      this.#recorded.map(async ({ stored, response }) => {
        const file = changed.get(response.file ?? '');
        if (!file) return response;
        return {
          ...response,
          headers: file.headers,
          bytes: file.bytes,
          wireBytes: await wireBytesOf(stored, file.bytes),
        };
      }),
    );
    return new Answers(recorded, (url) => {
      const file = changed.get(url) ?? changed.get(this.site.fileAt(url)?.url ?? '') ?? this.site.fileAt(url);
      if (!file) return undefined;
      // A new file is an image or a font, which no server compresses. Its headers are like those of its neighbours.
      const folder = new URL('.', url).href;
      const rows = this.#recorded.map(({ stored }) => stored.row);
      const like = rows.find((row) => row.type === file.type && row.url.startsWith(folder)) ?? rows[0];
      const wireBytes = file.bytes.length + (like ? like.minimumBytes - bodyBytes(like) : 0);
      const { headers, bytes } = file;
      return {
        method: 'GET',
        url,
        status: 200,
        headers,
        bytes,
        wireBytes,
        protocol: like?.protocol ?? null,
        file: file.url,
      };
    });
  }
}
