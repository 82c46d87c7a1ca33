import type { TestCluster } from './test-cluster';

/** Does its harm, and gives the function that undoes it. */
export type Fault = (cluster: TestCluster, index: string) => Promise<() => Promise<void> | void>;

type Victim = (cluster: TestCluster, index: string) => Promise<string> | string;

const primary: Victim = async (cluster, index) => (await cluster.nodesOf(index))[0];
const replica: Victim = async (cluster, index) => (await cluster.nodesOf(index))[1];
const leader: Victim = (cluster) => cluster.leadingController();
const logLeader: Victim = (cluster, index) => cluster.logLeaderOf(index);

const kill =
  (victim: Victim): Fault =>
  async (cluster, index) => {
    const name = await victim(cluster, index);
    await cluster.end(name, 'SIGKILL');
    return () => cluster.start(name);
  };

const pause =
  (
    victim: Victim,
    hostOf: (cluster: TestCluster) => Pick<TestCluster, 'signal'> = (cluster) => cluster,
  ): Fault =>
  async (cluster, index) => {
    const name = await victim(cluster, index);
    hostOf(cluster).signal(name, 'SIGSTOP');
    return () => hostOf(cluster).signal(name, 'SIGCONT');
  };

const cutOff =
  (victim: Victim): Fault =>
  async (cluster, index) =>
    cluster.nats.isolate(await victim(cluster, index));

const killLogLeader: Fault = async (cluster, index) => {
  const name = await logLeader(cluster, index);
  await cluster.nats.end(name, 'SIGKILL');
  return () => cluster.nats.start(name);
};

/** The primary cannot be replaced until the other controller has taken over. */
const withPrimaryKilled =
  (fault: Fault): Fault =>
  async (cluster, index) => {
    const name = await primary(cluster, index);
    const undo = await fault(cluster, index);
    await cluster.end(name, 'SIGKILL');
    return async () => void (await Promise.all([undo(), cluster.start(name)]));
  };

export const NODE_FAULTS: Record<string, Fault> = {
  'kill the primary': kill(primary),
  'pause the primary': pause(primary),
  'cut the primary off': cutOff(primary),
  'pause a replica': pause(replica),
};

export const CONTROLLER_FAULTS: Record<string, Fault> = {
  'kill the leading controller and the primary': withPrimaryKilled(kill(leader)),
  'pause the leading controller and kill the primary': withPrimaryKilled(pause(leader)),
  'cut the leading controller off and kill the primary': withPrimaryKilled(cutOff(leader)),
};

export const NATS_FAULTS: Record<string, Fault> = {
  'kill the NATS server that leads the log': killLogLeader,
  'pause the NATS server that leads the log': pause(logLeader, (cluster) => cluster.nats),
  'cut the NATS server that leads the log off from the others': cutOff(logLeader),
};
