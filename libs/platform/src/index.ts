export { startMicroservice } from './microservice';
export type { RunningMicroservice } from './microservice';
export { nestLogger } from './nest-logger';
export { NodeSettings } from './node-settings';
export { CLOCK, LOGGER, PlatformModule, REPO_PATHS } from './platform';
export type { Platform, RunningService } from './platform';
export { ClusterBus } from './cluster-bus';
