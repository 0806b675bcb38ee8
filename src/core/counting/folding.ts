import type { RequestRow } from '../report/report';
import type { Weighed } from './entry';

/** Past this many groups, further sites share one. */
const MAX_GROUPS = 300;

function emptyGroup(row: RequestRow, site: string, id: string): Weighed {
  const named = site === row.site;
  // Only what all rows of a group share, so that nothing that was gathered about the first is said of the rest.
  const { type, thirdParty, cache, step, startMs } = row;
  const group: RequestRow = {
    id,
    type,
    thirdParty,
    cache,
    step,
    startMs,
    url: named && URL.canParse(row.url) ? `${new URL(row.url).origin}/` : '',
    site,
    owner: named ? row.owner : site,
    method: '',
    status: null,
    mimeType: null,
    context: 'page',
    contextUrl: null,
    transferBytes: 0,
    minimumBytes: 0,
    headerBytes: null,
    decodedBytes: 0,
    sizeSource: 'folded',
    encoding: null,
    state: 'done',
    error: null,
    protocol: null,
    waitMs: null,
    durationMs: null,
    fileName: null,
    redirectUrl: null,
    headers: {},
    folded: { requests: 0, unknownRequests: 0 },
  };
  return { row: group, slackBytes: 0, looseRequests: 0 };
}

/** Adds a request to the row that stands for all folded ones of its site, type, cache state and step. */
export function foldInto(
  groups: Map<string, Weighed>,
  { row, slackBytes, looseRequests }: Weighed,
  step: number,
): void {
  const idOf = (site: string): string => `folded:${site}:${row.thirdParty}:${row.type}:${row.cache}:${step}`;
  const site = groups.size < MAX_GROUPS || groups.has(idOf(row.site)) ? row.site : 'other sites';
  const id = idOf(site);
  const group = groups.get(id) ?? emptyGroup(row, site, id);
  const minimumBytes = group.row.minimumBytes + row.minimumBytes;
  const unknownRequests = (group.row.folded?.unknownRequests ?? 0) + Number(row.transferBytes === null);
  groups.set(id, {
    row: {
      ...group.row,
      minimumBytes,
      transferBytes: unknownRequests ? null : minimumBytes,
      decodedBytes: (group.row.decodedBytes ?? 0) + (row.decodedBytes ?? 0),
      folded: { requests: (group.row.folded?.requests ?? 0) + 1, unknownRequests },
    },
    slackBytes: group.slackBytes + slackBytes,
    looseRequests: group.looseRequests + looseRequests,
  });
}
