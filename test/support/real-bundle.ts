// Bundles of real libraries, as Vite builds them.
import { build } from 'vite';

/** Answers with the minified code and its source map, which the code does not name. */
export async function realBundle(source) {
  const entry = `${process.cwd()}/entry.js`;
  const { output } = await build({
    configFile: false,
    logLevel: 'error',
    plugins: [
      { name: 'entry', resolveId: (id) => (id === entry ? id : null), load: (id) => (id === entry ? source : null) },
    ],
    build: { write: false, sourcemap: 'hidden', rollupOptions: { input: entry } },
  });
  return { code: output[0].code, map: JSON.stringify(output[0].map) };
}

/** It draws a chart only at `/stats`, or when `draw()` is called. */
export const DASHBOARD = `import Chart from 'chart.js/auto'; import _ from 'lodash'; import moment from 'moment';
  document.title = _.capitalize(moment().format('dddd'));
  globalThis.draw = () => void new Chart(document.body.appendChild(document.createElement('canvas')),
    { type: 'bar', data: { labels: ['a'], datasets: [{ data: [1] }] }, options: { animation: false } });
  if (location.pathname.includes('stats')) draw();`;
