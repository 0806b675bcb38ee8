// Finds a tab's frames in the debugger protocol. It enables no domain and leaves auto-attach alone, because an exact
// recording may be using the same attachment.
import type { Protocol } from 'devtools-protocol';
import type { SendCommand } from '../../core/protocol';
import { sleep } from '../../core/sleep';
import { inFrame } from '../inject';
import type { Frame } from '../types';
import type { FrameLease } from './frame-lease';

const ANNOUNCE_MS = 50;

/** A frame as the protocol knows it: the target that holds it, and an isolated world in it. */
export interface ProtocolFrame {
  debuggee: chrome.debugger.Debuggee;
  contextId: number;
}

/** A frame in another process is a target of its own, which `commandsFor` cannot name. */
export const commandsTo = (debuggee: chrome.debugger.Debuggee): SendCommand =>
  ((method: string, params?: Record<string, unknown>) =>
    chrome.debugger.sendCommand(debuggee, method, params)) as SendCommand;

const idsIn = ({ frame, childFrames = [] }: Protocol.Page.FrameTree): string[] => [
  frame.id,
  ...childFrames.flatMap(idsIn),
];

/**
 * Extensions and the protocol number frames differently, and two frames can have one URL. So each frame that the
 * protocol finds announces itself with a DOM event, until `locate`, listening in that same document, claims it.
 */
export class FrameFinder {
  private readonly places: ProtocolFrame[] = [];
  private readonly event = crypto.randomUUID();

  constructor(
    private readonly lease: FrameLease,
    private readonly signal: AbortSignal,
  ) {}

  async locate(frame: Frame): Promise<ProtocolFrame | undefined> {
    const index = await inFrame(
      frame,
      async (name) => {
        const event = await new Promise<Event>((resolve) => {
          const claim = (event: Event): void => {
            event.preventDefault();
            resolve(event);
          };
          document.addEventListener(name, claim, { once: true });
        });
        return (event as CustomEvent<number>).detail;
      },
      this.event,
    );
    return this.places[index ?? -1];
  }

  /** Starts the announcements in a target's main frame, or in all its frames and those of other processes below it. */
  async search(debuggee: chrome.debugger.Debuggee, allFrames: boolean): Promise<void> {
    const { frameTree } = await commandsTo(debuggee)('Page.getFrameTree');
    // A frame that goes away meanwhile is reported by its own run.
    for (const id of allFrames ? idsIn(frameTree) : [frameTree.frame.id]) this.announce(debuggee, id).catch(() => {});
    if (!allFrames) return;
    for (const { id, type, tabId } of await chrome.debugger.getTargets()) {
      if (type !== 'other' || tabId !== undefined || id === debuggee.targetId) continue;
      // The list has every tab's frames. A frame's target bears its id, and only its parent knows that id.
      commandsTo(debuggee)('DOM.getFrameOwner', { frameId: id })
        .then(async () => this.search(await this.lease.attach(id), true))
        .catch(() => {});
    }
  }

  private async announce(debuggee: chrome.debugger.Debuggee, frameId: string): Promise<void> {
    const { executionContextId: contextId } = await commandsTo(debuggee)('Page.createIsolatedWorld', {
      frameId,
      worldName: 'Weighbridge snippets',
      // A world with no policy of its own is bound by the page's, and gets no timers where that forbids scripts.
      contentSecurityPolicy: "object-src 'none'",
    });
    const detail = this.places.push({ debuggee, contextId }) - 1;
    const expression = `document.dispatchEvent(new CustomEvent('${this.event}', { detail: ${detail}, cancelable: true }))`;
    while ((await commandsTo(debuggee)('Runtime.evaluate', { expression, contextId })).result.value) {
      await sleep(ANNOUNCE_MS, this.signal);
    }
  }
}
