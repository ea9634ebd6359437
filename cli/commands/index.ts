import { auditCommand } from './audit.js';
import { backupCommands } from './backup.js';
import { cardCommands } from './cards.js';
import { demoCommand } from './demo.js';
import { doctorCommand } from './doctor.js';
import { importCommand } from './import.js';
import { operatorCommands } from './operators.js';
import { rotateKeyCommand } from './rotate-key.js';
import { sandboxCommand } from './sandbox.js';
import { serveCommands } from './serve.js';

/** In the order that `--help` lists them. */
export const commands = [
  serveCommands,
  demoCommand,
  sandboxCommand,
  cardCommands,
  importCommand,
  operatorCommands,
  doctorCommand,
  auditCommand,
  backupCommands,
  rotateKeyCommand,
];
