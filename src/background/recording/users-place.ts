// A recording borrows the user's tab. It starts where a new visitor would, and afterwards puts the user back.
import browser from 'webextension-polyfill';
import type { Page } from '../../core/counting/page';
import { logged } from '../../core/log';
import type { RecordingOptions } from '../../core/options/registry';
import { framesOf } from '../../script-runner/frames';
import { inFrame } from '../../script-runner/inject';
import type { RecordedTab } from '../weight/recorded-tab';
import { inFrames, unlessAborted } from './open-page';

const ANSWER_MS = 2000;

export interface Place {
  url: string;
  left: number;
  top: number;
}

/** Runs in the page. A reload keeps the scroll position, as do routers that store their own. */
function scrollToStart(): Place {
  const place = { url: location.href, left: scrollX, top: scrollY };
  scrollTo({ left: 0, top: 0, behavior: 'instant' });
  return place;
}

/** Runs in the page. A user who has scrolled or gone elsewhere meanwhile is left there. */
async function scrollBack({ url, left, top }: Place): Promise<void> {
  if (location.href === url && scrollX === 0 && scrollY === 0) scrollTo({ left, top, behavior: 'instant' });
}

/** Scrolls to the top, and answers with where the user was if that was anywhere else. */
export async function leavePlace(tabId: number): Promise<Place | undefined> {
  const [place] = (await inFrames(tabId, scrollToStart, 'top').catch(logged('Scrolling to the top'))) ?? [];
  return place?.left || place?.top ? place : undefined;
}

/** What this loads is a step of its own, and no part of the load that was weighed. */
export async function returnToPlace(tab: RecordedTab, place: Place): Promise<void> {
  tab.pages.current?.ledger.addMark({ kind: 'scrolled-back', at: Date.now() });
  const scrolling = framesOf(tab.id, false).then(([top]) => top && inFrame(top, scrollBack, place));
  await unlessAborted(scrolling, AbortSignal.timeout(ANSWER_MS)).catch(logged('Scrolling back'));
}

type Altering = RecordingOptions & { overrides?: unknown };

function alterationOf({ device, viewport, block, overrides }: Altering): string | undefined {
  const page = device === 'mobile' ? 'the phone’s page' : viewport ? 'the page for another screen' : undefined;
  const change = block?.length ? 'with part of it blocked' : overrides ? 'with your local files' : undefined;
  return change ? `${page ?? 'the page'} ${change}` : page;
}

/** Remembers that the tab is left on a page which the user would not get, and the address that leads back. */
export async function noteAlteration(
  tab: RecordedTab,
  shown: readonly Page[],
  options: Altering,
  askedUrl: string | undefined,
): Promise<void> {
  const [page, shows] = [shown.at(-1), alterationOf(options)];
  const shownUrl = shows && (await browser.tabs.get(tab.id).catch(logged('Reading the tab’s address')))?.url;
  if (!page || !shows || !shownUrl) return;
  // Where the user went by hand is their own choice.
  const wentOn = options.keepRecording && (shown.length > 1 || page.ledger.marks.some(({ kind }) => kind === 'route'));
  tab.pages.altered = { pageId: page.id, shows, shownUrl, ownUrl: (!wentOn && askedUrl) || shownUrl };
}
