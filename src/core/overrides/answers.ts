/** The interceptor's rule that answers from local files, and what those answers would have weighed. */

import type { Bytes } from '../bytes';
import { messageOf } from '../errors';
import type { Decision, PausedRequest } from '../interception-rule';
import { type DebuggerSession, emptyMemoryCache } from '../protocol';
import type { AddedFields } from '../report/added-fields';
import { UNKNOWN_SCREEN } from '../report/conditions';
import type { Network } from '../report/network';
import type { Report, RequestRow } from '../report/report';
import { type Compression, NO_COMPRESSION } from '../wire-size';
import { candidatesFor, siblingOf, withOldNames } from './matching';
import { describeOverride, isFolder, type Override, type Replaced, readOverrideFile, unmatched } from './override';
import { SlowLink } from './slow-link';

const TEXT = /^text\/|javascript|json|svg/;
/** These tell of the server's own body, and not of ours. */
const OF_THE_OLD_BODY = /^(content-(length|range|md5|digest)|repr-digest|transfer-encoding|(x-)?sourcemap)$/;
const USUAL_HEADER_BYTES = 300;

type Served = Pick<Replaced, 'headers' | 'headerBytes' | 'protocol' | 'compression'>;

interface Answer extends Served {
  override: Override;
  path: string;
  bodyBytes: number;
  /** Kept while `bodyBytes` is only a guess, since compressing it during the load would spoil the times. */
  unmeasured?: Bytes;
}

/** How the server would send a file that the real page did not ask for, going by those that it did. */
function servedLike({ replaces }: Override, path: string, type: string): Served & { ratio: number } {
  const sibling = siblingOf(path, replaces);
  const compressed = replaces.find(({ compression }) => compression.encoder !== 'none');
  const like = sibling ?? (TEXT.test(type) ? compressed : undefined);
  const { headers = [], headerBytes = USUAL_HEADER_BYTES, protocol = null } = like ?? replaces[0] ?? {};
  const kept = headers.filter(([name]) => name !== 'content-type' && (like || name !== 'content-encoding'));
  return {
    headers: sibling ? headers : [...kept, ['content-type', type]],
    headerBytes,
    protocol,
    compression: like?.compression ?? NO_COMPRESSION,
    ratio: like?.fileBytes ? like.bodyBytes / like.fileBytes : 1,
  };
}

export class OverrideAnswers {
  readonly #answers = new Map<string, Answer>();
  #link: SlowLink | undefined;
  #failure: Error | undefined;

  constructor(private readonly overrides: readonly Override[]) {}

  start(session: DebuggerSession, network: Network | null): void {
    session.intercept({ patterns: [{ urlPattern: '*' }], decide: (paused) => this.#decide(paused) });
    if (network) this.#link = new SlowLink(session, network, this.overrides[0]?.siteSent ?? []);
    this.#link?.holdSite();
    // The memory cache must neither answer for a local file now, nor keep one for the user's next visit.
    const forget: Parameters<DebuggerSession['inEveryTarget']>[0] = (target) =>
      target === session.page && emptyMemoryCache(target);
    session.inEveryTarget(forget, forget);
  }

  /** Works out the sizes that were guessed. */
  async measure(sizeOf: (bytes: Bytes, compression: Compression) => Promise<number>): Promise<void> {
    for (const answer of this.#answers.values()) {
      if (answer.unmeasured) answer.bodyBytes = await sizeOf(answer.unmeasured, answer.compression);
      answer.unmeasured = undefined;
    }
  }

  /** The report's label, and the sizes of its answered requests. */
  fieldsFor({ requests, conditions = UNKNOWN_SCREEN }: Report): AddedFields {
    const rows = requests.flatMap((row): [string, Partial<RequestRow>][] => {
      const answer =
        row.method === 'GET' && row.cache === 'network' && row.state === 'done' && this.#answers.get(row.url);
      if (!answer) return [];
      const { override, path, headerBytes, bodyBytes, protocol, unmeasured } = answer;
      const bytes = headerBytes + bodyBytes;
      const size = unmeasured
        ? { transferBytes: null, minimumBytes: 0 }
        : { transferBytes: bytes, minimumBytes: bytes };
      return [[row.id, { ...size, headerBytes, protocol, sizeSource: 'override', override: path || override.name }]];
    });
    return {
      requests: new Map(rows),
      report: { conditions: { ...conditions, override: this.overrides.map(describeOverride) } },
    };
  }

  /** Why the recording is not what was asked for, once it is over. */
  failure(): Error | undefined {
    const answers = [...this.#answers.values()];
    const idle = this.overrides.find((each) => !answers.some(({ override }) => override === each));
    return this.#failure ?? (idle && unmatched(idle));
  }

  #fileFor(url: string): { override: Override; path: string; replaced?: Replaced } | undefined {
    const withoutQuery = (address: string): string => address.replace(/\?.*/s, '');
    for (const override of this.overrides) {
      const replaced =
        override.replaces.find((each) => each.url === url) ??
        override.replaces.find((each) => withoutQuery(each.url) === withoutQuery(url));
      const candidates = candidatesFor(override, url);
      if (replaced && candidates.includes(replaced.path)) return { override, path: replaced.path, replaced };
      if (candidates.length === 1) return { override, path: candidates[0] as string };
    }
    return undefined;
  }

  async #decide(paused: PausedRequest): Promise<Decision | undefined> {
    const { url, method } = paused.request;
    const found = method === 'GET' && this.#fileFor(url);
    if (!found) return undefined;
    const { override, path, replaced } = found;
    const file = await readOverrideFile(override, path).catch((error: unknown) => {
      this.#failure ??= new Error(messageOf(error));
      throw error;
    });
    const bytes = await file.bytes();
    const like = servedLike(override, path, file.type);
    const answer: Answer = replaced
      ? { ...replaced, override }
      : { ...like, override, path, bodyBytes: Math.round(bytes.length * like.ratio), unmeasured: bytes };
    this.#answers.set(url, answer);

    const { headers, headerBytes, bodyBytes, protocol } = answer;
    const arriving = this.#link?.carry(paused, headerBytes + bodyBytes, protocol);
    const text = isFolder(override) && TEXT.test(file.type) ? await file.text() : '';
    const renamed = withOldNames(text, override);
    const body = (renamed === text ? bytes : new TextEncoder().encode(renamed)).toBase64();
    await arriving;
    const sent = headers.flatMap(([name, value]) => (OF_THE_OLD_BODY.test(name) ? [] : { name, value }));
    return { answer: { status: 200, headers: sent, body } };
  }
}
