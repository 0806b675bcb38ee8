// A single-page app whose routes fetch their code and pictures on demand, to try steps on.
import { landscape } from './picture';
import type { DemoPart, Route } from './route';

const TRAILS = ['ridge', 'lake', 'summit'];

const PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Trails: the Weighbridge demo</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="/assets/site.css">
<main>
  <h1>Trails</h1>
  <p class="lead">Each trail is loaded when you open it. Weighbridge keeps that apart from the load, as a step.</p>
  <nav>${TRAILS.map((trail) => `<a id="${trail}" href="/trails/${trail}">The ${trail}</a>`).join(' · ')}</nav>
  <p>From the command: <code>--step 'lake=document.querySelector("#lake").click()'</code></p>
  <div id="view"></div>
</main>
<script type="module">
  async function show() {
    const open = location.pathname !== '/trails' && (await import(location.pathname + '.js'));
    document.querySelector('#view').innerHTML = open ? open.markup : '';
  }
  for (const link of document.querySelectorAll('nav a')) {
    link.addEventListener('click', (event) => {
      event.preventDefault();
      history.pushState(null, '', link.href);
      show();
    });
  }
  addEventListener('popstate', show);
  show();
</script>`;

const answer =
  (type: string, make: () => Buffer | string): Route =>
  (_request, response) =>
    response.setHeader('content-type', type).end(make());

const page = answer('text/html; charset=utf-8', () => PAGE);

const routesOf = (trail: string, i: number): [string, Route][] => [
  [`/trails/${trail}`, page],
  [
    `/trails/${trail}.js`,
    answer(
      'text/javascript',
      () => `export const markup = '<img class="hero" src="/trails/${trail}.png" alt="The ${trail}">';`,
    ),
  ],
  [`/trails/${trail}.png`, answer('image/png', () => landscape(600 + 200 * i, 300 + 100 * i, i))],
];

export const trailsApp: DemoPart = { routes: { '/trails': page, ...Object.fromEntries(TRAILS.flatMap(routesOf)) } };
