import { text } from 'node:stream/consumers';
import { type Command, Option } from 'commander';
import {
  createOperator,
  findOperator,
  givenUsername,
  hasOwner,
  newOperator,
  passwordReset,
  resetOperatorPassword,
} from '../../activities/people/operators/accounts.js';
import { audited } from '../../activities/people/operators/audit-log.js';
import { ROLES, type Role } from '../../activities/people/operators/tables.js';
import { generatePassword } from '../../activities/platform/access/passwords.js';
import { parseOrRefuse } from '../../activities/platform/common/errors.js';
import { withSite } from '../reach.js';

interface Options {
  role?: Role;
  passwordStdin?: boolean;
  removeTotp?: boolean;
}

const FROM_TERMINAL = { by: { id: null, username: 'command line', via: 'cli' }, address: null } as const;

// A password given as an argument would show in the process list and the shell's history.
const PASSWORD_STDIN = ['--password-stdin', 'read the password from standard input, and do not generate one'] as const;

export function operatorCommands(program: Command): void {
  const operators = program.command('operators').description("manage operators' accounts; the site may be running");

  operators
    .command('create <username>')
    .description('add an operator, and print their password')
    .addOption(new Option('--role <role>', '(default: owner while there is none, then operator)').choices(ROLES))
    .option(...PASSWORD_STDIN)
    .action(create);

  operators
    .command('reset-password <username>')
    .description('print a new password for an operator, and revoke their sign-ins and tokens')
    .option('--remove-totp', 'also stop asking for the code of an authenticator')
    .option(...PASSWORD_STDIN)
    .action(resetPassword);
}

async function create(username: string, options: Options): Promise<void> {
  const password = await choosePassword(options);

  await withSite(async (site) => {
    const role = options.role ?? ((await hasOwner(site.db)) ? 'operator' : 'owner');
    const fields = parseOrRefuse(newOperator, { username, password, role });
    const entry = { ...FROM_TERMINAL, action: 'POST /operators', path: '/operators', details: fields };
    await audited(site, entry, () => createOperator(site, fields));

    console.log(`Created ${fields.username}, with the role ${role}.`);
    if (!options.passwordStdin) console.log(`Password: ${password}`);
  });
}

async function resetPassword(username: string, options: Options): Promise<void> {
  const reset = parseOrRefuse(passwordReset, {
    password: await choosePassword(options),
    remove_totp: options.removeTotp,
  });

  await withSite(async (site) => {
    const operator = await findOperator(site.db, parseOrRefuse(givenUsername, username));
    if (!operator) throw new Error(`there is no operator called ${username}`);

    const path = `/operators/${operator.id}/password`;
    const entry = { ...FROM_TERMINAL, action: 'POST /operators/:id/password', path, details: reset };
    await audited(site, entry, () => resetOperatorPassword(site, operator.id, reset));

    console.log(`Reset the password of ${operator.username}, and revoked their sign-ins and tokens.`);
    if (!options.passwordStdin) console.log(`Password: ${reset.password}`);
    if (operator.totp_enabled && !reset.remove_totp) console.log('A code is still asked for. --remove-totp ends that.');
    if (operator.status === 'disabled') console.log('The account stays disabled until an owner enables it.');
  });
}

async function choosePassword({ passwordStdin }: Options): Promise<string> {
  return passwordStdin ? (await text(process.stdin)).replace(/\r?\n$/, '') : generatePassword();
}
