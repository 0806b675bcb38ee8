// A recording whose steps a Playwright test performs.
import { send } from '../bridge/send';
import { asJourney, type JourneyStep } from '../core/counting/journey';
import { cutOff, isPollOf, polledAddresses } from '../core/counting/polling';
import { type Conditions, UNKNOWN_SCREEN } from '../core/report/conditions';
import type { Report } from '../core/report/report';
import { LOAD_STEP } from '../core/report/steps';
import { Answers } from './answers';

export interface EndedStep {
  /** The journey so far. */
  report: Report;
  /** The step's name in it. */
  name: string;
  /** The addresses that the step asked for in vain. */
  unanswered: string[];
}

interface Journey {
  tabId: number;
  steps: JourneyStep[];
  answers: Answers;
  /** How many requests the tab had made when its last step ended. */
  requests: number;
}

const MAX_ERROR_LENGTH = 500;
const NO_PAGE =
  'The step loaded no page. Call page.goto() with an http or https address, in the first step or before it.';

/** By the debugger's id of the tab. */
const journeys = new Map<string, Journey>();

async function reportSoFar({ tabId }: Journey): Promise<Report | null> {
  const report = await send('weight.report', { tabId });
  return report?.url.startsWith('http') ? report : null;
}

function uniqueName(wanted: string, { steps }: Journey): string {
  const taken = [LOAD_STEP, ...steps.flatMap(({ name }) => [name, `after ${name}`])];
  let name = wanted;
  for (let count = 2; taken.includes(name) || taken.includes(`after ${name}`); count++) name = `${wanted} (${count})`;
  return name;
}

/** Starts recording an empty tab. `timeout` is how many seconds a step may take to become quiet. */
export async function startJourney({ targetId, timeout }: { targetId: string; timeout?: number }): Promise<void> {
  const tabId = (await chrome.debugger.getTargets()).find(({ id }) => id === targetId)?.tabId;
  if (tabId === undefined) throw new Error('The extension cannot find the page’s tab.');
  journeys.set(targetId, { tabId, steps: [], answers: new Answers(tabId), requests: 0 });
  await send('weight.start', { tabId, load: false, timeout });
}

export async function beginJourneyStep({ targetId, name }: { targetId: string; name: string }): Promise<void> {
  const journey = journeys.get(targetId) as Journey;
  const { tabId, steps, answers } = journey;
  const before = await reportSoFar(journey);
  if (before) {
    // What the test did since the last step must not spill into this one.
    const waiting = answers.unansweredSince(steps.at(-1)?.endedAt ?? 0).length > 0;
    if (waiting || before.totals.requests > journey.requests) await send('weight.endStep', { tabId });
    await send('weight.beginStep', { tabId, name, scripted: false });
  }
  steps.push({ name: before ? uniqueName(name, journey) : LOAD_STEP, beganAt: Date.now() });
}

/** Waits for quiet, unless the step's action failed with `error`. */
export async function endJourneyStep({ targetId, error }: { targetId: string; error?: string }): Promise<EndedStep> {
  const journey = journeys.get(targetId) as Journey;
  const { tabId, steps, answers } = journey;
  const step = steps.at(-1) as JourneyStep;
  const { url, pendingUrl } = await chrome.tabs.get(tabId);
  const failure = error ?? (url?.startsWith('http') || pendingUrl ? await send('weight.endStep', { tabId }) : NO_PAGE);
  Object.assign(step, { endedAt: Date.now(), error: failure?.slice(0, MAX_ERROR_LENGTH) });
  const report = await reportSoFar(journey);
  if (!report) {
    steps.pop();
    throw new Error(NO_PAGE);
  }
  journey.requests = report.totals.requests;
  // A page that polls always has a request open, which counts as it stands.
  const polled = polledAddresses(report.requests);
  const requests = report.requests.map((row) => cutOff(row, [...polled]));
  return {
    report: asJourney({ ...report, requests }, steps, answers.mocks),
    name: step.name,
    unanswered: answers.unansweredSince(step.beganAt).filter((each) => !isPollOf(polled, each)),
  };
}

/** Answers with `null` where the test weighed no step. */
export async function stopJourney({ targetId }: { targetId: string }): Promise<Report | null> {
  const { tabId, steps, answers } = journeys.get(targetId) as Journey;
  const report = steps.length > 0 ? await send('weight.stop', { tabId }) : null;
  if (!report) return null;
  const last = steps.at(-1) as JourneyStep;
  if (!last.endedAt) last.error = 'The test ended before the step did.';
  const { keepRecording: _, ...conditions } = { ...UNKNOWN_SCREEN, ...report.conditions } as Conditions;
  return { ...asJourney(report, steps, answers.mocks), conditions };
}
