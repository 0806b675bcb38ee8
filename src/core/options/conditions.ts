/** A report's `conditions`: what the options put there, and how to say and compare it. */
import {
  type Conditions,
  type ConditionValue,
  describeScreen,
  isSameScreen,
  UNKNOWN_SCREEN,
} from '../report/conditions';
import type { Report } from '../report/report';
import { chosenOptions, type GivenOptions, OPTIONS, type RecordingOptions } from './registry';

type Conditioned = Pick<Report, 'conditions'>;

export const conditionsOf = (options: RecordingOptions): Record<string, ConditionValue> =>
  Object.fromEntries(
    chosenOptions(options).flatMap(([name, { condition }, value]) =>
      condition?.of ? [[name, condition.of(value)]] : [],
    ),
  );

function wordsFor(conditions: Conditions | undefined, options = OPTIONS): (string | undefined)[] {
  return options.map(([name, { condition }]) => {
    const kept = conditions?.[name];
    return kept === undefined || kept === null ? undefined : condition?.describe?.(kept);
  });
}

/** Such as `['Phone, 412 × 823 at 1.75x', 'waited 5 s']`. Empty for a report that does not know its conditions. */
export const describeConditions = ({ conditions }: Conditioned): string[] =>
  conditions ? [describeScreen(conditions), ...wordsFor(conditions).filter((words) => words !== undefined)] : [];

/** One sentence for each condition of the total that differs. Two reports with none can be compared like with like. */
export function conditionDifferences(before: Conditioned, after: Conditioned): string[] {
  const options = OPTIONS.filter(([, { condition }]) => !condition?.onlyTime);
  const [was, is] = [wordsFor(before.conditions, options), wordsFor(after.conditions, options)];
  const differences = was.flatMap((words, i) => {
    if (words === is[i]) return [];
    if (words && is[i]) return `Before: ${words}. After: ${is[i]}.`;
    return words ? `Only before: ${words}.` : `Only after: ${is[i]}.`;
  });
  if (isSameScreen(before.conditions, after.conditions)) return differences;
  return [`Before: ${describeScreen(before.conditions)}. After: ${describeScreen(after.conditions)}.`, ...differences];
}

/** The options that would record a report's page again in the same way, as far as the extension can. */
export function optionsToRepeat({
  conditions,
  visit,
  timing,
}: Pick<Report, 'conditions' | 'visit' | 'timing'>): GivenOptions {
  const kept = OPTIONS.filter(
    ([name, { only, condition }]) =>
      condition && condition.repeats !== false && !only && conditions?.[name] !== undefined,
  );
  const { device, width, height, pixelRatio } = conditions ?? UNKNOWN_SCREEN;
  // A phone's screen may have come from DevTools' device mode, and then no option names it.
  const screen = device === 'mobile' && width && height ? { viewport: `${width}x${height}@${pixelRatio ?? 1}` } : {};
  return {
    ...Object.fromEntries(kept.map(([name]) => [name, conditions?.[name]])),
    ...screen,
    ...(timing && timing.runs > 1 && { runs: timing.runs }),
    warm: visit === 'warm',
  };
}
