import { randomBytes } from 'node:crypto';
import { existsSync, mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import { type ImportReport, importShop } from '../../activities/oversight/importing/import-shop.js';
import { OldShop } from '../../activities/oversight/importing/source/old-shop.js';
import { messageOf, Refusal } from '../../activities/platform/common/errors.js';
import type { Language } from '../../activities/platform/common/language.js';
import { createSite, type Site } from '../../activities/platform/site.js';
import { subjects } from '../../activities/subjects.js';
import { readConfig } from '../config.js';
import { findKey } from '../key-file.js';
import { type Lifetime, runOnce } from '../lifetime.js';
import { fetchKeyCheck, quietLog } from '../reach.js';
import { temporalConfig, visitDatabase } from '../servers.js';
import { describeImport, progressPrinter, WORDS } from './import-words.js';

interface Options {
  fromDatabase?: string;
  preview?: boolean;
  language?: Language;
  json?: boolean;
}

export function importCommand(program: Command): void {
  program
    .command('import')
    .description('move a shop in from other software')
    .command('dujiao-next')
    .description('fill an empty site from a stopped Dujiao-Next shop: all of it, or nothing')
    .argument('<folder>', "holds the shop's config.yml and uploads; it is only read")
    .option('--from-database <url>', "a PostgreSQL URL or a SQLite file, in place of the config's")
    .option('--preview', 'print the report, and store nothing')
    .option('--lang, --language <en|zh>', "of the report (default: the terminal's)", parseLanguage)
    .option('--json', 'print the report as JSON, in both languages')
    .action(async (folder: string, options: Options) => {
      const language = options.language ?? terminalLanguage();
      const report = await moveShop(folder, options, language).catch((cause) => {
        // Anything else, such as a connection lost during the commit, leaves the outcome open.
        const message =
          cause instanceof Refusal ? `${cause.wording[language]} ${WORDS[language].untouched}` : messageOf(cause);
        throw new Error(message, { cause });
      });
      console.log(options.json ? JSON.stringify(report) : describeImport(report, language));
    });
}

function parseLanguage(text: string): Language {
  const language = (['en', 'zh'] as const).find((each) => text.toLowerCase().startsWith(each));
  if (!language) throw new InvalidArgumentError('It must be en or zh.');
  return language;
}

function terminalLanguage(): Language {
  const { LC_ALL, LC_MESSAGES, LANG } = process.env;
  return (LC_ALL || LC_MESSAGES || LANG || Intl.DateTimeFormat().resolvedOptions().locale).startsWith('zh')
    ? 'zh'
    : 'en';
}

function moveShop(
  folder: string,
  { fromDatabase, preview = false }: Options,
  language: Language,
): Promise<ImportReport> {
  return runOnce(async (lifetime) => {
    const shop = lifetime.add(await OldShop.open({ folder, database: fromDatabase, env: process.env }));
    const site = lifetime.add(await reachSite(lifetime, preview));
    return importShop(site, subjects, shop, { preview, onProgress: progressPrinter(language) });
  });
}

/** A preview of a site that never started makes neither its data folder nor its key. */
async function reachSite(lifetime: Lifetime, isPreview: boolean): Promise<Site> {
  const given = readConfig(process.env);
  if (isPreview && !given.databaseUrl && !existsSync(join(given.dataDir, 'postgres'))) {
    const scratch = mkdtempSync(join(tmpdir(), 'waystation-preview-'));
    lifetime.add({ close: () => rm(scratch, { recursive: true, force: true }) });
    given.dataDir = scratch;
  }

  const databaseUrl = await visitDatabase(given, lifetime, true);
  const check = await fetchKeyCheck(databaseUrl);
  const encryptionKey = isPreview && !check ? randomBytes(32) : findKey(given, check).bytes;

  // Trouble ends the command with its own message. A warning would be only about connections closing at the end.
  const log = quietLog().child({}, { level: 'error' });
  return createSite({ ...given, databaseUrl, temporal: temporalConfig(given), encryptionKey }, { log });
}
