import type { RequestRow } from '../report/report';
import { type FindingRule, whole } from './define';

/** A page that cancels a request, as a video player does all the time, has not met an error. */
const broke = ({ state, error, minimumBytes }: RequestRow): boolean =>
  state === 'failed' && minimumBytes > 0 && !/abort|cancel/i.test(error ?? '');

export const errors: FindingRule = {
  title: 'Bytes spent on errors',
  fix: 'Repair or remove these requests, and keep error pages small.',
  method: { measured: 'These are the bytes that the failed requests cost.' },
  find: (rows) =>
    rows.flatMap((row) => {
      if ((row.status ?? 0) >= 400) return row.transferBytes === 0 ? [] : whole(row, `Status ${row.status}`);
      return broke(row) ? whole(row, row.error ?? 'Failed') : [];
    }),
};
