import { JSONParser, TokenType } from '@streamparser/json';

/** Chrome nests a level for each asynchronous step of an initiator's stack, and stops well short of this. */
const MAX_DEPTH = 500;

const DEPTH_STEPS = new Map([
  [TokenType.LEFT_BRACE, 1],
  [TokenType.LEFT_BRACKET, 1],
  [TokenType.RIGHT_BRACE, -1],
  [TokenType.RIGHT_BRACKET, -1],
]);

/** A fault in what the JSON says, as against in its syntax. */
export class ContentError extends Error {}

export interface JsonListener {
  /** The path of an array whose items are handed over one by one and not kept, such as `$.log.entries`. */
  streamed: string;
  onItem(item: unknown): void;
  /** Gets each top-level value, with the streamed array left empty. */
  onRoot(root: unknown): void;
}

/** Parses one JSON value, or one a line, holding only one item of the streamed array at a time. */
export async function readJsonValues(text: AsyncIterable<string>, listener: JsonListener): Promise<void> {
  // Without a buffer, a body full of escapes takes ten times its size in memory.
  const parser = new JSONParser({ paths: ['$', `${listener.streamed}.*`], separator: '', stringBufferSize: 65_536 });
  let depth = 0;
  let reached = 0;
  let started = false;
  parser.onToken = ({ token, offset }) => {
    reached = offset;
    depth += DEPTH_STEPS.get(token) ?? 0;
    started ||= depth > 0;
    if (depth > MAX_DEPTH) throw new ContentError(`It is nested more than ${MAX_DEPTH} levels deep.`);
  };
  parser.onValue = ({ value, parent, stack }) => {
    if (stack.length === 0) return listener.onRoot(value);
    if (!Array.isArray(parent)) return;
    parent.pop();
    listener.onItem(value);
  };

  let blank = true;
  for await (const piece of text) {
    blank &&= !piece.trim();
    try {
      parser.write(piece);
    } catch (error) {
      if (error instanceof ContentError) throw error;
      if (!started) break;
      throw new Error(`Its JSON is damaged just after offset ${reached.toLocaleString('en')}. Export it again.`);
    }
  }
  if (blank) throw new Error('It is empty. Export it again.');
  if (!started) throw new Error('It is not JSON. Choose a HAR file or a Weighbridge report.');
  if (depth > 0) throw new Error('It is cut short: the JSON stops before its end. Export or download it again.');
}
