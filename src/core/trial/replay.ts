/** A replay is one load of a page in which every request is answered from a recording. */
import type { PageTimes } from '../report/page-times';

/** A longer page is compared this far. */
export const MAX_SCREENS = 40;

/** `looking` is the scrolling and the screenshots, whose requests are no part of the page's total. */
export const REPLAY_PHASES = ['load', 'steps', 'looking'] as const;
export type ReplayPhase = (typeof REPLAY_PHASES)[number];

/** Left, top, width and height, as shares of the screen. */
export type Box = [number, number, number, number];

export interface Fault {
  /** `error` is uncaught, and `request` failed or was refused. */
  kind: 'error' | 'request' | 'step';
  text: string;
}

export interface ReplayEnd {
  faults: Fault[];
  times: PageTimes | null;
  /** How long after the load event the page made its last request. */
  lastRequestMs: number;
  /** The page goes on below the last screenshot. */
  cutShort: boolean;
}

/** Minifying changes the names in an error's message, so errors are new only where there are more of their type. */
export function newFault(unchanged: readonly (readonly Fault[])[], fixed: readonly Fault[]): Fault | undefined {
  const keyOf = ({ kind, text }: Fault): string => `${kind} ${kind === 'request' ? text.replace(/\?.*/s, '') : text}`;
  const typeOf = ({ kind, text }: Fault): string => `${kind} ${/^\w*/.exec(text)?.[0]}`;
  const countOf = (faults: readonly Fault[], like: Fault): number =>
    new Set(faults.filter((each) => typeOf(each) === typeOf(like)).map(keyOf)).size;
  const known = new Set(unchanged.flat().map(keyOf));
  return fixed.find(
    (fault) => !known.has(keyOf(fault)) && unchanged.every((faults) => countOf(faults, fault) < countOf(fixed, fault)),
  );
}

export const describeFault = ({ kind, text }: Fault): string =>
  ({ error: `it throws “${text}”`, request: `a request fails: ${text}`, step: `a step fails: ${text}` })[kind];

/** What content/replay.iife.ts does in a replayed page. */
export interface ReplayPage {
  /** Answers whether there was a next screen. */
  scroll(to: 'top' | 'next'): Promise<boolean>;
  /** Ends animations and waits for the images in view. Answers with where those are. */
  rest(): Promise<Box[]>;
}

declare global {
  var weighbridgeReplay: ReplayPage;
}
