import { originOf } from '../bridge/serve';
import { logged } from '../core/log';
import { FRAME_LEASE_PORT } from '../script-runner/routes/frame-lease';

/** Detaches the debugger from the frames that a snippet ran in, when the popup closes before it can do so itself. */
export function watchFrameLeases(): void {
  chrome.runtime.onConnect.addListener((port) => {
    if (port.name !== FRAME_LEASE_PORT) return;
    if (originOf(port.sender) !== 'extension') return port.disconnect();
    const targetIds = new Set<string>();
    port.onMessage.addListener((targetId: unknown) => typeof targetId === 'string' && targetIds.add(targetId));
    port.onDisconnect.addListener(() => {
      for (const targetId of targetIds) chrome.debugger.detach({ targetId }).catch(logged('Detaching from a frame'));
    });
  });
}
