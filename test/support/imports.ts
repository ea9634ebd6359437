import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';

/** From the bottom up. */
const WINGS = ['platform', 'people', 'trade', 'money', 'oversight'];

/** The other top-level folders that each may import. */
const FOLDERS = {
  cli: ['api', 'worker', 'workflows', 'activities', 'sandbox'],
  web: ['api'],
  api: ['activities'],
  worker: ['workflows', 'activities'],
  workflows: ['activities'],
  activities: [],
  sandbox: [],
};

/** The one file outside it whose types each of these folders may import. */
const TYPES_ONLY = { web: 'api/types', workflows: 'activities/index' };

const IMPORT = /(?:^(?:import|export)( type)?\b[^;'"=]*?|\bimport\(|^declare module )['"](\.[^'"]*)['"]/gm;

const withoutEnding = (path) => path.replace(/\.\w+$/, '');

/** Each source file's text, by its path from the root. */
export function readSources(root) {
  const paths = Object.keys(FOLDERS).flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((name) => `${folder}/${name}`),
  );
  const sources = paths.filter((path) => /\.(tsx?|mjs)$/.test(path));
  return Object.fromEntries(sources.map((path) => [path, readFileSync(join(root, path), 'utf8')]));
}

/** What breaks the layout that docs/contributing/architecture.md gives, in words. */
export function layoutFaults(sources) {
  const imports = Object.entries(sources).flatMap(([file, text]) =>
    [...String(text).matchAll(IMPORT)].map(([, type, path]) => ({
      from: withoutEnding(file),
      to: withoutEnding(posix.join(posix.dirname(file), path)),
      isType: Boolean(type),
    })),
  );

  const homeless = Object.keys(sources).filter((file) => {
    const [folder, wing, ...rest] = file.split('/');
    return folder === 'activities' && rest.length > 0 && !WINGS.includes(wing);
  });

  return [
    ...homeless.map((file) => `${file} is in no wing`),
    ...imports.filter(runsUpwards).map(({ from, to }) => `${from} may not import ${to}`),
    ...loopsAmong(imports.filter((each) => !runsUpwards(each))).map((loop) => `loop: ${loop.join(' -> ')}`),
  ];
}

function runsUpwards({ from, to, isType }) {
  const [fromFolder, toFolder] = [from, to].map((path) => path.split('/')[0]);
  if (fromFolder === toFolder) return fromFolder === 'activities' && heightOf(to) > heightOf(from);
  if (fromFolder in TYPES_ONLY) return !isType || to !== TYPES_ONLY[fromFolder];
  return !FOLDERS[fromFolder].includes(toFolder);
}

/** The files that stand directly in activities/ put the wings together, so they are above them all. */
function heightOf(path) {
  const height = WINGS.indexOf(path.split('/')[1]);
  return height < 0 ? WINGS.length : height;
}

function loopsAmong(imports) {
  const subjectOf = (path) => path.split('/').slice(1, 3).join('/');
  const uses = new Map();
  for (const { from, to } of imports.filter((each) => each.from.startsWith('activities/'))) {
    const [user, used] = [subjectOf(from), subjectOf(to)];
    if (user !== used) uses.set(user, new Set(uses.get(user)).add(used));
  }

  const loops = [];
  const explored = new Set();
  function explore(subject, trail) {
    if (trail.includes(subject)) loops.push([...trail.slice(trail.indexOf(subject)), subject]);
    if (explored.has(subject)) return;
    explored.add(subject);
    for (const used of uses.get(subject) ?? []) explore(used, [...trail, subject]);
  }
  for (const subject of uses.keys()) explore(subject, []);
  return loops;
}
