// Turns a report's steps into ones that a replay can run.
import type { MessagePayload } from '../../bridge/messages/map';
import { SCROLL, type ScriptedStep } from '../../core/options/step';
import type { Report } from '../../core/report/report';
import { laterSteps } from '../../core/report/steps';
import { compile } from '../../core/scripts/compile';
import { snippetSource } from '../../core/scripts/source';
import { bundleText } from '../../script-runner/inject';

type ReplayStep = MessagePayload<'replay.load'>['steps'][number];

const STEP_MS = 60_000;

/** A user's click is not recorded, but the route that it led to is. */
const followLink = (route: string): string => `const link = [...document.links].find(
  ({ origin, pathname, hash }) => origin === location.origin && [pathname, pathname + hash].includes(${JSON.stringify(route)}));
link.click()`;

/** `byHand` names the steps that cannot be made again. */
export async function stepsToReplay(
  report: Report,
  scripted: readonly ScriptedStep[] | undefined,
): Promise<{ steps: ReplayStep[]; byHand: string[] }> {
  const byHand: string[] = [];
  const wanted =
    scripted ??
    laterSteps(report).flatMap(({ name, requests }): ScriptedStep | [] => {
      const plain = name.replace(/ \(\d+\)$/, '');
      if (plain === SCROLL) return { name, code: SCROLL };
      if (plain.startsWith('/')) return { name, code: followLink(plain) };
      if (requests > 0) byHand.push(name);
      return [];
    });
  const runtime = wanted.length > 0 ? await bundleText('src/content/snippet.js') : '';
  const steps = wanted.flatMap(({ name, code }): ReplayStep | [] => {
    if (code.trim() === SCROLL) return { name };
    const compiled = compile(code);
    return compiled.ok ? { name, source: snippetSource(compiled.program, runtime, crypto.randomUUID(), STEP_MS) } : [];
  });
  return { steps, byHand };
}
