import type { Command, Option } from 'commander';
import type { KeyPlace } from '../keys/key-log';
import type { CreateFlags } from '../keys/run-keys';
import { command, commaList, flag } from './flags';
import { natsSecurityFlags } from './services';

const RIGHTS = {
  read: 'search and get current documents, and see mappings and settings',
  history: 'read, and also old versions, past times and the change feed',
  write: 'add, change and delete documents',
  manage: "create, configure and delete indices; on '*', run the cluster",
  audit: 'read and verify the audit trail',
  all: 'all five rights',
};

const loadKeys = () => import('../keys/run-keys.js');

const placeFlags = (): Option[] => [
  flag('--data <dir>', 'the data directory of annal serve, running or not').default('./data'),
  flag('--nats <url>', 'the NATS server, where it is not the embedded one'),
  ...natsSecurityFlags(),
];

function createCommand(): Command {
  const rightFlags = Object.entries(RIGHTS).map(([right, meaning]) =>
    flag(`--${right} <patterns>`, meaning).argParser(commaList),
  );
  const example = "annal keys create shop --read 'orders*,products' --write 'orders*'";
  return command('create', 'make a key and print it, once', example, [...rightFlags, ...placeFlags()])
    .argument('<name>', 'what its writes are recorded under')
    .action(async (name: string, flags: CreateFlags) => (await loadKeys()).createKey(name, flags));
}

function listCommand(): Command {
  return command('list', 'show the names and rights of the keys', 'annal keys list', placeFlags()).action(
    async (flags: KeyPlace) => (await loadKeys()).listKeys(flags),
  );
}

function revokeCommand(): Command {
  return command('revoke', 'end a key, at once', 'annal keys revoke shop', placeFlags())
    .argument('<name>', 'as annal keys list shows it')
    .action(async (name: string, flags: KeyPlace) => (await loadKeys()).revokeKey(name, flags));
}

export function keysCommand(): Command {
  const description = 'create, list and revoke API keys; from the first, every request needs one';
  return command('keys', description, "annal keys create admin --all '*'", [])
    .addCommand(createCommand())
    .addCommand(listCommand())
    .addCommand(revokeCommand());
}
