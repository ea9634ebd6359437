import { createHash } from 'node:crypto';
import { readdir, readFile, rename, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

// Tests run this file from its source, and everything else from dist/.
const DIST = fileURLToPath(new URL(import.meta.url.endsWith('.ts') ? '../dist' : '..', import.meta.url));
const WORKFLOWS = join(DIST, 'workflows');
const PREBUILT = join(DIST, 'workflow-bundle.txt');

/**
 * These and our workflows are evaluated once for a worker rather than once for each workflow. So none may keep a
 * workflow's state at its top level.
 */
const SHARED_MODULES = ['@temporalio/common', '@temporalio/workflow'];

/**
 * The workflows, as a Temporal worker loads them. The build calls this first, so that a start does not run webpack.
 * A bundle holds part of the SDK, so one that was made with another version is made again.
 */
export async function loadWorkflowBundle(): Promise<{ code: string }> {
  const heading = `${await fingerprint()}\n`;
  const prebuilt = await readFile(PREBUILT, 'utf8').catch(() => '');
  if (prebuilt.startsWith(heading)) return { code: prebuilt.slice(heading.length) };

  const { bundleWorkflowCode, DefaultLogger } = await import('@temporalio/worker');
  const workflowsPath = join(WORKFLOWS, 'index.js');
  const { code } = await bundleWorkflowCode({
    workflowsPath,
    preloadModules: [...SHARED_MODULES, workflowsPath, join(WORKFLOWS, 'support/stack-traces.js')],
    logger: new DefaultLogger('ERROR'),
  });
  const draft = `${PREBUILT}.${process.pid}`;
  // A read-only installation works all the same, and bundles at each start.
  await writeFile(draft, heading + code)
    .then(() => rename(draft, PREBUILT))
    .catch(() => {});
  return { code };
}

async function fingerprint(): Promise<string> {
  const { version } = createRequire(import.meta.url)('@temporalio/worker/package.json');
  const hash = createHash('sha256')
    .update(version)
    .update([...SHARED_MODULES, 'workflows'].join());
  const files = (await readdir(WORKFLOWS, { recursive: true })).filter((name) => name.endsWith('.js'));
  for (const name of files.sort()) hash.update(name).update(await readFile(join(WORKFLOWS, name)));
  return hash.digest('hex');
}
