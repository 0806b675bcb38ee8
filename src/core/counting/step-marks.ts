/** What happened in a tab after its load, and the steps that follow from that. */
import type { RequestRow, Step } from '../report/report';
import { LOAD_STEP, withStepTotals } from '../report/steps';

/** A page keeps this many marks. Later requests stay in its last step. */
export const MAX_MARKS = 200;
/** The name of the step from the user's first input to whatever starts another. */
const INPUT_STEP = 'interaction';
const RESIZED_STEP = 'back at full size';

/** Times are milliseconds since the epoch. */
export type StepMark =
  /** The user first clicked, typed or scrolled. */
  | { kind: 'input'; at: number }
  /** The recording has ended and given the page its own screen back, for which it may fetch other images. */
  | { kind: 'resized'; at: number }
  /** The address changed within the document. `at` is the time of the input that led to it, if any did. */
  | { kind: 'route'; at: number; name: string }
  /** The user started a step. */
  | { kind: 'named'; at: number; name: string }
  | ScriptMark;

/** A snippet or an action runs as a step, and goes on until the page is quiet after it. */
export type ScriptMark = { kind: 'script'; at: number; name: string; until: number; error?: string };

interface StepStart {
  name: string;
  at: number;
  error?: string;
  /** It is worth listing only if a request started in it. */
  optional?: boolean;
}

function withUniqueNames(starts: StepStart[]): StepStart[] {
  const taken = new Set<string>();
  return starts.map((start) => {
    let { name } = start;
    for (let count = 2; taken.has(name); count++) name = `${start.name} (${count})`;
    taken.add(name);
    return { ...start, name };
  });
}

/** The steps in order, starting with the load. Marks come from the page and from the popup, in any order. */
function stepStarts(marks: readonly StepMark[], loadStart: number): StepStart[] {
  const starts: StepStart[] = [{ name: LOAD_STEP, at: loadStart }];
  let last: StepMark | undefined;
  let namedClickAt: number | undefined;
  for (const mark of marks.toSorted((a, b) => a.at - b.at)) {
    const { at } = mark;
    if (mark.kind === 'input') {
      if (last) continue;
      starts.push({ name: INPUT_STEP, at, optional: true });
    } else if (mark.kind === 'resized') {
      starts.push({ name: RESIZED_STEP, at, optional: true });
    } else if (mark.kind !== 'route') {
      starts.push({ name: mark.name, at, ...(mark.kind === 'script' && mark.error && { error: mark.error }) });
    } else if (last?.kind === 'script' && at <= last.until) {
      // A script's step takes in all the routes that it visits.
      continue;
    } else if (last?.kind === 'named' || at === namedClickAt) {
      // The user named the step for the click that was to come, so that click's routes start no other.
      namedClickAt = at;
    } else {
      // One click can lead through several routes, and the step is named for the last.
      if (last?.at === at) starts.pop();
      starts.push({ name: mark.name, at });
    }
    last = mark;
  }
  return withUniqueNames(starts);
}

/** Puts each row in the step in which it started. `rows` are in order of their start. */
export function divideIntoSteps(
  rows: readonly RequestRow[],
  marks: readonly StepMark[],
  loadStart: number,
): { requests: RequestRow[]; steps: Step[] } {
  const starts = stepStarts(marks, loadStart).map(({ at, ...start }) => ({
    ...start,
    startMs: Math.max(0, Math.round(at - loadStart)),
  }));
  let index = 0;
  const requests = rows.map((row) => {
    while ((starts[index + 1]?.startMs ?? Number.POSITIVE_INFINITY) <= row.startMs) index++;
    const step = starts[index]?.name;
    return row.step === step ? row : { ...row, step };
  });
  const steps = withStepTotals(starts, requests).filter((step, i) => step.requests > 0 || !starts[i]?.optional);
  return { requests, steps };
}
