import browser from 'webextension-polyfill';
import { OWN_TRAFFIC_PREFIX } from '../bridge/job-channels';

/**
 * A stream task in a page fetches with a secret URL fragment, which the recorders see and the server does not.
 * Each fragment dies with its job, because the page's own service worker can read it.
 */
const KEY = 'own-traffic';
const open = new Set<string>();

export const ownTrafficRestored: Promise<void> = browser.storage.session.get(KEY).then((stored) => {
  for (const fragment of (stored[KEY] as string[] | undefined) ?? []) open.add(fragment);
});

async function save(): Promise<void> {
  await ownTrafficRestored;
  // When session storage is full the fragment still works until the worker stops.
  await browser.storage.session.set({ [KEY]: [...open] }).catch(() => {});
}

/** Returns a fragment, `#` included. Requests whose URL ends in it are left out of every report. */
export async function openOwnTraffic(): Promise<string> {
  const fragment = `${OWN_TRAFFIC_PREFIX}${crypto.randomUUID()}`;
  open.add(fragment);
  await save();
  return fragment;
}

export async function closeOwnTraffic(fragment: string): Promise<void> {
  await ownTrafficRestored;
  open.delete(fragment);
  await save();
}

export const isOwnTraffic = (url: string): boolean => open.size > 0 && open.has(url.slice(url.indexOf('#')));
