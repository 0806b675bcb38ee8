import type { ComponentChildren, JSX } from 'preact';
import { type BudgetResult, describeLineOnScreen, explainVerdict, VERDICT_LABELS } from '../../core/budgets/budget';
import { Notice } from '../Notice';

const TONES = { over: 'bad', unknown: 'warn', under: 'good', unchecked: 'plain' } as const;

export function BudgetVerdict({
  result,
  children,
}: {
  result: BudgetResult;
  children?: ComponentChildren;
}): JSX.Element {
  return (
    <Notice tone={TONES[result.verdict]}>
      <strong>{VERDICT_LABELS[result.verdict]}.</strong> {explainVerdict(result, describeLineOnScreen)}
      {children}
    </Notice>
  );
}
