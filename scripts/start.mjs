// Opens the demo site in a browser with the extension. With no display, weighs it and prints the report.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { importBuilt, setUp } from './setup.mjs';

await setUp();
/** @type {typeof import('../src/cli/demo/demo')} */
const { serveDemo } = await importBuilt('demo');
const demo = await serveDemo();
const hasDisplay = process.platform !== 'linux' || process.env.DISPLAY || process.env.WAYLAND_DISPLAY;
console.error(
  hasDisplay ? `The demo site is at ${demo.url}` : 'There is no display, so the demo site is weighed headless.\n',
);

const args = hasDisplay ? [demo.url] : ['weigh', demo.url];
const command = spawn(process.execPath, ['build/cli/main.js', ...args], { stdio: 'inherit' });
for (const signal of /** @type {const} */ (['SIGINT', 'SIGTERM'])) process.on(signal, () => command.kill(signal));
const [status] = await once(command, 'exit');
demo.close();
process.exitCode = status ?? 2;
