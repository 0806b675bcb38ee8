import browser from 'webextension-polyfill';

const PREFIX = 'job:';

export const remember = (id: string, json: string | null): Promise<void> =>
  json === null ? browser.storage.session.remove(PREFIX + id) : browser.storage.session.set({ [PREFIX + id]: json });

/** The session's keys that start with `prefix`, without reading the recorders' data beside them. */
export const sessionKeys = async (prefix: string): Promise<string[]> =>
  (await chrome.storage.session.getKeys()).filter((key) => key.startsWith(prefix));

export const recall = async (): Promise<string[]> =>
  Object.values(await browser.storage.session.get(await sessionKeys(PREFIX))) as string[];
