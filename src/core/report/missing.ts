/** Names what a total lacks. "≥" alone does not tell a missing favicon from a missing video. */
import { formatWhole } from '../units';
import type { RequestRow, ResourceType } from './report';
import { unknownCount } from './totals';

const MAX_NAMED = 3;

/** One of a kind, and several. Those that can hide the most bytes come first. */
const KINDS = {
  mocked: ['a mocked response', 'mocked responses'],
  video: ['a video', 'videos'],
  audio: ['an audio file', 'audio files'],
  unanswered: ['an unanswered request', 'unanswered requests'],
  websocket: ['a WebSocket', 'WebSockets'],
  'next-page': ['a page loaded in advance', 'pages loaded in advance'],
  'early-hint': ['a file from Early Hints', 'files from Early Hints'],
  'worker-script': ['a worker’s script', 'workers’ scripts'],
  script: ['a script', 'scripts'],
  image: ['an image', 'images'],
  font: ['a font', 'fonts'],
  document: ['a document', 'documents'],
  stylesheet: ['a style sheet', 'style sheets'],
  fetch: ['a fetch', 'fetches'],
  other: ['another file', 'other files'],
  withheld: ['a blocked response', 'blocked responses'],
  error: ['an error page', 'error pages'],
  redirect: ['a redirect', 'redirects'],
  'cache-check': ['a cache check', 'cache checks'],
  small: ['a small response’s headers', 'small responses’ headers'],
  favicon: ['the favicon', 'favicons'],
} as const satisfies Record<Exclude<ResourceType, 'media'>, unknown> & Record<string, readonly [string, string]>;
type Kind = keyof typeof KINDS;

function kindOf(row: RequestRow): Kind {
  const { purpose, status, type, cache } = row;
  if (row.mocked) return 'mocked';
  if (purpose === 'favicon') return 'favicon';
  if (cache === 'hit' || cache === 'revalidated') return 'cache-check';
  if (purpose) return purpose === 'early-hint' ? purpose : 'next-page';
  if (row.redirectUrl) return 'redirect';
  if (status !== null && status >= 400) return 'error';
  // The body's size has a source, so the doubt is about what came with it.
  if (row.sizeSource !== 'unknown' && !row.folded) return 'small';
  if (type === 'media') return row.mimeType?.startsWith('audio/') ? 'audio' : 'video';
  if (status === null && !row.folded && type !== 'websocket') {
    if (row.state !== 'done') return row.state === 'open' ? 'unanswered' : 'withheld';
  }
  return type === 'script' && row.context.endsWith('worker') ? 'worker-script' : type;
}

/** "a video, 2 scripts and the favicon", or `null` when every size is known. */
export function describeMissing(rows: readonly RequestRow[]): string | null {
  const counts = new Map(Object.keys(KINDS).map((kind) => [kind as Kind, 0]));
  for (const row of rows) {
    const unknown = unknownCount(row);
    if (unknown) counts.set(kindOf(row), (counts.get(kindOf(row)) ?? 0) + unknown);
  }
  const found = [...counts].filter(([, count]) => count > 0);
  const names = found
    .slice(0, MAX_NAMED)
    .map(([kind, count]) => (count === 1 ? KINDS[kind][0] : `${formatWhole(count)} ${KINDS[kind][1]}`));
  const rest = found.slice(MAX_NAMED).reduce((sum, [, count]) => sum + count, 0);
  if (rest) names.push(`${formatWhole(rest)} more`);
  const last = names.pop() ?? null;
  return names.length > 0 ? `${names.join(', ')} and ${last}` : last;
}
