/** What can be read of the responses that an inspection holds in memory. */

import type { BodyKind } from '../body';

export interface HeldResponse {
  /** Every response header but cookies and credentials, with names in lower case. */
  headers: [name: string, value: string][];
  /** It was fetched again, and is not what the page itself received. */
  refetched: boolean;
  /** `null` when there is none or it was not kept. The request's `skipped` then says why. */
  body: {
    bytes: number;
    /** Goes by the content. SVG is `text`. */
    kind: BodyKind;
    /** The type that the content has, for an image (SVG included) or a font. */
    mimeType: string | null;
    /** The encoding of its text. */
    charset: string;
  } | null;
}

export interface BodyMatch {
  /** In bytes from the start of the body, to be given to `readText`. */
  offset: number;
  /** From 1. */
  line: number;
  before: string;
  match: string;
  after: string;
}

export interface BodySearch {
  /** The most matches first. `count` is of all matches, and `matches` holds the first few. */
  files: { requestId: string; count: number; matches: BodyMatch[] }[];
  /** How many bodies were searched. Images and fonts are not. */
  searched: number;
  /** The requests whose bodies were there to be searched, images and fonts included. */
  covered: string[];
}

export interface SmallerImage {
  /** A WebP file. */
  bytes: Uint8Array<ArrayBuffer>;
  width: number;
  height: number;
}
