export { Bus, CONTROLLER, dataNode, endpoint } from './bus';
export type { BusHandler, CallOptions, Endpoint, RequestOf, ResponseOf } from './bus';
export { BusServer, KeepErrorsFilter } from './bus-server';
export { InProcessBus } from './in-process-bus';
export { NatsBus } from './nats/nats-bus';
export { notConnected } from './call-errors';
