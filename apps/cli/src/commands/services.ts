import { type Command, InvalidArgumentError, type Option } from 'commander';
import { DATA_TIERS } from '#settings';
import type { DemoFlags } from '../demo/run-demo';
import type {
  DataNodeFlags,
  GatewayFlags,
  ServeFlags,
  SeparateServiceFlags,
} from '../services/service-flags';
import { assignments, command, commaList, flag, wholeNumber } from './flags';

const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'];

const loadServices = () => import('../services/compositions.js');

function nodeName(text: string): string {
  if (/^[\w-]+(\.[\w-]+)*$/.test(text)) return text;
  throw new InvalidArgumentError('Use letters, digits, "-" and "_", with single dots between them.');
}

function roleList(text: string, earlier?: string[]): string[] {
  const known = ['data', ...DATA_TIERS];
  const roles = commaList(text, earlier);
  if (roles.length > 0 && roles.every((role) => known.includes(role))) return roles;
  throw new InvalidArgumentError(`The roles are ${known.join(', ')}.`);
}

export const natsSecurityFlags = (): Option[] => [
  flag('--nats-ca <file>', "the authority that signed the NATS server's certificate; implies TLS"),
  flag('--nats-cert <file>', 'a client certificate for NATS'),
  flag('--nats-key <file>', 'its private key'),
  flag('--nats-creds <file>', 'a NATS .creds file; a password or token goes in the URL'),
];

const serviceFlags = (): Option[] => [
  ...natsSecurityFlags(),
  flag('--path-repo <dir>', 'a directory in which snapshot repositories may lie; repeatable').argParser(
    commaList,
  ),
  flag('--set <name=value>', 'a node setting; repeatable').argParser(assignments),
  flag('--settings-file <file>', 'node settings as name=value lines; the place for credentials'),
  flag('--log-level <level>', 'the least that is logged to standard error')
    .choices(LOG_LEVELS)
    .default('info'),
];

const portFlag = (): Option =>
  flag('--port <port>', 'the HTTP port; 0 takes any free one').argParser(wholeNumber(0, 65535)).default(9200);

const httpFlags = (): Option[] => [
  portFlag(),
  flag('--host <address>', 'the address to listen on').default('127.0.0.1'),
  flag('--signing-key <file>', 'the key that signs checkpoints, made if missing; all gateways need the same'),
  flag('--insecure', 'allow a --host that other machines can reach, though there are no API keys'),
  flag('--tls-cert <file>', 'a PEM certificate chain, to serve HTTPS'),
  flag('--tls-key <file>', 'its private key'),
];

const requiredNats = (): Option =>
  flag('--nats <url>', 'the NATS server; commas part the servers of a cluster').makeOptionMandatory();

export function serveCommand(): Command {
  return command('serve', 'run everything in one process', 'annal serve --data ./data --port 9200', [
    flag('--data <dir>', 'where the log, indices and keys are kept').default('./data'),
    ...httpFlags(),
    flag('--nats <url>', 'a NATS server to use in place of the embedded one'),
    flag('--nats-port <port>', 'open the embedded NATS server to producers, on --host')
      .argParser(wholeNumber(0, 65535))
      .conflicts('nats'),
    ...serviceFlags(),
  ]).action(async (flags: ServeFlags) => (await loadServices()).serve(flags));
}

export function demoCommand(): Command {
  const description = 'serve a sample that already has a history, and keep nothing';
  return command('demo', description, 'annal demo --port 9200', [portFlag()]).action(
    async (flags: DemoFlags) => (await import('../demo/run-demo.js')).runDemo(flags),
  );
}

export function gatewayCommand(): Command {
  const example = 'annal gateway --nats nats://127.0.0.1:4222 --port 9200';
  return command('gateway', 'run the REST API alone', example, [
    requiredNats(),
    ...httpFlags(),
    ...serviceFlags(),
  ]).action(async (flags: GatewayFlags) => (await loadServices()).gateway(flags));
}

export function controllerCommand(): Command {
  const example = 'annal controller --nats nats://127.0.0.1:4222';
  return command('controller', 'run the service that keeps the metadata and places shards', example, [
    requiredNats(),
    ...serviceFlags(),
  ]).action(async (flags: SeparateServiceFlags) => (await loadServices()).controller(flags));
}

export function dataNodeCommand(): Command {
  const example = 'annal data-node --nats nats://127.0.0.1:4222 --name hot-1 --data ./hot-1';
  return command('data-node', 'run a node that holds shards', example, [
    requiredNats(),
    flag('--name <name>', 'unique in the cluster').argParser(nodeName).makeOptionMandatory(),
    flag('--data <dir>', 'where the index files are kept').makeOptionMandatory(),
    flag('--roles <roles>', 'tiers, such as data_hot,data_content (default: data, for all)').argParser(
      roleList,
    ),
    ...serviceFlags(),
  ]).action(async (flags: DataNodeFlags) => (await loadServices()).dataNode(flags));
}
