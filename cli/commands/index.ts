import type { Command } from 'commander';

type AddCommands = (program: Command) => void;

/** In the order that `--help` lists them. */
const MODULES: [names: string[], load: () => Promise<AddCommands>][] = [
  [['serve', 'api', 'worker'], async () => (await import('./serve.js')).serveCommands],
  [['demo'], async () => (await import('./demo.js')).demoCommand],
  [['sandbox'], async () => (await import('./sandbox.js')).sandboxCommand],
  [['cards'], async () => (await import('./cards.js')).cardCommands],
  [['import'], async () => (await import('./import.js')).importCommand],
  [['operators'], async () => (await import('./operators.js')).operatorCommands],
  [['doctor'], async () => (await import('./doctor.js')).doctorCommand],
  [['audit'], async () => (await import('./audit.js')).auditCommand],
  [['backup', 'restore'], async () => (await import('./backup.js')).backupCommands],
  [['rotate-key'], async () => (await import('./rotate-key.js')).rotateKeyCommand],
];

/** Loading them all takes a second and much memory, so that is done only where the first word names none. */
export function loadCommands(firstWord = ''): Promise<AddCommands[]> {
  const named = MODULES.filter(([names]) => names.includes(firstWord));
  return Promise.all((named.length > 0 ? named : MODULES).map(([, load]) => load()));
}
