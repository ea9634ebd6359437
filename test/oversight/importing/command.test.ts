import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { expect, test } from 'vitest';
import { runCommand, scratchFolder } from '../../cli/command.js';
import { createDatabase } from '../../support/site.js';
import { exampleShop } from './example-shop.js';
import { storeInPostgres, storeInSqlite, writeFolder } from './storing.js';

const { old } = exampleShop();
const IMPORT = ['import', 'dujiao-next', 'old'];

function filesIn(folder: string) {
  const paths = readdirSync(folder, { recursive: true }).map((path) => join(folder, path));
  return Object.fromEntries(paths.map((path) => [path, statSync(path).isFile() && readFileSync(path, 'base64')]));
}

test('a shop moves into a data folder that never started, and its own files are only read', async () => {
  const cwd = scratchFolder();
  storeInSqlite(old, join(cwd, 'old'));
  const before = filesIn(join(cwd, 'old'));

  const { code, output } = await runCommand(IMPORT, { cwd });
  expect(output).toMatch(/^Orders\.\.\.$.*^Orders +15 +15$.*alice@example\.com: 3\.30 CNY.*The shop is imported/ms);
  expect(output).not.toContain(old.secretKey);
  expect(code).toBe(0);
  expect(filesIn(join(cwd, 'old'))).toEqual(before);
  expect(await runCommand(['audit'], { cwd })).toMatchObject({ code: 0 });
});

test('a preview, in Chinese and from another database, leaves an empty database empty and makes no key', async () => {
  const [cwd, DATABASE_URL, source] = [scratchFolder(), await createDatabase(), await createDatabase()];
  await storeInPostgres(old, join(cwd, 'old'), source);
  writeFolder(old, join(cwd, 'old'));
  const env = { DATABASE_URL, LANG: 'zh_CN.UTF-8' };

  const lost = await runCommand([...IMPORT, '--preview'], { cwd, env });
  expect(lost).toMatchObject({ code: 1, output: expect.stringMatching(/处没有数据库.*没有导入任何内容/) });

  const preview = await runCommand([...IMPORT, '--preview', '--from-database', source], { cwd, env });
  expect(preview).toMatchObject({ code: 0, output: expect.stringMatching(/^订单 +15 +15$.*没有保存任何内容/ms) });

  const target = new pg.Pool({ connectionString: DATABASE_URL });
  const tables = await target
    .query('select from pg_tables where schemaname = current_schema()')
    .finally(() => target.end());
  expect([tables.rowCount, readdirSync(cwd)]).toEqual([0, ['old']]);
});
