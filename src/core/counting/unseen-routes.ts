/** Which requests belong to a route that the user left before the gatherers had looked at it. */
import type { Report, RequestRow } from '../report/report';
import type { StepMark } from './step-marks';

/** Nothing can be said of the use of these: a font that the open route lacks may have filled the one before. */
export function ofUnseenRoutes(
  { url, startedAt, requests }: Report,
  marks: readonly StepMark[],
  lookedAt: readonly number[],
): Set<RequestRow> {
  // A router that moves on by itself, before any input or step, is still loading the page.
  const actedAt = Math.min(
    ...marks.flatMap(({ kind, at }) => (kind === 'route' || kind === 'resized' || kind === 'scrolled-back' ? [] : at)),
  );
  const changes = marks
    .flatMap((mark) => (mark.kind === 'route' && mark.at >= actedAt ? mark : []))
    .sort((a, b) => a.at - b.at);
  const routes = [{ name: URL.parse(url)?.pathname, at: Number.NEGATIVE_INFINITY }, ...changes];
  const routeAt = (time: number): string | undefined => routes.findLast(({ at }) => at <= time)?.name;
  const seen = new Set(lookedAt.map(routeAt));
  return new Set(requests.filter(({ startMs }) => !seen.has(routeAt(startedAt + startMs))));
}
