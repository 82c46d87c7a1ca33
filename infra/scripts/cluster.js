// Runs the topology of docker-compose.yml as processes on loopback, until Ctrl-C.
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const net = require('node:net');
const path = require('node:path');
const { parseArgs } = require('node:util');
const { findServerBinary } = require('#log');

const root = path.join(__dirname, '../..');
const LOOPBACK = '127.0.0.1';
const NATS_SERVERS = ['nats-1', 'nats-2', 'nats-3'];
const DATA_NODES = { hot: 'data_hot,data_content', warm: 'data_warm,data_cold', frozen: 'data_frozen' };
const USAGE = 'usage: npm run cluster -- [--data DIR] [--port 9200]';

/** Groups of processes, in the order of their start. */
const groups = [];

/** Ports that are free now. The NATS servers must know each other's before they start. */
async function freePorts(count) {
  const servers = Array.from({ length: count }, () => net.createServer().listen(0, LOOPBACK));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

/** Each process has a group of its own, so that Ctrl-C reaches only this script, which stops them in order. */
function launch(directory, name, command, args) {
  const logFile = path.join(directory, `${name}.log`);
  const child = spawn(command, args, {
    detached: true,
    stdio: ['ignore', 'pipe', fs.openSync(logFile, 'a')],
  });
  const exited = once(child, 'exit');
  const failed = exited.then(() => {
    throw new Error(`${name} has ended: ${fs.readFileSync(logFile, 'utf8').trim().split('\n').at(-1)}`);
  });
  const ready = Promise.race([once(child.stdout, 'data').then(String), failed]);
  ready.catch(() => {});
  console.log(`${name.padEnd(10)} pid ${child.pid}`);
  return { child, exited, ready };
}

async function startNats(directory) {
  const binary = await findServerBinary();
  const ports = await freePorts(3 * NATS_SERVERS.length);
  const [clients, routes, monitors] = [0, 1, 2].map((kind) => ports.filter((_, place) => place % 3 === kind));
  const urlsOf = (some) => some.map((port) => `nats://${LOOPBACK}:${port}`).join();
  const servers = NATS_SERVERS.map((name, at) =>
    launch(directory, name, binary, [
      ...['--config', path.join(root, 'infra/nats/nats.conf'), '--store_dir', path.join(directory, name)],
      ...['--name', name, '--addr', LOOPBACK, '--port', clients[at], '--http_port', monitors[at]],
      ...['--cluster_name', 'annal', '--cluster', urlsOf([routes[at]]), '--routes', urlsOf(routes)],
    ]),
  );
  groups.push(servers);
  return { url: urlsOf(clients), monitor: `http://${LOOPBACK}:${monitors[0]}` };
}

async function start({ data, port }) {
  const directory = path.resolve(data);
  const snapshots = path.join(directory, 'snapshots');
  fs.mkdirSync(snapshots, { recursive: true });
  const nats = await startNats(directory);
  const shared = ['--nats', nats.url, '--path-repo', snapshots, '--set', `nats.monitor_url=${nats.monitor}`];
  const annal = (name, ...args) =>
    launch(directory, name, process.execPath, [
      path.join(root, 'dist/apps/cli/src/main.js'),
      ...args,
      ...shared,
    ]);

  const controller = annal('controller', 'controller');
  const nodes = Object.entries(DATA_NODES).map(([name, roles]) =>
    annal(name, 'data-node', '--name', name, '--roles', roles, '--data', path.join(directory, name)),
  );
  const gateway = annal(
    'gateway',
    'gateway',
    '--port',
    port,
    '--signing-key',
    path.join(directory, 'signing-key.pem'),
  );
  // The controller stops before the nodes, so that they do not hand their shards to each other on the way out.
  groups.push(nodes, [controller], [gateway]);
  const [greeting] = await Promise.all([gateway, controller, ...nodes].map(({ ready }) => ready));
  console.log(`NATS is on ${nats.url}\nData, logs and snapshots are in ${directory}\n${greeting.trim()}`);
}

async function stop() {
  for (const group of groups.reverse()) {
    for (const { child } of group) child.kill('SIGTERM');
    await Promise.all(group.map(({ exited }) => exited));
  }
}

async function main() {
  const options = {
    data: { type: 'string', default: 'data/cluster' },
    port: { type: 'string', default: '9200' },
  };
  const stopRequested = new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, resolve);
  });
  try {
    await Promise.race([start(parseArgs({ options }).values), stopRequested]);
    await stopRequested;
  } catch (error) {
    console.error(`${error.message}\n${USAGE}`);
    process.exitCode = 1;
  }
  await stop();
}

void main();
