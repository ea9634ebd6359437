import { randomUUID } from 'node:crypto';
import { readFile, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { request } from 'undici';
import { z } from 'zod';
import { messageOf } from '../../activities/platform/common/errors.js';
import { fileTooLarge, MAX_FILE_BYTES } from '../../activities/trade/cards/limits.js';
import { FILE_FORMATS } from '../../activities/trade/cards/reader/row-text.js';
import { type ImportReport, importReport, progressReport } from '../../activities/trade/cards/report.js';
import { count, describeReport, STAGES } from './card-import-words.js';

const POLL_MS = 500;
const UNSURE = 'If the cards were stored after all, importing again reports them as duplicates.';

const refusal = z.object({ error_message: z.string() });

interface ImportOptions {
  sku: string;
  url: string;
  token?: string;
  preview?: boolean;
  allowDuplicates?: boolean;
  encoding?: string;
  format?: string;
  column?: string;
  columns?: string;
  linesPerCard?: string;
  separator?: string;
  withHeadings?: boolean;
  allowIncomplete?: boolean;
  headerLine?: string;
  unitCost?: string;
  sheet?: string;
  header: boolean;
  note?: string;
  json?: boolean;
}

export function cardCommands(program: Command): void {
  program
    .command('cards')
    .description('work with the cards of a running site')
    .command('import')
    .description('import a TXT, CSV or XLSX file: all of it, or nothing')
    .argument('<file>')
    .requiredOption('--sku <id>', 'the SKU that sells these cards', parseSkuId)
    .requiredOption('--url <url>', "the site's address, such as http://127.0.0.1:8080", parseSiteUrl)
    .option('--token <token>', "an operator's token (default: ADMIN_TOKEN)")
    .option('--preview', 'show what would be imported, and store nothing')
    .option('--allow-duplicates', 'also import cards that the site or the file already has')
    .option('--encoding <name>', 'such as big5; UTF-8, UTF-16 and GBK are recognised')
    .addOption(
      new Option('--format <format>', "txt takes whole lines (default: by the file's name)").choices(FILE_FORMATS),
    )
    .option('--column <heading or number>', "the cards' column, if it is not headed secret or 卡密")
    .option('--columns <list>', 'columns to join into one card, such as 1,2 or 卡号,卡密')
    .option('--lines-per-card <number or block>', 'lines to join into one card; block joins up to a blank line')
    .option('--separator <text>', 'put between joined columns or lines (default: ----)')
    .option('--with-headings', "put each column's heading before its cell")
    .option('--allow-incomplete', 'let a card lack a joined cell, or a block differ in length')
    .option('--header-line <number>', 'this line is the header, and the cards are below it')
    .option('--sheet <name>', "the workbook's sheet")
    .option('--no-header', 'take every row as a card, even one that reads like a heading')
    .option('--note <text>', 'kept with the batch')
    .option('--unit-cost <amount>', 'what one card cost you, for the figures of profit')
    .option('--json', 'print the report as JSON')
    .action(async (path: string, options: ImportOptions) => {
      const report = await importFile(path, options);
      console.log(options.json ? JSON.stringify(report) : describeReport(report, options.allowDuplicates ?? false));
    });
}

function parseSkuId(text: string): string {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("It must be the SKU's number.");
  return text;
}

function parseSiteUrl(text: string): string {
  if (!/^https?:\/\//i.test(text) || !URL.canParse(text)) {
    throw new InvalidArgumentError('It must start with http:// or https://.');
  }
  return text.replace(/(\/api\/v1\/admin)?\/*$/, '');
}

/** Each option about the import is the API's parameter of the same name. */
function settingsOf({ sku, url, token, json, ...settings }: ImportOptions) {
  const parameterOf = (option: string) => option.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);
  return Object.fromEntries(Object.entries(settings).map(([option, value]) => [parameterOf(option), value]));
}

/** The API's advice names its parameters, and here they are options. */
function inOptions(advice: string): string {
  return advice
    .replace('header=false', '--no-header')
    .replace(/\b(columns?|lines_per_card|header_line|format)=/g, (_all, name) => `--${name.replaceAll('_', '-')} `);
}

async function importFile(path: string, options: ImportOptions): Promise<ImportReport> {
  const token = options.token ?? process.env.ADMIN_TOKEN;
  if (!token) throw new Error("give an operator's token with --token, or in ADMIN_TOKEN");
  if ((await stat(path)).size > MAX_FILE_BYTES) throw fileTooLarge();
  const body = await readFile(path);

  const api = `${options.url}/api/v1/admin`;
  const key = randomUUID();
  const headers = { Authorization: `Bearer ${token}` };
  const query = { ...settingsOf(options), filename: basename(path), progress_key: key };

  const finished = new AbortController();
  console.error(`Sending ${basename(path)} (${count(Math.ceil(body.length / 1024))} KB)`);
  void showProgress(`${api}/card-imports/${key}`, headers, finished.signal);

  const reply = await request(`${api}/skus/${options.sku}/cards/import`, {
    method: 'POST',
    query,
    headers,
    body,
    headersTimeout: 0,
  })
    .catch((error) => {
      throw new Error(`no answer from ${options.url} (${messageOf(error)}). ${UNSURE}`);
    })
    .finally(() => finished.abort());

  const answer = await reply.body.json().catch(() => undefined);
  const report = importReport.safeParse(answer);
  if (report.success) return report.data;

  const refused = refusal.safeParse(answer);
  if (refused.success && reply.statusCode < 500) {
    throw new Error(`${inOptions(refused.data.error_message)}. Nothing was imported.`);
  }
  throw new Error(`${options.url} answered ${reply.statusCode} and no report. ${UNSURE}`);
}

async function showProgress(url: string, headers: Record<string, string>, signal: AbortSignal): Promise<void> {
  let shown = '';
  while (!signal.aborted) {
    try {
      await sleep(POLL_MS, undefined, { signal });
      const { stage, cards_read } = progressReport.parse(await (await request(url, { headers, signal })).body.json());
      const line = STAGES[stage](count(cards_read));
      if (line !== shown) console.error(line);
      shown = line;
    } catch {
      // The import's own request reports whatever is wrong.
    }
  }
}
