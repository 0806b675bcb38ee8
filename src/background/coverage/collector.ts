import type { Coverage } from '../../core/weight/report';

/** Sends a protocol command to the tab. */
export type Command = <Result>(method: string, params?: Record<string, unknown>) => Promise<Result>;

/** Measures one kind of file. */
export interface Collector {
  start(): Promise<void>;
  /** Gets every protocol event of the tab's own process. */
  handle(method: string, params: unknown): void;
  /** Answers by URL, and turns off what `start` turned on. */
  stop(): Promise<[string, Coverage][]>;
}
