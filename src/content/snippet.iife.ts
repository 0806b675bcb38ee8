// Never injected as a file: `snippetSource` wraps its text around a snippet, which then runs in an unprivileged world.
import type { Launch } from '../core/scripts/execution';
import { runInFrame } from './run-in-frame';

declare const launch: Launch;

launch.answer = runInFrame(launch);
