import type { Command } from 'commander';
import type { ReplayFlags } from '../audit/run-replay';
import type { VerifyFlags } from '../audit/run-verify';
import { command, commaList, flag } from './flags';
import { serverFlags } from './transfer';

export function replayCommand(): Command {
  const description = "write an index's audit trail to standard output, or build a new index from it";
  return command('replay', description, 'annal replay --index tickets > trail.ndjson', [
    flag('--index <index>', 'an index, or an alias of one').makeOptionMandatory(),
    flag('--from <time>', 'only events from a date, epoch milliseconds or date math on'),
    flag('--to <time>', 'only events up to this time'),
    flag('--id <id>', "only one document's events"),
    flag('--follow', 'go on with each new event').conflicts('to'),
    flag('--into <index>', 'build this index with all the history up to --to').conflicts([
      'from',
      'id',
      'follow',
    ]),
    ...serverFlags(),
  ]).action(async (flags: ReplayFlags) => (await import('../audit/run-replay.js')).runReplay(flags));
}

export function verifyCommand(): Command {
  const description = 'check that a trail, or an index on a server, was not rewritten';
  return command('verify', description, 'annal verify trail.ndjson --checkpoint january.json', [
    flag('--index <index>', 'check this index on the server, in place of a file'),
    flag(
      '--checkpoint <file>',
      'an earlier checkpoint, or an earlier trail, that the history must begin with',
    ),
    flag('--public-key <key>', "a key to trust; repeatable (default: the earlier checkpoint's)").argParser(
      commaList,
    ),
    ...serverFlags(),
  ])
    .argument('[file]', 'a trail from annal replay, or - for standard input; it needs no server')
    .action(async (file: string | undefined, flags: VerifyFlags, declared: Command) => {
      // A file on the command line wins over ANNAL_INDEX, as a flag would.
      const index =
        file !== undefined && declared.getOptionValueSource('index') === 'env' ? undefined : flags.index;
      const { runVerify } = await import('../audit/run-verify.js');
      process.exitCode = await runVerify(file, { ...flags, index });
    });
}
