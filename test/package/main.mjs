// Installs Waystation into an empty folder as a user would, and runs `demo`, `serve` and the client from there.
// The demo runs again on the Dockerfile's Node.
// By default from `npm pack`; with --git, from this repository's last commit. It needs the npm registry.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { programOf, ROOT } from '../../cli/launch/tools.mjs';
import { freePort } from '../../dist/cli/embedded/ports.js';
import { pollUntil } from '../../dist/cli/embedded/processes.js';

const scratch = mkdtempSync(join(tmpdir(), 'waystation-package-'));
const shop = join(scratch, 'shop');
const env = { PATH: process.env.PATH, HOME: process.env.HOME, TEMPORAL_CLI_PATH: process.env.TEMPORAL_CLI_PATH };

const npm = (cwd, ...args) => execFileSync('npm', [...args, '--loglevel=error'], { cwd, stdio: 'inherit' });
const node = (args, settings = {}) =>
  execFileSync(process.execPath, args, { cwd: shop, env: { ...env, ...settings }, encoding: 'utf8' });

function packageSource() {
  if (process.argv.includes('--git')) {
    const commit = execFileSync('git', ['rev-parse', 'HEAD'], { cwd: ROOT, encoding: 'utf8' }).trim();
    return `git+${pathToFileURL(ROOT).href}#${commit}`;
  }
  npm(ROOT, 'pack', '--pack-destination', scratch);
  return join(
    scratch,
    readdirSync(scratch).find((name) => name.endsWith('.tgz')),
  );
}

/** The folder of the Node that the Dockerfile runs on, from npm's package of its binary. */
function installImageNode() {
  const [, major] = readFileSync(join(ROOT, 'Dockerfile'), 'utf8').match(/^FROM node:(\d+)/m);
  const name = `node-${process.platform === 'darwin' && process.arch === 'arm64' ? 'bin-darwin' : process.platform}-${process.arch}`;
  const folder = join(scratch, 'node');
  mkdirSync(folder);
  npm(folder, 'install', '--prefix', folder, '--no-audit', '--no-fund', `${name}@${major}`);

  const bin = join(folder, 'node_modules', name, 'bin');
  const version = execFileSync(join(bin, 'node'), ['--version'], { encoding: 'utf8' }).trim();
  assert.ok(version.startsWith(`v${major}.`), version);
  console.log(`From here on, Node ${version}`);
  return bin;
}

async function checkCommand(args, readyText, whileRunning = () => {}) {
  const port = await freePort();
  const child = spawn(join(shop, 'node_modules/.bin/waystation'), [...args, '--port', port], { cwd: shop, env });
  const ended = once(child, 'close');
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));

  try {
    await pollUntil(() => child.exitCode !== null || output.includes(readyText), 300_000);
    assert.ok(output.includes(readyText), `waystation ${args[0]} did not get ready:\n${output}`);
    const site = `http://127.0.0.1:${port}`;
    await get(`${site}/readyz`, /json/);
    for (const path of ['/', '/admin/']) await checkPage(site + path);
    whileRunning();
  } finally {
    child.kill('SIGINT');
    await ended;
  }
  assert.equal(child.exitCode, 0, output);
  console.log(`ok  waystation ${args[0]}, with the pages`);
}

async function get(url, contentType) {
  const reply = await fetch(url);
  assert.equal(reply.status, 200, `GET ${url}`);
  assert.match(reply.headers.get('content-type'), contentType, `GET ${url}`);
  return reply.text();
}

/** A page is blank without its scripts, and a missing one may be answered with the page itself. */
async function checkPage(url) {
  const assets = [...(await get(url, /html/)).matchAll(/(?:src|href)="([^"]+\.(js|css))"/g)];
  assert.ok(
    assets.some(([, , kind]) => kind === 'js'),
    `${url} names no script`,
  );
  for (const [, path, kind] of assets) await get(new URL(path, url), kind === 'js' ? /javascript/ : /css/);
}

function buyAsTheManualSays() {
  const [, example] = readFileSync(join(shop, 'node_modules/waystation/docs/integrating/client.md'), 'utf8').match(
    /```js\n(.*?)```/s,
  );
  const site = JSON.parse(readFileSync(join(shop, 'info.json'), 'utf8')).sites.at(-1);
  const settings = { SHOP_URL: site.url, API_KEY: site.api_key, API_SECRET: site.api_secret, SKU_ID: site.auto_sku_id };

  const printed = node(['--input-type=module', '--eval', example], settings);
  assert.match(printed, /^completed \d+\.\d\d (?!undefined)\S+/);
  console.log("ok  the manual's example buys a card");
}

function checkClientAlone() {
  for (const name of ['pg', 'kysely', '@temporalio']) rmSync(join(shop, 'node_modules', name), { recursive: true });
  cpSync(new URL('consumer.mts', import.meta.url), join(shop, 'consumer.mts'));

  const nodeTypes = ['--types', 'node', '--typeRoots', join(ROOT, 'node_modules/@types')];
  node([programOf('typescript', 'tsc'), '--strict', '--module', 'nodenext', ...nodeTypes, 'consumer.mts']);
  node(['consumer.mjs']);
  console.log('ok  the client has types, and loads without pg and Temporal');
}

try {
  mkdirSync(shop);
  writeFileSync(join(shop, 'package.json'), '{ "private": true }');
  npm(shop, 'install', '--no-audit', '--no-fund', '--prefer-offline', packageSource());
  await checkCommand(['demo', '--info', 'info.json'], 'Ready.', buyAsTheManualSays);
  await checkCommand(['serve'], 'Waystation is running');

  // The command's first line finds Node on the PATH.
  env.PATH = installImageNode() + delimiter + env.PATH;
  await checkCommand(['demo', '--data-dir', 'image', '--info', 'info.json'], 'Ready.', buyAsTheManualSays);
  checkClientAlone();
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
