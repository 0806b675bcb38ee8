// Reaches a running script, in whichever world, through DOM events that are named after the run.
import { type News, runEvents } from '../core/scripts/answer';
import { readNews } from '../core/scripts/read-answer';
import { inFrame } from './inject';
import type { Frame } from './run';

/** Fetches the script's news, and with `cancel` then aborts its signal. Settles only once the frame's thread is free. */
export async function contact(frame: Frame, id: string, cancel = false): Promise<News | null> {
  const text = await inFrame(
    frame,
    async (events, stop) => {
      let news: unknown = null;
      const hear = (event: Event): void => {
        news = (event as CustomEvent).detail;
      };
      document.addEventListener(events.news, hear);
      document.dispatchEvent(new Event(events.ask));
      document.removeEventListener(events.news, hear);
      if (stop) document.dispatchEvent(new Event(events.cancel));
      return news;
    },
    runEvents(id),
    cancel,
  ).catch(() => null);
  return readNews(text);
}
