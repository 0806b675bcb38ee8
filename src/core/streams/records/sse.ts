import { textLength } from './lines';
import { type Batch, type LineParser, MAX_RECORD_BYTES } from './row';

/** Server-sent events, as `{ event, data, id }`. */
export async function sseParser(): Promise<LineParser> {
  const { createParser } = await import('eventsource-parser');
  let current: Batch;
  let lineNumber = 0;
  /** Where the event that is being read began, or 0 between events. */
  let firstLine = 0;
  let overflowed = false;
  /** As in EventSource, an id holds for every later event until another `id` field changes or empties it. */
  let id = '';
  const parser = createParser({
    maxBufferSize: MAX_RECORD_BYTES,
    onEvent: ({ event = 'message', data }) => current.add({ event, data, ...(id && { id }) }, firstLine),
    onError({ type, message }) {
      overflowed = type === 'max-buffer-size-exceeded';
      current.bad.push(
        overflowed ? { line: firstLine, message: 'The event is too long' } : { line: lineNumber, message },
      );
    },
  });
  return {
    push(raw, line, batch) {
      const text = raw.slice(0, textLength(raw));
      [current, lineNumber] = [batch, line];
      if (text && !text.startsWith(':')) firstLine ||= line;
      if (/^id(:|$)/.test(text) && !text.includes('\0')) id = text.replace(/^id:? ?/, '');
      if (!overflowed) parser.feed(`${text}\n`);
      if (text) return;
      if (overflowed) parser.reset();
      [firstLine, overflowed] = [0, false];
    },
    end(batch) {
      if (firstLine && !overflowed) batch.bad.push({ line: firstLine, message: 'The stream ended inside this event' });
    },
  };
}
