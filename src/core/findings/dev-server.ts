import type { RequestRow } from '../report/report';
import type { FindingRule } from './define';

/** The addresses by which development servers reload a page. */
const SIGNS: [path: RegExp, server: string][] = [
  [/\/@vite\/client$/, 'Vite'],
  [/\/_next\/(webpack-hmr|turbopack-hmr|hmr|static\/development\/.*|static\/chunks\/react-refresh\.js)$/, 'Next.js'],
  [/\/(__webpack_hmr|sockjs-node(\/.*)?|[^/]*\.hot-update\.js(on)?)$/, 'webpack'],
  [/\/ng-cli-ws$/, 'Angular'],
  [/\/rsbuild-hmr$/, 'Rsbuild'],
];

export const requestHost = ({ url }: RequestRow): string | undefined => url.split('/', 3)[2];

function serverOf({ url, status, type }: RequestRow, rows: readonly RequestRow[]): string | undefined {
  if ((status ?? 404) >= 400) return undefined;
  const [path = ''] = url.split(/[?#]/);
  // Many sites have a socket at /ws. webpack's is on loopback, beside a bundle whose name has no hash.
  const isLocalSocket = type === 'websocket' && /^wss?:\/\/(localhost|127\.0\.0\.1)(:\d+)?\/ws$/.test(path);
  if (
    isLocalSocket &&
    rows.some((row) => /\/(bundle|main|app)\.js$/.test(row.url) && (row.decodedBytes ?? 0) > 100_000)
  )
    return 'webpack';
  return SIGNS.find(([sign]) => sign.test(path))?.[1];
}

/** The hosts, with their ports, of the development servers that a page uses. */
export const developmentHosts = (rows: readonly RequestRow[]): Set<string | undefined> =>
  new Set(rows.filter((row) => serverOf(row, rows)).map(requestHost));

export const devServer: FindingRule = {
  title: 'This is a development server',
  fix: 'Weigh a production build, since a development server does not minify, compress or cache.',
  method: { measured: 'The page connects to a development server to reload itself.' },
  find(rows) {
    const row = rows.find((each) => serverOf(each, rows));
    return row
      ? [{ row, bytes: 0, measured: true, note: `Part of the ${serverOf(row, rows)} development server` }]
      : [];
  },
};
