/** Keeps timed loads apart from each other and from encoding, in all of the extension's contexts. */

const LOCK = 'timed-load';

/** Waits for the work that is under way, and holds back all that comes later. Never call it inside `untimed`. */
export const timed = <Result>(load: () => Promise<Result>, signal?: AbortSignal): Promise<Result> =>
  navigator.locks.request(LOCK, { ...(signal && { signal }) }, load);

/** For one piece of work that takes a processor. Many can run at once, but none beside a timed load. */
export const untimed = <Result>(work: () => Promise<Result>): Promise<Result> =>
  navigator.locks.request(LOCK, { mode: 'shared' }, work);
