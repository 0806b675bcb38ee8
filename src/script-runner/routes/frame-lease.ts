import { messageOf } from '../../core/errors';

export const FRAME_LEASE_PORT = 'frame-lease';

/**
 * The debugger's attachments to frames in other processes. The service worker learns of each through a port, and
 * detaches them if this page closes first.
 */
export class FrameLease {
  private readonly targetIds: string[] = [];
  private port = this.connect();
  private open = true;

  async attach(targetId: string): Promise<chrome.debugger.Debuggee> {
    if (!this.open) throw new Error('The run has ended.');
    this.targetIds.push(targetId);
    this.port.postMessage(targetId);
    await chrome.debugger.attach({ targetId }, '1.3').catch((error: unknown) => {
      // Chrome says this only of our own attachment.
      if (!messageOf(error).includes('already attached')) throw error;
    });
    return { targetId };
  }

  async close(): Promise<void> {
    this.open = false;
    await Promise.allSettled(this.targetIds.map((targetId) => chrome.debugger.detach({ targetId })));
    this.port.disconnect();
  }

  /** A stopped worker cannot detach anything. Connecting again starts it, and it then lets go of the tab as well. */
  private connect(): chrome.runtime.Port {
    const port = chrome.runtime.connect({ name: FRAME_LEASE_PORT });
    for (const targetId of this.targetIds) port.postMessage(targetId);
    port.onDisconnect.addListener(() => {
      if (!chrome.runtime.lastError && this.open) this.port = this.connect();
    });
    return port;
  }
}
