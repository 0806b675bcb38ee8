/** A rule of the `Interceptor`. */
import type { Protocol } from 'devtools-protocol';

export type PausedRequest = Protocol.Fetch.RequestPausedEvent;
export type HeaderEntry = Protocol.Fetch.HeaderEntry;

/** What becomes of a request. Without a decision it goes on as it is. */
export type Decision =
  | { fail: Protocol.Network.ErrorReason }
  /** Chrome ignores `Content-Encoding` here, so the body is the decoded one, in base64. */
  | { answer: { status: number; headers: HeaderEntry[]; body: string } }
  /** These replace the request's headers of the same names, and later rules still have their say. */
  | { headers: HeaderEntry[] };

export interface Rule {
  /** The requests that Chrome must pause for it. A rule is also asked about those that other rules paused. */
  patterns: Protocol.Fetch.RequestPattern[];
  /** The request waits for as long as this takes. */
  decide(request: PausedRequest): Decision | undefined | Promise<Decision | undefined>;
  /** Answers a server's password prompt. */
  password?(prompt: Protocol.Fetch.AuthRequiredEvent): { username: string; password: string } | undefined;
}
