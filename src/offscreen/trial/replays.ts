// This document's side of a replay: it answers the page's requests and keeps its screenshots.
import type { Answer, MessagePayload } from '../../bridge/messages/map';
import { send } from '../../bridge/send';
import type { Link } from '../../core/link';
import { type Answers, headersToReplay, preflightAnswer, type ReplayResponse } from '../../core/trial/answers';
import type { Box, ReplayEnd } from '../../core/trial/replay';

export interface Screenshot {
  name: string;
  png: Blob;
  /** Of the file, to tell an identical screen without decoding it. */
  hash: string;
  /** Where images are drawn, which may differ a little without the page having changed. */
  images: Box[];
}

export interface Replayed extends ReplayEnd {
  answers: Answers;
  screenshots: Screenshot[];
}

export interface ReplayPlan {
  order: Omit<MessagePayload<'replay.load'>, 'replayId'>;
  answers: Answers;
  /** The responses that the page is known to ask for, and is therefore waited for. */
  expected: readonly ReplayResponse[];
  /** Without it, every response arrives at once. */
  link?: Link | undefined;
}

const underWay = new Map<string, ReplayPlan & { screenshots: Screenshot[]; missing: Set<ReplayResponse> }>();

export async function replay(plan: ReplayPlan): Promise<Replayed> {
  const replayId = crypto.randomUUID();
  const screenshots: Screenshot[] = [];
  underWay.set(replayId, { ...plan, screenshots, missing: new Set(plan.expected) });
  try {
    return { ...(await send('replay.load', { ...plan.order, replayId })), answers: plan.answers, screenshots };
  } finally {
    underWay.delete(replayId);
    plan.link?.clear();
  }
}

export async function answerRequest(request: MessagePayload<'trial.answer'>): Promise<Answer<'trial.answer'>> {
  const { replayId, url, priority, preflight } = request;
  const plan = underWay.get(replayId);
  if (!plan) return { decision: { fail: 'Aborted' }, isNews: false, isComplete: true };
  const { answers, missing, link } = plan;
  const unanswered = answers.unanswered.size;
  const found = preflight
    ? { response: { ...preflightAnswer(preflight.origin, preflight.method, preflight.names), url }, isRepeat: false }
    : answers.answer(request);
  if (found) missing.delete(found.response);
  // A timed page gets the whole quiet time, in which its largest paint may still come.
  const isComplete = missing.size === 0 && !link;
  if (!found) return { decision: { fail: 'Failed' }, isNews: answers.unanswered.size > unanswered, isComplete };
  const { status, headers, bytes, wireBytes, protocol } = found.response;
  const answer = {
    status,
    headers: headersToReplay(headers).map(([name, value]) => ({ name, value })),
    body: bytes.toBase64(),
  };
  // What a cache answered in the recording weighs nothing, and takes no time.
  if (preflight || (!found.isRepeat && wireBytes > 0))
    await link?.carry({ origin: new URL(url).origin, wireBytes, priority, protocol });
  return { decision: { answer }, isNews: !found.isRepeat, isComplete };
}

export async function keepScreenshot({
  replayId,
  name,
  png,
  images,
}: MessagePayload<'trial.screenshot'>): Promise<void> {
  const bytes = Uint8Array.fromBase64(png);
  const hash = new Uint8Array(await crypto.subtle.digest('SHA-256', bytes)).toBase64();
  underWay.get(replayId)?.screenshots.push({ name, png: new Blob([bytes], { type: 'image/png' }), hash, images });
}
