import browser from 'webextension-polyfill';
import { send } from '../bridge/send';

/** Replaces the browser's first tab with a page, once the recorder is ready to count all of it. */
export async function open({ url }: { url: string | undefined }): Promise<void> {
  const [blank] = await Promise.all([browser.tabs.query({ index: 0 }), send('weight.summary', { tabId: 0 })]);
  await browser.tabs.create({ url });
  await browser.tabs.remove(blank.flatMap(({ id }) => id ?? []));
}
