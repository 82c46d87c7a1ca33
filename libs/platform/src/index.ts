export { startMicroservice } from './microservice';
export { nestLogger } from './nest-logger';
export { NodeSettings } from './node-settings';
export { CLOCK, LOGGER, PlatformModule } from './platform';
export type { Platform, RunningService } from './platform';
export { ClusterBus } from './cluster-bus';
