#!/usr/bin/env node
import { Command } from 'commander';
import { isAnnalError } from '#errors';
import { replayCommand, verifyCommand } from './commands/audit';
import { keysCommand } from './commands/keys';
import {
  controllerCommand,
  dataNodeCommand,
  demoCommand,
  gatewayCommand,
  serveCommand,
} from './commands/services';
import { exportCommand, importCommand } from './commands/transfer';
import { packageVersion } from './package-version';

// Commands only declare their flags here and load their code when they run, which keeps `--help` instant.
const COMMANDS = [
  serveCommand,
  demoCommand,
  gatewayCommand,
  controllerCommand,
  dataNodeCommand,
  importCommand,
  exportCommand,
  replayCommand,
  verifyCommand,
  keysCommand,
];

const program = new Command('annal')
  .description('A search engine that keeps every version of every document')
  .version(packageVersion())
  .showHelpAfterError('Add --help to see the flags and an example.')
  .addHelpText('after', '\nExample:\n  annal serve --data ./data');
for (const command of COMMANDS) program.addCommand(command().copyInheritedSettings(program));

program.parseAsync().catch((error: unknown) => {
  console.error(isAnnalError(error) ? `annal: ${error.message}` : error);
  process.exit(1);
});
