import { JSONParser, TokenType } from '@streamparser/json';

/** Chrome nests a level for each asynchronous step of an initiator's stack, and stops well short of this. */
const MAX_DEPTH = 500;
/** Only a body or a screenshot is longer, and neither is kept. */
export const MAX_STRING_LENGTH = 20_000;
/** What may be held at once, in tokens: about 200 MB. A large Lighthouse result has a twentieth of this. */
const MAX_HELD_TOKENS = 5_000_000;
const CHARACTERS_PER_TOKEN = 32;

const DEPTH_STEPS = new Map([
  [TokenType.LEFT_BRACE, 1],
  [TokenType.LEFT_BRACKET, 1],
  [TokenType.RIGHT_BRACE, -1],
  [TokenType.RIGHT_BRACKET, -1],
]);

/** A fault in what the JSON says, as against in its syntax. */
export class ContentError extends Error {}

export interface JsonListener {
  /** The paths of arrays whose items are handed over one by one and not kept, such as `$.log.entries`. */
  streamed: string[];
  /** `list` is the last key of its array's path. */
  onItem(item: unknown, list: string): void;
  /** Gets each top-level object, with the streamed arrays left empty. */
  onRoot(root: unknown): void;
}

/** A run of a string's content that ends between two characters, and never inside an escape. */
const WHOLE_CHARACTERS = /(?:[^"\\]+|\\u[^"\\]{4}|\\[^u])*/y;
const LONGEST_ESCAPE = 6;
/** Keeps the expression's backtracking stack small. */
const SCAN_LENGTH = 8192;

/** Yields JSON text with every overlong string cut short, and between its pieces the number of characters left out. */
async function* withShortStrings(text: AsyncIterable<string>): AsyncGenerator<string | number> {
  /** Of the string that is open, or `null` outside one. */
  let length: number | null = null;
  let unread = '';
  for await (const piece of text) {
    for (let offset = 0; offset < piece.length; offset += SCAN_LENGTH) {
      const part = unread + piece.slice(offset, offset + SCAN_LENGTH);
      let keptFrom = 0;
      let at = 0;
      while (at < part.length) {
        if (length === null) {
          const quote = part.indexOf('"', at);
          at = quote < 0 ? part.length : quote + 1;
          if (quote >= 0) length = 0;
          continue;
        }
        WHOLE_CHARACTERS.lastIndex = at;
        WHOLE_CHARACTERS.test(part);
        // The two halves of an emoji stay in one piece.
        const halved = WHOLE_CHARACTERS.lastIndex === part.length && /[\ud800-\udbff]/.test(part.at(-1) ?? '');
        const end = WHOLE_CHARACTERS.lastIndex - Number(halved);
        // A string can only be this long at the start of a part, so nothing before it is waiting to be yielded.
        if (length > MAX_STRING_LENGTH && at === keptFrom) {
          yield end - at;
          keptFrom = end;
        }
        length += end - at;
        at = end;
        if (part[at] === '"') length = null;
        // What is left, the next part completes. Otherwise it is a malformed escape, which the parser will say.
        else if (part.length - at < LONGEST_ESCAPE) break;
        at++;
      }
      yield part.slice(keptFrom, at);
      unread = part.slice(at);
    }
  }
}

/** Parses one JSON object, or one a line, holding only one item of a streamed array at a time. */
export async function readJsonValues(
  text: AsyncIterable<string>,
  listener: JsonListener,
  maxHeldTokens = MAX_HELD_TOKENS,
): Promise<void> {
  const paths = ['$', ...listener.streamed.map((path) => `${path}.*`)];
  const parser = new JSONParser({ paths, separator: '' });
  let depth = 0;
  let reached = 0;
  let skipped = 0;
  let started = false;
  let held = 0;
  /** What was held when each open object or array began. */
  const heldBefore: number[] = [];
  parser.onToken = ({ token, value, offset }) => {
    reached = offset + skipped;
    if (depth === 0 && token === TokenType.LEFT_BRACKET) {
      throw new ContentError('It is a JSON list, not a HAR file. If it holds budgets, open it as a budget.');
    }
    const step = DEPTH_STEPS.get(token) ?? 0;
    if (step > 0) heldBefore[depth] = held;
    depth += step;
    started ||= depth > 0;
    if (depth > MAX_DEPTH) throw new ContentError(`It is nested more than ${MAX_DEPTH} levels deep.`);
    held += 1 + (typeof value === 'string' ? value.length / CHARACTERS_PER_TOKEN : 0);
    if (held > maxHeldTokens) {
      throw new ContentError(
        'It holds far more data than a HAR file or a report has beside its requests. To read its records, use the records task.',
      );
    }
  };
  parser.onValue = ({ value, parent, stack }) => {
    if (stack.length > 0 && !Array.isArray(parent)) return;
    if (typeof value === 'object' && value) held = heldBefore[stack.length] ?? 0;
    if (!Array.isArray(parent)) return listener.onRoot(value);
    parent.pop();
    listener.onItem(value, String(stack.at(-1)?.key));
  };

  let blank = true;
  for await (const piece of withShortStrings(text)) {
    if (typeof piece === 'number') {
      skipped += piece;
      continue;
    }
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
  if (!started) throw new Error('It is not JSON. Choose a HAR file, a Lighthouse result or a Weighbridge report.');
  if (depth > 0) throw new Error('It is cut short: the JSON stops before its end. Export or download it again.');
}
