export { BulkJob } from './bulk-job';
export type { JobResult } from './bulk-job';
export { copyOf, deletionOf, rewriteOf } from './hit-operations';
export type { Destination } from './hit-operations';
export type { Hit, HitPage } from './hit-page';
export { RemoteCluster } from './remote-cluster';
export { scanRemote } from './remote-scan';
