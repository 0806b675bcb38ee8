// The extension page through which the command calls the same functions as the popup.
import { failureOf, type Outcome } from '../core/errors';

const AREAS = {
  open: async () => (await import('./open')).open,
  weigh: async () => (await import('./weigh')).weigh,
  learnOverrides: async () => (await import('./weigh')).learnOverrides,
  forgetVisits: async () => (await import('./weigh')).forgetVisits,
  tryFixes: async () => (await import('./fix')).tryFixes,
  fixedFile: async () => (await import('./fix')).fixedFile,
  followLog: async () => (await import('./log')).followLog,
  startJourney: async () => (await import('./journey')).startJourney,
  beginJourneyStep: async () => (await import('./journey')).beginJourneyStep,
  endJourneyStep: async () => (await import('./journey')).endJourneyStep,
  stopJourney: async () => (await import('./journey')).stopJourney,
  pdf: async () => (await import('./pdf')).pdf,
  run: async () => (await import('./run')).run,
  stream: async () => (await import('./stream')).stream,
};

/** Each function takes one input and a progress callback. */
export type Driver = { [Name in keyof typeof AREAS]: Awaited<ReturnType<(typeof AREAS)[Name]>> };

/** The binding that the command adds to this page. */
declare const tellCommand: (payload: string) => void;

async function drive(id: number, name: keyof Driver, input: never): Promise<string> {
  let outcome: Outcome<unknown>;
  try {
    const call: (input: never, onProgress: (progress: unknown) => void) => Promise<unknown> = await AREAS[name]();
    outcome = { ok: true, value: await call(input, (progress) => tellCommand(JSON.stringify([id, progress]))) };
  } catch (error) {
    outcome = failureOf(error);
  }
  return JSON.stringify(outcome);
}

Object.assign(globalThis, { drive });
if (typeof tellCommand === 'function') tellCommand('[0]');
