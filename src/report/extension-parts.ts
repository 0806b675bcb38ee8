import { createContext, type FunctionComponent } from 'preact';
import type { BodyMatch } from '../core/inspect/held';
import type { RequestRow } from '../core/report/report';

type ForRequest<More = unknown> = FunctionComponent<{ row: RequestRow } & More>;

/**
 * The parts of a report that need the extension: the responses in memory, and the tab. The overview and the request
 * views reach them only through this context, so that an exported HTML file can be drawn by the same components.
 */
export interface ExtensionParts {
  Preview: ForRequest<{ match: BodyMatch | undefined }>;
  Headers: ForRequest;
  /** An image beside its smaller file. */
  ImageFix: ForRequest;
  /** The ways to get a source map that was not fetched. */
  MapChoices: ForRequest;
  StreamTasks: ForRequest;
  WeighWithout: ForRequest;
  /** Starts or cancels the inspection. */
  InspectButton: FunctionComponent;
  ResponseSearch: FunctionComponent<{
    text: string;
    rows: readonly RequestRow[];
    current: BodyMatch | undefined;
    onOpen(row: RequestRow, match: BodyMatch | undefined): void;
  }>;
}

/** `null` in an exported file. */
export const Extension = createContext<ExtensionParts | null>(null);
