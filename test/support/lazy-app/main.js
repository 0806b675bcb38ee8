// A single-page app whose routes are loaded on demand, each with a real package in it.
import { h, render } from 'preact';

const ROUTES = { '/parse': () => import('./parse.js'), '/zip': () => import('./zip.js') };

async function follow(event) {
  event.preventDefault();
  const { pathname } = event.currentTarget;
  // Routers differ in whether the address changes before or after the route's code has come.
  if (pathname === '/zip') history.pushState(null, '', pathname);
  const { text } = await ROUTES[pathname]();
  if (pathname !== '/zip') history.pushState(null, '', pathname);
  show(text);
}

function show(text) {
  const links = Object.keys(ROUTES).map((href) => h('a', { href, id: href.slice(1), onClick: follow }, href));
  render([h('nav', null, links), h('main', null, text)], document.body);
}

show('Home');
