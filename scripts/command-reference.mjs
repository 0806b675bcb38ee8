// Brings the commands' help in docs/command.md up to date.
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'vite';

const server = await createServer({
  configFile: false,
  server: { ws: false, watch: null },
  optimizeDeps: { noDiscovery: true },
});
try {
  const { COMMAND_PAGE, withCurrentHelp } = await server.ssrLoadModule('./test/support/command-reference.ts');
  writeFileSync(COMMAND_PAGE, await withCurrentHelp(readFileSync(COMMAND_PAGE, 'utf8')));
} finally {
  await server.close();
}
