#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, CommanderError } from 'commander';
import { Failure, summarise } from '../common/failure';
import { addAudit } from './commands/audit';
import { addCheck } from './commands/check';
import { addDemo } from './commands/demo';
import { addDoctor } from './commands/doctor';
import { addErase } from './commands/erase';
import { addImport } from './commands/import';
import { addInit } from './commands/init';
import { addMessages } from './commands/messages';
import { addRecover } from './commands/recover';
import { addRekey } from './commands/rekey';
import { addSandbox } from './commands/sandbox';
import { addServe } from './commands/serve';
import { addTranslate } from './commands/translate';

const EXIT = { success: 0, failure: 1, usage: 2 };

/** Each of these only declares its command. What it needs to run is imported when it runs. */
const COMMANDS = [
  addInit,
  addDoctor,
  addServe,
  addSandbox,
  addDemo,
  addTranslate,
  addCheck,
  addImport,
  addMessages,
  addAudit,
  addErase,
  addRekey,
  addRecover,
];

/** These make a set-up of their own. */
const WITHOUT_SETTINGS = ['init', 'demo'];
/** These report unknown variables in a form of their own. */
const REPORTING = ['serve', 'doctor'];

async function readEnvironment(program: Command, command: Command): Promise<void> {
  if (WITHOUT_SETTINGS.includes(command.name())) return;
  const { applySettingsFile, unknownSettings } = await import('./environment.js');
  const { describeMistake } = await import('../config/config-error.js');
  const file = program.opts<{ config?: string }>().config ?? process.env.BRIDGE_CONFIG?.trim();
  if (file) applySettingsFile(file);
  if (!REPORTING.includes(command.name()))
    for (const unknown of unknownSettings()) console.error(describeMistake(unknown));
}

function createProgram(): Command {
  const manifest = readFileSync(join(__dirname, '../../package.json'), 'utf8');
  const { version, description } = JSON.parse(manifest) as { version: string; description: string };
  const program = new Command('emdis-bridge').description(description).version(version);
  program.showHelpAfterError('Add --help to see the usage.').exitOverride();
  program.option('--config <file>', 'the settings file, of NAME=value lines (default: BRIDGE_CONFIG)');
  program.configureHelp({ showGlobalOptions: true }).hook('preAction', readEnvironment);
  for (const add of COMMANDS) add(program);
  return program;
}

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.success : EXIT.usage;
  const { cause } = summarise(error);
  console.error(error instanceof Failure ? cause : `emdis-bridge stopped on an unexpected error: ${cause}`);
  return EXIT.failure;
}

createProgram()
  .parseAsync()
  .catch((error: unknown) => (process.exitCode = report(error)));
