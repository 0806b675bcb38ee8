import browser from 'webextension-polyfill';
import type { Frame } from './types';

/** By document, so that a script meant for one page can never land in the next. */
export const targetOf = ({ tabId, frameId, documentId }: Frame): chrome.scripting.InjectionTarget =>
  documentId ? { tabId, documentIds: [documentId] } : { tabId, frameIds: [frameId] };

/**
 * Awaits an async function in one frame, without waiting for the frame to finish loading.
 * The function travels as text, so it can use only its arguments and the frame's globals.
 */
export async function inFrame<Args extends unknown[], Result>(
  frame: Frame,
  func: (...args: Args) => Promise<Result>,
  ...args: Args
): Promise<Result | undefined> {
  const [injection] = await chrome.scripting.executeScript({
    target: targetOf(frame),
    injectImmediately: true,
    func,
    args,
  });
  return injection?.result as Result | undefined;
}

export async function injectRuntime(frame: Frame): Promise<void> {
  await chrome.scripting.executeScript({
    target: targetOf(frame),
    injectImmediately: true,
    files: ['src/content/runtime.js'],
  });
}

/** The text of one of the extension's own bundles. */
export const bundleText = async (path: string): Promise<string> => (await fetch(browser.runtime.getURL(path))).text();

/** Scrolls to an element that an action named, and outlines it. Answers `false` where it is gone or not drawn. */
export const outlineElement = (frame: Frame, element: string): Promise<boolean> =>
  inFrame(frame, async (selector) => globalThis.weighbridgeRuntime.outline(selector), element).then(
    Boolean,
    () => false,
  );
