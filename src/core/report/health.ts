/** The fields that tell a page that works from one that has broken. */

/** An exception or a rejection that nothing caught. */
export interface PageError {
  message: string;
  /** The script or document that threw it, without its query. */
  url: string | null;
  /** Counted from 1. */
  line: number | null;
}

export interface PageErrorFields {
  /** Each message once. Only an exact recording has them. */
  pageErrors?: PageError[];
}

export interface TextFields {
  /** How many characters of text the page showed once it had loaded. */
  textLength?: number;
}
