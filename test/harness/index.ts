export { runAnnal } from './annal-process';
export { Annal, startAnnal } from './annal';
export { Cluster, startCluster } from './cluster';
export { eventually } from './eventually';
export { HttpClient, ndjson } from './http-client';
export type { HttpResponse } from './http-client';
export { startEmbeddedNats, startNats } from './nats-server';
export { removeDirectory, scratchDirectory } from './scratch';
export { Producer, producerUrlOf } from './producer';
