// npm runs this before packing and on installing from git, and does not always install the build's packages first.
import { existsSync } from 'node:fs';
import { installPackages } from './setup.mjs';

if (!existsSync('node_modules/vite')) installPackages();
await import('./build.mjs');
