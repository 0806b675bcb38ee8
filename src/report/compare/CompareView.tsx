import type { JSX } from 'preact';
import { useLoaded } from '../../ui/report/use-loaded';
import { openReport } from '../open-report';
import { Pending } from '../Page';
import { Comparison } from './Comparison';

export function CompareView({ ids: [first, second] }: { ids: [string, string] }): JSX.Element {
  const { value, error } = useLoaded(() => Promise.all([openReport(first), openReport(second)]), [first, second]);
  return value ? <Comparison before={value[0]} after={value[1]} /> : <Pending error={error} />;
}
