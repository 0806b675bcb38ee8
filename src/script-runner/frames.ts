import { logged } from '../core/log';
import { restriction } from '../core/restricted';
import { inFrame } from './inject';
import { type Frame, RunError } from './types';

const NO_SITE_ACCESS =
  'Weighbridge has no access to this site. Allow it under “Site access” in the extension’s details, then run again.';
const NO_FILE_ACCESS = 'Turn on “Allow access to file URLs” in the extension’s details to run scripts in local files.';

const closed = (): RunError => new RunError('TabClosedError', 'The tab was closed before the script finished.');
const unavailable = (reason: string): RunError => new RunError('UnavailableError', reason);

// Chrome says by an error that the tab has closed, which the callers report.
const tabOf = (tabId: number): Promise<chrome.tabs.Tab | undefined> => chrome.tabs.get(tabId).catch(() => undefined);

async function liveFrames(tabId: number): Promise<chrome.webNavigation.GetAllFrameResultDetails[]> {
  const frames = await chrome.webNavigation.getAllFrames({ tabId }).catch(logged('Listing a tab’s frames', null));
  return (frames ?? []).filter(({ documentLifecycle }) => documentLifecycle === 'active');
}

/** The frames to run in, the top one first. Throws the reason where the tab can run nothing, and never wakes it. */
export async function framesOf(tabId: number, allFrames: boolean): Promise<Frame[]> {
  const [tab, frames] = await Promise.all([tabOf(tabId), liveFrames(tabId)]);
  if (!tab) throw closed();
  if (tab.discarded) {
    throw unavailable('Chrome has discarded this tab to save memory. Open it, then run again.');
  }
  const top = frames.find(({ frameId }) => frameId === 0);
  // Chrome hides a tab's URL where the user has limited site access, but not its frames'.
  const url = tab.url ?? top?.url;
  const reason = restriction(url);
  if (reason) throw unavailable(reason);
  // An injection would wait, unseen, for the user to grant access.
  if (!tab.url) throw unavailable(url?.startsWith('file:') ? NO_FILE_ACCESS : NO_SITE_ACCESS);
  if (tab.frozen) throw unavailable('Chrome has frozen this tab to save power. Open it, then run again.');
  if (!top || tab.status === 'unloaded')
    throw unavailable('This tab has crashed or has no page yet. Reload it, then run again.');
  return (allFrames ? frames.toSorted((a, b) => a.frameId - b.frameId) : [top]).map(({ frameId, url, documentId }) => ({
    tabId,
    frameId,
    url,
    documentId,
  }));
}

/** Why a frame's document is no longer there, or `null` while it is. Chrome itself gives a bare `null`, or nothing. */
export async function lossOf(frame: Frame): Promise<RunError | null> {
  const { tabId, frameId, documentId, unlisted } = frame;
  const [tab, now] = await Promise.all([
    tabOf(tabId),
    // A frame that Chrome does not find is what this looks for.
    chrome.webNavigation.getFrame({ tabId, frameId }).catch(() => null),
  ]);
  if (!tab) return closed();
  // A crashed tab still lists its frames.
  if (tab.status === 'unloaded') {
    return new RunError('TabCrashedError', 'The tab crashed before the script finished. Reload it, then run again.');
  }
  if (now && now.documentId === documentId && now.documentLifecycle === 'active') return null;
  // A frame that does not answer has gone, as the error below says.
  if (unlisted && (await inFrame(frame, async () => true).catch(() => false))) return null;
  const what = frameId === 0 ? 'The page navigated away' : 'The frame navigated away or was removed';
  return new RunError('NavigationError', `${what} before the script finished.`);
}

const REFUSALS: [RegExp, string][] = [
  [
    /showing error page/,
    'The page failed to load, and Chrome lets no script into its error page. Reload it, then run again.',
  ],
  [/different extension|chrome-extension:/, 'This frame belongs to an extension, and Chrome lets no script into it.'],
  [/ExtensionsSettings policy/, 'A policy of this browser keeps extensions out of this site.'],
  [/Cannot access contents|must request permission/, NO_SITE_ACCESS],
];

/** Chrome's refusal to inject, in plain words, or `null` for any other message. */
export function injectionRefusal(message: string): RunError | null {
  const reason = REFUSALS.find(([pattern]) => pattern.test(message))?.[1];
  return reason ? unavailable(reason) : null;
}
