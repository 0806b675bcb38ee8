import { type FindingRule, whole } from './define';

export const redirects: FindingRule = {
  title: 'Redirects',
  fix: 'Link straight to the final URL, which also saves a round trip for each hop.',
  method: { measured: 'These are the bytes of the redirects themselves.' },
  find: (rows) =>
    rows
      // The browser's own upgrade to https is a hop that costs nothing.
      .filter((row) => row.redirectUrl && row.transferBytes !== 0)
      .map((row) => whole(row, `${row.status ?? 'Redirect'} to ${row.redirectUrl}`)),
};
