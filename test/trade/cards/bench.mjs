// Times card imports through the real command, each into a new API process, so that the peak memory is that import's.
// Linux only. Usage: node cli/launch.mjs --script test/trade/cards/bench.mjs [FORMAT:COUNT ...]
import { execFile, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { freePort } from '../../../dist/cli/embedded/ports.js';
import { workbookOf } from './workbook.mjs';

const MAIN = fileURLToPath(new URL('../../../dist/cli/main.js', import.meta.url));
const DEFAULT_CASES = [
  'txt:100000',
  'csv:100000',
  'xlsx:100000',
  'txt:1000000',
  'csv:1000000',
  'xlsx:1000000',
  'txt:1100000',
];

const folder = mkdtempSync(join(tmpdir(), 'waystation-cards-'));
const env = {
  PATH: process.env.PATH,
  HOME: process.env.HOME,
  DATA_DIR: folder,
  ADMIN_TOKEN: randomBytes(16).toString('hex'),
};

async function start(command) {
  const port = await freePort();
  const child = spawn(process.execPath, [MAIN, command, '--port', port], { env, cwd: folder, stdio: 'ignore' });
  const ended = once(child, 'close');
  const url = `http://127.0.0.1:${port}`;
  const admin = (path, body) =>
    fetch(`${url}/api/v1/admin${path}`, {
      method: body ? 'POST' : 'GET',
      headers: { Authorization: `Bearer ${env.ADMIN_TOKEN}` },
      body: JSON.stringify(body),
    }).then((reply) => reply.json());

  while (!(await admin('/site').catch(() => undefined))?.currency) {
    if (child.exitCode !== null) throw new Error(`waystation ${command} did not start`);
    await sleep(200);
  }
  return { url, admin, pid: child.pid, stop: () => child.kill() && ended };
}

function fileOf(format, count) {
  const cards = Array.from({ length: count }, () => randomBytes(12).toString('hex'));
  if (format === 'txt') return cards.join('\r\n');
  const rows = [['no', 'secret'], ...cards.map((card, index) => [index + 1, card])];
  return format === 'csv' ? rows.join('\r\n') : workbookOf({ Cards: rows });
}

/** Seconds used by a process and its children, running or ended. */
function cpuOf(pid) {
  const ticks = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11, 15);
  const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g) ?? [];
  return [...ticks.map((each) => each / 100), ...children.map(cpuOf)].reduce((sum, each) => sum + each);
}

function databaseCpu() {
  const postmaster = Number.parseInt(readFileSync(join(folder, 'postgres/data/postmaster.pid'), 'utf8'), 10);
  try {
    return cpuOf(postmaster);
  } catch (error) {
    // A connection's process ended during the count.
    if (!existsSync(`/proc/${postmaster}/task/${postmaster}/children`)) throw error;
    return databaseCpu();
  }
}

function usageOf(pid) {
  const peakKb = /VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1];
  return { cpu: cpuOf(pid), databaseCpu: databaseCpu(), peakMb: Math.round(peakKb / 1024) };
}

async function measure(name) {
  const [format, count] = name.split(':');
  const path = join(folder, `cards.${format}`);
  writeFileSync(path, fileOf(format, Number(count)));

  const api = await start('api');
  try {
    const product = await api.admin('/products', {
      title: { en: name },
      fulfillment_type: 'auto',
      skus: [{ price: '1' }],
    });
    const args = [MAIN, 'cards', 'import', path, '--sku', product.skus[0].id, '--url', api.url, '--json'];
    const [before, began] = [usageOf(api.pid), performance.now()];

    let outcome;
    promisify(execFile)(process.execPath, args, { env, cwd: folder }).then(
      ({ stdout }) => (outcome = JSON.parse(stdout).imported),
      ({ stderr }) => (outcome = stderr.trim().split('\n').at(-1).slice(0, 60)),
    );

    let slowest = 0;
    while (outcome === undefined) {
      const asked = performance.now();
      await api.admin('/site');
      slowest = Math.max(slowest, performance.now() - asked);
      await sleep(50);
    }

    const after = usageOf(api.pid);
    return {
      name,
      outcome,
      seconds: Number(((performance.now() - began) / 1000).toFixed(1)),
      'API CPU s': Number((after.cpu - before.cpu).toFixed(1)),
      'database CPU s': Number((after.databaseCpu - before.databaseCpu).toFixed(1)),
      'API peak MB': after.peakMb,
      'slowest other request ms': Math.round(slowest),
      load: Number(loadavg()[0].toFixed(1)),
    };
  } finally {
    await api.stop();
  }
}

const servers = await start('serve');
try {
  const results = [];
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : DEFAULT_CASES) results.push(await measure(name));
  console.table(results);
} finally {
  await servers.stop();
  rmSync(folder, { recursive: true, force: true });
}
