/** Answers the requests of one replay, and counts what they would have cost on the wire. */
import { type Bytes, NO_BYTES } from '../bytes';
import type { HeaderList } from '../fixes/site/file';
import type { ReplayPhase } from './replay';

export interface ReplayResponse {
  method: string;
  url: string;
  status: number;
  headers: HeaderList;
  bytes: Bytes;
  /** Headers and compressed body. */
  wireBytes: number;
  protocol: string | null;
  /** The address of the site's file that it is, under which fixes know it. */
  file?: string | undefined;
}

export interface ReplayRequest {
  method: string;
  url: string;
  phase: ReplayPhase;
}

/** These describe the first transfer, or would make Chrome keep something or ask a server by itself. */
const LEFT_OUT =
  /^(content-(encoding|length|range)|transfer-encoding|connection|cache-control|expires|etag|last-modified|accept-ranges|alt-svc|clear-site-data|strict-transport-security|(accept|critical)-ch|speculation-rules|nel|report-to|reporting-endpoints|use-as-dictionary)$/;

export const headersToReplay = (headers: HeaderList): HeaderList => [
  ...headers.filter(([name]) => !LEFT_OUT.test(name)),
  ['cache-control', 'no-store'],
];

const keyOf = ({ method, url }: Omit<ReplayRequest, 'phase'>): string => `${method} ${url}`;

/** The same for addresses that differ only in the values of their query, as by a time or a random number. */
function shapeOf({ method, url }: Omit<ReplayRequest, 'phase'>): string {
  const { origin, pathname, searchParams } = new URL(url);
  return `${method} ${origin}${pathname}?${[...searchParams.keys()].sort().join('&')}`;
}

const sharedValues = (a: string, b: string): number => {
  const other = new URL(b).searchParams;
  return [...new URL(a).searchParams].filter(([name, value]) => other.get(name) === value).length;
};

export class Answers {
  /** Each response that was asked for, with the phase in which that first happened. */
  readonly asked = new Map<ReplayResponse, ReplayPhase>();
  readonly unanswered = new Set<string>();
  readonly #byKey = new Map<string, ReplayResponse[]>();
  readonly #byShape = new Map<string, ReplayResponse[]>();

  /** `recorded` is in the order of the requests. `other` knows files that the recording has not, such as new ones. */
  constructor(
    recorded: readonly ReplayResponse[],
    private readonly other: (url: string) => ReplayResponse | undefined,
  ) {
    for (const response of recorded) {
      const [key, shape] = [keyOf(response), shapeOf(response)];
      this.#byKey.set(key, [...(this.#byKey.get(key) ?? []), response]);
      this.#byShape.set(shape, [...(this.#byShape.get(shape) ?? []), response]);
    }
  }

  /** An address that was recorded twice has its answers in turn. After them the last is a repeat, which is free. */
  answer(request: ReplayRequest): { response: ReplayResponse; isRepeat: boolean } | undefined {
    const responses = this.#byKey.get(keyOf(request)) ?? this.#unrecorded(request);
    const response = responses.find((each) => !this.asked.has(each)) ?? responses.at(-1);
    if (!response) return void this.unanswered.add(keyOf(request));
    const isRepeat = this.asked.has(response);
    if (!isRepeat) this.asked.set(response, request.phase);
    return { response, isRepeat };
  }

  /** What the load and the steps took, or with `all` the scrolling too. */
  wireBytes(which: 'visit' | 'all', counts: (response: ReplayResponse) => boolean = () => true): number {
    let sum = 0;
    for (const [response, phase] of this.asked)
      if ((which === 'all' || phase !== 'looking') && counts(response)) sum += response.wireBytes;
    return sum;
  }

  #unrecorded(request: ReplayRequest): ReplayResponse[] {
    const { method, url } = request;
    const file = method === 'GET' ? this.other(url) : undefined;
    if (file) {
      this.#byKey.set(keyOf(request), [file]);
      return [file];
    }
    const alike = this.#byShape.get(shapeOf(request)) ?? [];
    const most = Math.max(...alike.map((each) => sharedValues(each.url, url)));
    return alike.filter((each) => sharedValues(each.url, url) === most);
  }
}

/** Chrome keeps the answers to preflights, so a recording may lack one that a replay needs. */
export const preflightAnswer = (origin: string, method: string, names: string): Omit<ReplayResponse, 'url'> => ({
  method: 'OPTIONS',
  status: 204,
  headers: [
    ['access-control-allow-origin', origin],
    ['access-control-allow-methods', method],
    ['access-control-allow-headers', names],
    ['access-control-allow-credentials', 'true'],
    ['access-control-max-age', '0'],
  ],
  bytes: NO_BYTES,
  wireBytes: 0,
  protocol: null,
});
