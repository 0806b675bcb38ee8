import type { NavigationStage, RequestStage } from '../../core/counting/live-routing';
import type { WebRequest } from '../../core/counting/web-request';
import type { RecordingOptions } from '../../core/options/registry';
import type { ProtocolEvent } from '../../core/protocol';

/** A recording that is under way, as live mode sees it: something that is told of the tab's events. */
export interface ActiveRecording {
  readonly options: RecordingOptions;
  onRequest(details: WebRequest, stage: RequestStage): void;
  onNavigation(stage: NavigationStage, details: { url: string; error?: string }): void;
  onDebuggerEvent(sessionId: string | undefined, event: ProtocolEvent): void;
  onDebuggerDetached(byUser: boolean): Promise<void>;
  onTabClosed(): void;
  stop(): void;
  beforeStep(): Promise<boolean>;
  untilQuiet(): Promise<boolean>;
}
