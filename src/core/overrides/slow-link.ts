/**
 * The link of a load with overrides. Chrome's throttling passes local files by, and its rate cannot be changed to make
 * room for them: that frees the responses under way. So the site's own responses are held on our link too.
 */

import { QUIET_MS } from '../counting/settling';
import type { PausedRequest } from '../interception-rule';
import { Link } from '../link';
import type { DebuggerSession } from '../protocol';
import type { Network } from '../report/network';
import type { Sent } from './override';

const isResponse = ({ responseStatusCode, responseErrorReason }: PausedRequest): boolean =>
  responseStatusCode !== undefined || responseErrorReason !== undefined;

export class SlowLink {
  readonly #link: Link;
  readonly #known: Map<string, Sent>;
  readonly #carried = new Map<string, Promise<void>>();

  constructor(
    private readonly session: DebuggerSession,
    network: Network,
    known: readonly Sent[],
  ) {
    this.#link = new Link(network);
    this.#known = new Map(known.map((sent) => [sent.url, sent]));
    session.inEveryTarget(
      () => {},
      () => this.#link.clear(),
    );
  }

  /** Resolves when a response of this size would have arrived, and keeps the recording open until then. */
  carry({ request }: PausedRequest, wireBytes: number, protocol: string | null): Promise<void> {
    const stayingOpen = setInterval(() => this.session.keepOpen(), QUIET_MS / 2);
    return this.#link
      .carry({ origin: new URL(request.url).origin, wireBytes, priority: request.initialPriority, protocol })
      .finally(() => clearInterval(stayingOpen));
  }

  /** Holds what the site answers. Add it after the rule that answers from local files. */
  holdSite(): void {
    this.session.intercept({
      patterns: [{ requestStage: 'Request' }, { requestStage: 'Response' }],
      decide: async (paused) => void (await this.#hold(paused)),
    });
  }

  /** A size that the real load showed is carried while the server is asked, so that their times do not add up. */
  #hold(paused: PausedRequest): Promise<void> | undefined {
    const { requestId, request, responseHeaders } = paused;
    const known = this.#known.get(request.url);
    if (!isResponse(paused)) {
      if (known) this.#carried.set(requestId, this.carry(paused, known.wireBytes, known.protocol));
      return undefined;
    }
    const carried = this.#carried.get(requestId);
    this.#carried.delete(requestId);
    if (carried || !responseHeaders) return carried;
    const { origin } = new URL(request.url);
    const sibling = [...this.#known.values()].find(({ url }) => url.startsWith(`${origin}/`));
    const length = Number(responseHeaders.find(({ name }) => /^content-length$/i.test(name))?.value);
    // A player begins with the first bytes, and may never read the rest.
    return this.carry(paused, paused.resourceType === 'Media' ? 0 : length || 0, sibling?.protocol ?? null);
  }
}
