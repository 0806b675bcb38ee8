/** What a fix is given, and what it makes. */
import type { Bytes } from '../bytes';
import { CodedError } from '../errors';
import type { Edit, TextEdit } from './site/edits';
import type { Body, HeaderList, SiteFile } from './site/file';
import type { Site } from './site/site';
import type { Tools } from './tools';

/** What `--only` chooses from. */
export const FIX_GROUPS = ['images', 'fonts', 'svg', 'code', 'lazy'] as const;
export type FixGroup = (typeof FIX_GROUPS)[number];

/** The newest image format to use. `same` keeps each image in its own. */
export const FIX_FORMATS = ['avif', 'webp', 'same'] as const;
export type FixFormat = (typeof FIX_FORMATS)[number];

export interface FixOptions {
  /** The default is all. */
  only?: readonly FixGroup[] | undefined;
  /** The default is `avif`. */
  format?: FixFormat | undefined;
}

/** A body that a fix made, with the headers in which it differs from the original. */
export interface MadeBody {
  bytes: Bytes;
  headers: HeaderList;
}

/** A text that a fix made by editing the original. */
export interface EditedBody extends MadeBody {
  edits: TextEdit[];
}

/** What fixing one file changes in a site. */
export interface Change {
  /** New files, or the file itself under its own address. */
  files: SiteFile[];
  /** To the pages, style sheets and scripts that name the file, or to the file itself. */
  edits: Edit[];
  /** The size of what the first screen loads in place of the file, before any compression. */
  afterBytes: number;
  /** Bytes that are only put off, and so are no saving. */
  deferredBytes?: number;
  /** What was done, in a few words, such as `AVIF at 455 and 650 pixels wide`. */
  note: string;
}

/** Why a fix that applies to a file was not made. */
export type FixSkipCode =
  | 'third-party'
  | 'unreadable'
  | 'too-large'
  | 'animated'
  | 'source-map'
  /** Something that is not ours to change holds the file's hash. */
  | 'hash-checked'
  /** A service worker keeps the file for offline use, and would not know a new name. */
  | 'kept-offline'
  | 'forbidden'
  | 'unsafe';

/** Thrown by a fix to leave a file as it is. The message is a sentence for the reader. */
export const leftAlone = (code: FixSkipCode, reason: string): CodedError => new CodedError(code, reason);

/** One way to make a file lighter. An order and what is made of it cross to a worker, so both are plain data. */
export interface Fix<Order = undefined, Made = MadeBody | null> {
  /** A quick look, by type and first bytes. */
  appliesTo(body: Body): boolean;
  /** The heavy work on one body. It runs in a worker, and loads its libraries with `import()`. */
  make?(body: Body, order: Order, tools: Tools): Promise<Made>;
  /** Absent where the fix is a server's setting and no change to a file. */
  inSite?: {
    group: FixGroup;
    /**
     * Reads from the site what to order, and puts what was made into it. `null` when there is nothing to gain.
     * `make` is the one above, run once for the same bytes and order. `pixels` tells it of a need for much memory.
     */
    plan(
      file: SiteFile,
      site: Site,
      make: (order: Order, pixels?: number) => Promise<Made>,
      options: FixOptions,
    ): Promise<Change | null>;
  };
}

/** Keeps the knowledge that a fix has `make`, for those who call it directly. */
export type MakingFix<Order, Made> = Fix<Order, Made> & Required<Pick<Fix<Order, Made>, 'make'>>;
