import type { Command } from 'commander';
import { runAudit } from '../../activities/oversight/audit/audit.js';
import { subjects } from '../../activities/subjects.js';
import { withDatabase } from '../reach.js';

export function auditCommand(program: Command): void {
  program
    .command('audit')
    .description('check the books, and exit with 1 on a breach; the site may be running')
    .option('--json', 'print the results as JSON')
    .action(async ({ json }: { json?: boolean }) => {
      const results = await withDatabase(({ db }) => runAudit(db, subjects));
      const broken = results.filter(({ breaches }) => breaches.length > 0).length;
      if (broken > 0) process.exitCode = 1;
      if (json) return console.log(JSON.stringify(results));

      for (const { rule, breaches } of results) {
        console.log(`${breaches.length === 0 ? 'ok    ' : 'BREACH'}  ${rule}`);
        for (const breach of breaches) console.log(`          ${breach}`);
      }
      console.log(broken === 0 ? '\nThe books are in order.' : `\nRules broken: ${broken} of ${results.length}.`);
    });
}
