/** What happened in a tab after its load, and the steps that follow from that. */
import type { RequestRow, Step } from '../report/report';
import { LOAD_STEP, withStepTotals } from '../report/steps';

/** A page keeps this many marks. Later requests stay in its last step. */
export const MAX_MARKS = 200;
/** Clicks and keys may take this many of them, which leaves room for routes and named steps. */
const MAX_INPUT_MARKS = 100;
/** The name of the step from the user's input to whatever starts another. */
const INPUT_STEP = 'interaction';
const RESIZED_STEP = 'back at full size';
const SCROLLED_BACK_STEP = 'back where you were';

/** Times are milliseconds since the epoch. */
export type StepMark =
  /** The user clicked, typed or scrolled, for the first time or after quiet. */
  | { kind: 'input'; at: number }
  /** The recording has ended and given the page its own screen back, for which it may fetch other images. */
  | { kind: 'resized'; at: number }
  /** The recording has ended and scrolled the page back to where the user was, which may load more of it. */
  | { kind: 'scrolled-back'; at: number }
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

/** A page's marks with one more, or `null` where it has as many as it may. Inputs that brought no request make room. */
export function withMark(marks: readonly StepMark[], mark: StepMark, requestStarts: () => number[]): StepMark[] | null {
  const fits = (held: readonly StepMark[]): boolean =>
    held.length < MAX_MARKS &&
    (mark.kind !== 'input' || held.filter(({ kind }) => kind === 'input').length < MAX_INPUT_MARKS);
  if (fits(marks)) return [...marks, mark];
  const starts = requestStarts();
  const kept = marks
    .toSorted((a, b) => a.at - b.at)
    .filter(({ kind, at }, i, all) => {
      const next = all[i + 1];
      return kind !== 'input' || !next || starts.some((start) => start >= at - 1 && start < next.at);
    });
  return fits(kept) ? [...kept, mark] : null;
}

function withUniqueNames<Start extends { name: string }>(starts: Start[]): Start[] {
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
      // A step that the user named, or that a script is running, takes in the clicks that make it.
      if (last?.kind === 'named' || (last?.kind === 'script' && at <= last.until) || last?.at === at) continue;
      starts.push({ name: INPUT_STEP, at, optional: true });
    } else if (mark.kind === 'resized' || mark.kind === 'scrolled-back') {
      starts.push({ name: mark.kind === 'resized' ? RESIZED_STEP : SCROLLED_BACK_STEP, at, optional: true });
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
  return starts;
}

function stepIndexes(rows: readonly RequestRow[], starts: readonly { startMs: number }[]): number[] {
  let index = 0;
  return rows.map(({ startMs }) => {
    while ((starts[index + 1]?.startMs ?? Number.POSITIVE_INFINITY) <= startMs) index++;
    return index;
  });
}

/** Puts each row in the step in which it started. `rows` are in order of their start. */
export function divideIntoSteps(
  rows: readonly RequestRow[],
  marks: readonly StepMark[],
  loadStart: number,
): { requests: RequestRow[]; steps: Step[] } {
  const all = stepStarts(marks, loadStart).map(({ at, ...start }) => ({
    ...start,
    startMs: Math.max(0, Math.round(at - loadStart)),
  }));
  const used = new Set(stepIndexes(rows, all));
  // Names are numbered after the empty steps are gone, so that the numbers have no gaps.
  const starts = withUniqueNames(all.filter(({ optional }, i) => !optional || used.has(i)));
  const indexes = stepIndexes(rows, starts);
  const requests = rows.map((row, i) => {
    const step = starts[indexes[i] ?? 0]?.name;
    return row.step === step ? row : { ...row, step };
  });
  return { requests, steps: withStepTotals(starts, requests) };
}
