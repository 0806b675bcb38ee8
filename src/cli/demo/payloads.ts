import type { DemoPart } from './route';

/** `/payloads` lists something to try each stream task on; the front page links to it. */
export const payloads: DemoPart = { routes: {} };
